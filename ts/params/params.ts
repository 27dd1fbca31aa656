import { writeSync } from 'node:fs';
import { basename } from 'node:path';
import { atStep, failure, mismatch } from '../values/errors.js';
import { CommandLine } from './command-line.js';
import { HelpRequested, ParamsError } from './error.js';
import { helpText } from './help.js';
import { findParameter, type Parameter, type ParamSpecs, type ParamValues, parametersOf } from './parameter.js';
import { writeValue } from './spelling.js';
import { suggestion } from './suggest.js';

export interface ParamsOptions {
  /** Of the program. The script's file name by default. */
  name?: string;
  description?: string;
}

export interface ParseOptions {
  /**
   * True: `--help` and bad arguments both print and end the process. False: both throw.
   * By default `--help` ends it, and bad arguments do only if no `argv` is passed.
   */
  exit?: boolean;
}

function finish(stream: 1 | 2, text: string, exitCode: number): never {
  writeSync(stream, text);
  process.exit(exitCode);
}

export class Params<T> {
  readonly #parameters: readonly Parameter[];
  readonly #program: string;
  readonly #description: string | undefined;

  constructor(specs: ParamSpecs, { name, description }: ParamsOptions) {
    this.#parameters = parametersOf(specs);
    this.#program = name ?? basename(process.argv[1] ?? 'node');
    this.#description = description;
  }

  /** Reads the process's own arguments if given none. */
  parse(argv?: readonly string[], { exit }: ParseOptions = {}): T {
    const given = argv ?? process.argv.slice(2);
    if (!Array.isArray(given) || given.some((argument) => typeof argument !== 'string')) {
      throw mismatch('an Array of strings', given);
    }
    if (given.includes('-h') || (given.includes('--help') && !findParameter(this.#parameters, 'help'))) {
      if (exit === false) throw new HelpRequested(this.help());
      finish(1, this.help(), 0);
    }
    try {
      return new CommandLine(this.#parameters).read(given) as T;
    } catch (error) {
      if (!(error instanceof ParamsError && (exit ?? argv === undefined))) throw error;
      finish(2, `${this.#program}: ${error.message}\nRun it with --help to list the parameters.\n`, 2);
    }
  }

  help(): string {
    return helpText(this.#program, this.#description, this.#parameters);
  }

  /** Arguments that give these values to a program in either language. They are not quoted for a shell. */
  toArgv(values: Partial<T>): string[] {
    if (typeof values !== 'object' || values === null) throw mismatch('an object of values', values);
    const names = this.#parameters.map(({ name }) => name);
    const stray = Object.keys(values).find((name) => !names.includes(name));
    if (stray) throw failure(`expected a parameter (${names.join(', ')}), found ${stray}${suggestion(stray, names)}`);
    return this.#parameters.flatMap(({ name, type }) => {
      const value = Object.hasOwn(values, name) ? Reflect.get(values, name) : undefined;
      try {
        return value === undefined ? [] : [`${name}=${writeValue(type, value)}`];
      } catch (error) {
        throw atStep(error, name);
      }
    });
  }

  /** The content of a file for `@file`. */
  toText(values: Partial<T>): string {
    return this.toArgv(values)
      .map((line) => `${line}\n`)
      .join('');
  }
}

/** Typed command-line parameters. */
export function params<const P extends ParamSpecs>(specs: P, options: ParamsOptions = {}): Params<ParamValues<P>> {
  return new Params(specs, options);
}
