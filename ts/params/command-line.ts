// From arguments, and the files that they name, to a value for each parameter.

import { dirname, isAbsolute, join } from 'node:path';
import { printType } from '../types/model.js';
import { atStep, failure, isPathError, mismatch } from '../values/errors.js';
import { ParamsError } from './error.js';
import { readSettings, type Setting } from './file.js';
import { findParameter, type Parameter } from './parameter.js';
import { checkPaths } from './paths.js';
import { Reader } from './reader.js';
import { optionsOf, readValue } from './spelling.js';
import { suggestion } from './suggest.js';

const MAX_FILE_DEPTH = 16;
const BOOL = /^(?:[Tt]rue|TRUE|[Ff]alse|FALSE)$/;

export function isFlag(parameter: Parameter | undefined): boolean {
  return parameter !== undefined && optionsOf(parameter.type).every(({ kind }) => kind === 'bool');
}

function reported(error: unknown, place: string): ParamsError {
  if (error instanceof ParamsError) return error;
  const message = error instanceof Error ? error.message : String(error);
  return new ParamsError(place ? `${place}: ${message}` : message, isPathError(error) ? error.path : '', error);
}

export class CommandLine {
  private readonly given = new Map<Parameter, unknown>();

  constructor(private readonly parameters: readonly Parameter[]) {}

  read(argv: readonly string[]): Record<string, unknown> {
    this.apply(this.settingsOf(argv), []);
    const missing = this.parameters.filter((parameter) => !this.given.has(parameter) && !parameter.fallback);
    if (missing.length > 0) {
      const list = missing.map(({ name, type }) => `${name} (${printType(type)})`).join(', ');
      throw new ParamsError(`expected ${list}, which ${missing.length > 1 ? 'are' : 'is'} missing`, missing[0].name);
    }
    const values = this.parameters.map((p) => [p.name, this.given.has(p) ? this.given.get(p) : p.fallback?.()]);
    return Object.fromEntries(values.filter(([, value]) => value !== undefined));
  }

  private *settingsOf(argv: readonly string[]): Generator<Setting> {
    for (let index = 0; index < argv.length; index++) {
      const [argument, next] = [argv[index], argv.at(index + 1)];
      if (argument === '--') continue;
      if (argument.startsWith('@')) {
        yield { include: argument.slice(1) };
        continue;
      }
      const [, dashes, name, text] = /^(--)?([^=]+)(?:=(.*))?$/s.exec(argument) ?? [];
      if (!dashes && text === undefined) throw mismatch('name=value, --name value or @file', argument);
      const parameter = findParameter(this.parameters, name);
      const isValue = next !== undefined && (isFlag(parameter) ? BOOL.test(next) : !next.startsWith('--'));
      yield { name, text: text ?? (parameter && isValue ? argv[++index] : undefined) };
    }
  }

  /** `files` are those being read, the innermost last. A later source overrides an earlier, but none repeats itself. */
  private apply(settings: Iterable<Setting>, files: readonly string[]): void {
    const file = files.at(-1) ?? '';
    const seen = new Set<Parameter>();
    let place = file;
    try {
      for (const setting of settings) {
        if (setting.line) place = `${file}:${setting.line}`;
        if ('include' in setting) {
          this.include(isAbsolute(setting.include) ? setting.include : join(dirname(file), setting.include), files);
        } else {
          const [parameter, value] = this.evaluate(setting);
          if (seen.has(parameter)) throw failure(`expected ${parameter.name} once, found it twice`);
          seen.add(parameter);
          this.given.set(parameter, value);
        }
        place = file;
      }
    } catch (error) {
      throw reported(error, place);
    }
  }

  private include(path: string, files: readonly string[]): void {
    if (files.includes(path)) throw failure(`expected files that do not include themselves, found ${path} again`);
    if (files.length >= MAX_FILE_DEPTH) throw failure(`expected at most ${MAX_FILE_DEPTH} nested files, found more`);
    this.apply(readSettings(path), [...files, path]);
  }

  private evaluate(setting: Exclude<Setting, { include: string }>): [Parameter, unknown] {
    const { name } = setting;
    const parameter = findParameter(this.parameters, name);
    const isBare = 'text' in setting && setting.text === undefined;
    if (!parameter) {
      const negated = isBare && name.startsWith('no-') ? findParameter(this.parameters, name.slice(3)) : undefined;
      if (negated && isFlag(negated)) return [negated, false];
      const names = this.parameters.map((known) => known.name);
      throw failure(`expected a parameter (${names.join(', ')}), found ${name}${suggestion(name, names)}`);
    }
    try {
      if ('value' in setting) return [parameter, new Reader().read(parameter.type, setting.value)];
      if (setting.text !== undefined) {
        const value = readValue(parameter.type, setting.text, setting.margin);
        checkPaths(parameter.name, setting.text, setting.isSpaced ?? false, value);
        return [parameter, value];
      }
      if (isFlag(parameter)) return [parameter, true];
      throw failure(`expected ${printType(parameter.type)}, found no value`);
    } catch (error) {
      throw atStep(error, parameter.name);
    }
  }
}
