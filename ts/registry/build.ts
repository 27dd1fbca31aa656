// From the arguments of a named value, as they arrive, to an instance.

import { checkFieldNames, checkFor } from '../types/conform.js';
import { printType } from '../types/model.js';
import { enumsByName } from '../types/t.js';
import { atField, failure, mismatch } from '../values/errors.js';
import { isPlainObject } from '../values/objects.js';
import { Tagged } from '../values/tagged.js';
import { tupleOf } from '../values/tuple.js';
import { ARROW_TABLE, type Entry, entryNamed, type FieldsEntry } from './table.js';

type Named = Record<string, unknown>;

/** Checks the fields against the registration, and builds the instance. */
export function fromFields(entry: FieldsEntry, fields: Named): object {
  checkFieldNames(entry.name, entry.fields, Object.keys(fields));
  const values = entry.fields.map(({ name, type }) => {
    try {
      return checkFor(type)(Object.hasOwn(fields, name) ? fields[name] : undefined);
    } catch (error) {
      throw atField(error, name);
    }
  });
  return entry.construct(values);
}

/** Data with no version is older than any that has one. */
function migrated(entry: Entry, version: number, data: unknown): unknown {
  if (entry.version !== 0 && version > entry.version) {
    throw failure(`expected ${entry.name} of version ${entry.version} or older, found version ${version}`);
  }
  return entry.migrate && version < entry.version ? entry.migrate(data as never, version) : data;
}

function withPositional(entry: FieldsEntry, positional: readonly unknown[], named: Named): Named {
  if (positional.length > entry.fields.length) {
    const names = entry.fields.map((field) => field.name).join(', ');
    throw failure(`expected ${entry.name} with the fields (${names}), found ${positional.length} values`);
  }
  const leading = positional.map((value, index) => [entry.fields[index].name, value] as const);
  const twice = leading.find(([name]) => Object.hasOwn(named, name));
  if (twice) throw failure(`expected ${twice[0]} of ${entry.name} once, found it by position and by name`);
  return { ...Object.fromEntries(leading), ...named };
}

export function buildNamed(name: string, version: number, positional: unknown[], named: Named): unknown {
  const entry = entryNamed(name);
  if (entry?.fields) {
    // Positions are typed by a person, for the type as it is now.
    if (positional.length > 0 && version === 0) return fromFields(entry, withPositional(entry, positional, named));
    const fields = migrated(entry, version, withPositional(entry, positional, named));
    if (!isPlainObject(fields)) throw mismatch(`an object of fields from the migration of ${name}`, fields);
    return fromFields(entry, fields);
  }
  if (positional.length > 0 && Object.keys(named).length > 0) {
    throw failure(`expected ${name} with values by position or by name, found both`);
  }
  const form = positional.length === 0 ? 'fields' : positional.length === 1 ? 'value' : 'arguments';
  const value = form === 'fields' ? named : form === 'value' ? positional[0] : tupleOf(positional);
  if (entry) return entry.decode(migrated(entry, version, value) as never);
  if (name === ARROW_TABLE) throw failure('expected plain data, found a table, which needs pmc-bridge/arrow imported');
  // Only containers are interned.
  if (name === 'interned' && form === 'value') return value;
  const choices = enumsByName.get(name);
  if (!choices) return new Tagged(name, value, { version, form });
  if (!choices.members.has(value as string)) throw mismatch(printType(choices), value);
  return choices.members.get(value as string);
}
