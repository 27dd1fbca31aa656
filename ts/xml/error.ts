/** Where a problem lies. Lines and columns count from 1, and are absent for nodes built in memory. */
export interface XmlPlace {
  readonly line?: number | undefined;
  readonly column?: number | undefined;
  readonly path?: string | undefined;
}

export interface XmlProblem extends XmlPlace {
  readonly reason: string;
}

const PROBLEMS_SHOWN = 10;

function sentence({ reason, line, column, path }: XmlProblem): string {
  const position = line && `line ${line}${column ? `, column ${column}` : ''}`;
  if (path) return `${reason} at ${path}${position ? ` (${position})` : ''}`;
  return position ? `${reason} at ${position}` : reason;
}

/** XML that is malformed, invalid or not of the expected type, or a value that cannot be written as XML. */
export class XmlError extends Error {
  override readonly name = 'XmlError';
  /** The message without the place. */
  readonly reason: string;
  readonly line: number | undefined;
  readonly column: number | undefined;
  readonly path: string | undefined;
  /** This problem, then any others that validation found. */
  declare readonly problems: readonly XmlProblem[];

  constructor(reason: string, place: XmlPlace = {}, more: { others?: readonly XmlProblem[]; cause?: unknown } = {}) {
    const { line, column, path } = place;
    const problems = [{ reason, line, column, path }, ...(more.others ?? [])];
    super(problems.slice(0, PROBLEMS_SHOWN).map(sentence).join('\n'), 'cause' in more ? { cause: more.cause } : {});
    this.reason = reason;
    this.line = line;
    this.column = column;
    this.path = path;
    Object.defineProperty(this, 'problems', { value: problems });
  }
}

/** Text as a message shows it: quoted, and cut when long. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}
