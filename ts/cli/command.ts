import { type ParseArgsConfig, parseArgs } from 'node:util';

/** A mistake in the command line, which exits with 2. */
export class UsageError extends Error {}

export interface Command {
  /** Printed for --help. */
  readonly help: string;
  /** Whether what follows its first argument, even --help, is for another program. */
  readonly passesArgumentsOn?: boolean;
  /** Gives the exit code. */
  run(args: string[]): Promise<number>;
}

type Options = NonNullable<ParseArgsConfig['options']>;
type Parsed<O extends Options> = ReturnType<typeof parseArgs<{ options: O; allowPositionals: true }>>;

/** `names` are the positional arguments, all required. */
export function parse<const O extends Options>(args: string[], names: readonly string[], options: O): Parsed<O> {
  let parsed: Parsed<O>;
  try {
    parsed = parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
  if (parsed.positionals.length !== names.length) {
    throw new UsageError(
      `expected ${names.join(' and ') || 'no arguments'}, found ${parsed.positionals.join(' ') || 'none'}`,
    );
  }
  return parsed;
}

export function wholeNumber(option: string, text: string, lowest: number, highest: number): number {
  if (!/^\d+$/.test(text) || Number(text) < lowest || Number(text) > highest) {
    throw new UsageError(`expected --${option} from ${lowest} to ${highest}, found ${text}`);
  }
  return Number(text);
}
