// The text of `--help`. python/pmc/_params/help.py is its twin.

import type { Entry } from '../registry/table.js';
import { type Field, printType, resolved, type Type } from '../types/model.js';
import { isFlag } from './command-line.js';
import type { Parameter } from './parameter.js';
import { constructorsOf, textEntryOf, wrapsList } from './reader.js';
import { writeValue } from './spelling.js';

const WIDEST_COLUMN = 36;

function partsOf(type: Type): readonly Type[] {
  if (type.kind === 'list' || type.kind === 'set') return [type.item];
  if (type.kind === 'dict') return [type.key, type.value];
  if (type.kind === 'tuple') return type.items ?? [];
  if (type.kind === 'union') return type.options;
  if (type.kind === 'optional') return [type.inner];
  if (type.kind === 'struct') return type.fields.map((field) => field.type);
  if (type.kind !== 'class') return [];
  return constructorsOf(type.class).flatMap((entry) => entry.fields?.map((field) => field.type) ?? []);
}

function oneLine(type: Type, value: unknown): string {
  try {
    return writeValue(type, value).replace(/\n */g, ' ');
  } catch {
    // A default need not be a value that can be stored.
    return String(value);
  }
}

function fieldText({ name, type: declared }: Field): string {
  const type = resolved(declared);
  if (type.kind !== 'optional' || type.fallback === undefined) return `${name}: ${printType(type)}`;
  return `${name}: ${printType(type.inner)} = ${oneLine(type, type.fallback)}`;
}

function signature(entry: Entry): string {
  const call = `${entry.name}(${entry.fields?.map(fieldText).join(', ') ?? '...'})`;
  return wrapsList(entry) ? `${call}, or the list alone` : call;
}

/** A section for each class that a value can hold, at any depth. */
function constructorSections(parameters: readonly Parameter[]): string[] {
  const reached = new Set(parameters.map(({ type }) => resolved(type)));
  for (const type of reached) for (const part of partsOf(type)) reached.add(resolved(part));
  return [...reached].flatMap((type) => {
    if (type.kind !== 'class' || textEntryOf(type.class)) return [];
    return [[`${type.class.name}:`, ...constructorsOf(type.class).map(signature)].join('\n  ')];
  });
}

function rowOf(parameter: Parameter): [string, string] {
  const { name, type, description, fallback } = parameter;
  const value = fallback?.();
  const note = !fallback ? 'required' : value === undefined ? 'optional' : `default: ${oneLine(type, value)}`;
  const shown = printType(type.kind === 'optional' ? type.inner : type);
  return [isFlag(parameter) ? `--${name}, --no-${name}` : `${name}=${shown}`, `${description} (${note})`.trim()];
}

export function helpText(program: string, description: string | undefined, parameters: readonly Parameter[]): string {
  const rows = [...parameters.map(rowOf), ['@FILE', 'Read parameters from a file'], ['-h, --help', 'Show this help']];
  const width = Math.max(...rows.map(([left]) => left.length).filter((length) => length <= WIDEST_COLUMN));
  const sections = [
    `Usage: ${program} [name=value | --name value | @FILE]...`,
    description,
    ['Parameters:', ...rows.map(([left, right]) => `${left.padEnd(width)}  ${right}`)].join('\n  '),
    ...constructorSections(parameters),
  ];
  return `${sections.filter(Boolean).join('\n\n')}\n`;
}
