import { checkFor } from '../types/conform.js';
import type { Infer, TypeSpec } from '../types/infer.js';
import { resolved, type Type, typeOf } from '../types/model.js';
import { atField, failure, mismatch } from '../values/errors.js';
import { isPlainObject } from '../values/objects.js';

/** A type, alone or with a default and a line for `--help`. */
export type ParamSpec =
  TypeSpec | { readonly type: TypeSpec; readonly default?: unknown; readonly description?: string };

export type ParamSpecs = Readonly<Record<string, ParamSpec>>;

type ValueOf<P> = P extends TypeSpec
  ? Infer<P>
  : P extends { type: infer S; default: NonNullable<unknown> }
    ? unknown extends Infer<S>
      ? unknown
      : Exclude<Infer<S>, undefined>
    : P extends { type: infer S; default: null }
      ? Infer<S> | null
      : P extends { type: infer S }
        ? Infer<S>
        : never;

/** What `parse` returns. */
export type ParamValues<P> = { -readonly [K in keyof P]: ValueOf<P[K]> };

export interface Parameter {
  readonly name: string;
  /** Of a value that is given. */
  readonly type: Type;
  readonly description: string;
  /** Makes the value of one that is left out. A required parameter has none. */
  readonly fallback: (() => unknown) | undefined;
}

const NAME = /^[\p{L}_][\p{L}\p{N}_.-]*$/u;

function parameterOf(name: string, spec: ParamSpec): Parameter {
  if (!NAME.test(name)) throw mismatch('a name of letters, digits, _, - and .', name);
  const { type: given, default: stated, description = '', ...rest } = isPlainObject(spec) ? spec : { type: spec };
  const [stray] = Object.keys(rest);
  if (stray) throw failure(`expected options among type, default, description, found ${stray}`);
  const declared = resolved(typeOf(given));
  const optional = declared.kind === 'optional' ? declared : undefined;
  if (stated === undefined && !optional) return { name, type: declared, description, fallback: undefined };
  // With a fallback, t.optional promises a value that is never null.
  const type = optional && optional.fallback !== undefined && optional.fallback !== null ? optional.inner : declared;
  const whenMissing = {
    kind: 'optional',
    inner: type,
    fallback: stated === undefined ? optional?.fallback : stated,
  } as const;
  const fallback = (): unknown => checkFor(whenMissing)(undefined);
  return { name, type: fallback() === null && !optional ? whenMissing : type, description, fallback };
}

export function parametersOf(specs: ParamSpecs): Parameter[] {
  if (!isPlainObject(specs)) throw mismatch('an object of parameters and their types', specs);
  return Object.entries(specs).map(([name, spec]) => {
    try {
      return parameterOf(name, spec);
    } catch (error) {
      throw atField(error, name);
    }
  });
}

/** maxCount, max_count and max-count are one name, so that both languages read the same line. */
function keyOf(name: string): string {
  return name.replace(/(?<=[a-z\d])[A-Z]/g, (letter) => `_${letter.toLowerCase()}`).replaceAll('-', '_');
}

export function findParameter(parameters: readonly Parameter[], name: string): Parameter | undefined {
  const alike = parameters.filter((parameter) => keyOf(parameter.name) === keyOf(name));
  return alike.length === 1 ? alike[0] : alike.find((parameter) => parameter.name === name);
}
