/** Arguments that do not fit the parameters. The message is meant for the person who typed them. */
export class ParamsError extends TypeError {
  /** Such as `shape[1].radius`, or empty if no one value is at fault. */
  readonly path: string;

  constructor(message: string, path = '', cause?: unknown) {
    super(message, cause === undefined ? undefined : { cause });
    this.path = path;
  }
}
ParamsError.prototype.name = 'ParamsError';

/** Thrown for `--help` under `exit: false`. Its message is the help. */
export class HelpRequested extends ParamsError {}
HelpRequested.prototype.name = 'HelpRequested';
