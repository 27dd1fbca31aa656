// The types of a served Python file, as python/pmc/_serve.py describes them.

import { entryNamed } from '../registry/table.js';
import type { TypeSpec } from '../types/infer.js';
import { Descriptor, typeOf } from '../types/model.js';
import { t } from '../types/t.js';

export type Described =
  | string
  | readonly ['list' | 'set' | 'optional' | 'tuple' | 'dict' | 'union', ...Described[]]
  | readonly ['defaulted', Described]
  | readonly ['enum', name: string, members: string[]]
  | readonly ['struct' | 'class', name: string];

export type DescribedFields = readonly (readonly [name: string, type: Described])[];

export class PythonTypes {
  readonly #known = new Map<string, TypeSpec>();

  constructor(private readonly structs: Readonly<Record<string, DescribedFields>>) {}

  fields(fields: DescribedFields): Record<string, TypeSpec> {
    return Object.fromEntries(fields.map(([name, type]) => [name, this.of(type)]));
  }

  of(described: Described): TypeSpec {
    if (typeof described === 'string') return described as TypeSpec;
    if (described[0] === 'defaulted') {
      const inner = typeOf(this.of(described[1]));
      return new Descriptor({ kind: 'optional', inner, fallback: undefined, staysMissing: true });
    }
    if (described[0] === 'class') return entryNamed(described[1])?.class ?? 'any';
    if (described[0] === 'enum') return this.#once(described[1], () => t.enum(described[1], described[2]));
    if (described[0] === 'struct') {
      const name = described[1];
      // Lazy, because a dataclass may refer to itself.
      return t.lazy(() => this.#once(name, () => t.struct(this.fields(this.structs[name]), { name })));
    }
    const [kind, ...rest] = described;
    const parts = rest.map((part) => this.of(part));
    if (kind === 'tuple' || kind === 'union') return t[kind](...parts);
    return kind === 'dict'
      ? t.dict(parts[0], parts[1])
      : kind === 'optional'
        ? t.optional(parts[0])
        : t[kind as 'list' | 'set'](parts[0]);
  }

  #once(name: string, make: () => TypeSpec): TypeSpec {
    if (!this.#known.has(name)) this.#known.set(name, make());
    return this.#known.get(name) as TypeSpec;
  }
}
