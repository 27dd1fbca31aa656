// From a field and its options to the attribute, text or elements that hold it.

import { checkFor } from '../../types/conform.js';
import { ANY, printType, type Type, type TypeOfKind } from '../../types/model.js';
import { failure } from '../../values/errors.js';
import { checkedName, XML_NAMESPACE } from '../names.js';
import { undeclarable, type XmlField } from './options.js';
import {
  type ElementMember,
  type FullName,
  fullName,
  keyOf,
  type Member,
  namesOf,
  once,
  type RecordShape,
  type Repetition,
  type Shape,
  type TextShape,
  variantsOf,
  withKeys,
} from './shape.js';
import { eitherShape, spacedShape } from './text-shapes.js';

export type Collection = TypeOfKind<'list' | 'set' | 'dict'>;
export type Bare = Exclude<Type, { kind: 'lazy' | 'attribute' | 'optional' }>;

/** Gives the shape of a type whose element is in `namespace`. */
export type ShapeOf = (type: Type, namespace: string) => Shape;

/** A type without the descriptors that are about its place and not its content. */
export function unwrap(type: Type): { bare: Bare; attribute: boolean; optional: TypeOfKind<'optional'> | undefined } {
  let attribute = false;
  let optional: TypeOfKind<'optional'> | undefined;
  for (let bare = type; ; ) {
    if (bare.kind === 'lazy') bare = bare.get();
    else if (bare.kind === 'attribute') [attribute, bare] = [true, bare.inner];
    else if (bare.kind === 'optional') [optional, bare] = [optional ?? bare, bare.inner];
    else return { bare, attribute, optional };
  }
}

export function takesNull(type: Type): boolean {
  const { bare, optional } = unwrap(type);
  return optional !== undefined || bare.kind === 'any' || (bare.kind === 'union' && bare.options.some(takesNull));
}

function isCollection(type: Bare): type is Collection {
  return type.kind === 'list' || type.kind === 'set' || type.kind === 'dict';
}

function repetitionOf(type: Collection): Repetition {
  const unbounded = { min: 0, max: Number.POSITIVE_INFINITY, sorted: type.kind === 'set' };
  if (type.kind === 'dict') {
    const [anyDict, keyed] = [ANY, type.key].map((key) => checkFor({ kind: 'dict', key, value: ANY }));
    return {
      ...unbounded,
      spread(value) {
        const dict = anyDict(value) as Iterable<unknown>;
        return Symbol.iterator in dict ? [...dict] : Object.entries(dict);
      },
      gather(entries) {
        const map = new Map(entries as [unknown, unknown][]);
        if (map.size < entries.length) throw failure('expected a dict, found a key twice');
        const isObject = type.key.kind === 'any' && [...map.keys()].every((key) => typeof key === 'string');
        return isObject ? Object.fromEntries(map) : keyed(map);
      },
    };
  }
  const check = checkFor({ ...type, item: ANY });
  const counts = type.kind === 'list' ? { min: type.min, max: type.max } : {};
  return { ...unbounded, ...counts, spread: (value) => [...(check(value) as Iterable<unknown>)], gather: check };
}

export function nameIn(namespace: string, name: string): FullName {
  const parts = checkedName(name);
  const uri = parts.namespace ?? (parts.prefix === 'xml' ? XML_NAMESPACE : namespace);
  return checkedName(`{${uri}}${name.slice(name.lastIndexOf('}') + 1)}`) as FullName;
}

function isEmpty(value: unknown): boolean {
  return (
    typeof value === 'object' && value !== null && ((value as Set<unknown>).size ?? Object.keys(value).length) === 0
  );
}

export class Members {
  constructor(private readonly shapeOf: ShapeOf) {}

  /** `namespace` is that of the owner's child elements. */
  of(owner: string, field: string, type: Type, options: XmlField, namespace: string): Member {
    const { bare, attribute, optional } = unwrap(type);
    if (options.alternating && bare.kind !== 'dict')
      throw undeclarable(`${owner}.${field}`, 'only a dict is alternating');
    const withFallback = optional && checkFor(optional);
    const missing = optional?.staysMissing ? undefined : null;
    const absent = withFallback && (() => withFallback(undefined) ?? missing);
    if (options.text || (options.attribute ?? attribute)) {
      const shape = this.textOf(bare, namespace);
      if (!shape)
        throw undeclarable(`${owner}.${field}`, `expected a type that is plain text, found ${printType(bare)}`);
      if (options.text) return { place: 'text', name: fullName('', field), shape, absent };
      return { place: 'attribute', name: nameIn(options.namespace ?? '', options.name ?? field), shape, absent };
    }
    const name = nameIn(options.namespace ?? namespace, options.name ?? field);
    if (!isCollection(bare)) {
      if (options.wrapped || options.item)
        throw undeclarable(`${owner}.${field}`, 'only a list, set or dict is wrapped');
      const nillable = absent ? absent() !== null : takesNull(bare);
      return { ...this.element(name, this.shapeOf(bare, name.namespace), options), absent, nillable };
    }
    // Without a wrapper, an empty list looks like a missing one.
    const needsWrapper = absent !== undefined && !isEmpty(absent()) && !(bare.kind === 'list' && bare.min > 0);
    if (!(options.wrapped ?? (options.item !== undefined || bare.kind === 'dict' || needsWrapper))) {
      return { ...this.items(name, bare, options), absent };
    }
    const wrapper = this.wrapper(bare, name.namespace, options);
    return { ...this.element(name, wrapper, {}), absent, nillable: absent !== undefined && absent() !== null };
  }

  /** A collection as the content of one element. */
  wrapper(type: Collection, namespace: string, options: XmlField = {}, typeName = type.kind as string): RecordShape {
    const members = once(() => {
      const usual = (item: Type, fallback: string) => elementNameOf(this.shapeOf(item, namespace)) ?? fallback;
      const itemName =
        type.kind !== 'dict' ? usual(type.item, 'item') : options.alternating ? usual(type.value, 'value') : 'entry';
      const items = [this.items(nameIn(namespace, options.item ?? itemName), type, options)];
      return options.alternating ? checkMembers(printType(type), items) : items;
    });
    return {
      kind: 'record',
      typeName: fullName(namespace, typeName),
      anonymous: true,
      members,
      split: (value) => [value],
      build: ([value]) => value,
    };
  }

  /** An element that must be there, though it may be nil. */
  required(name: FullName, type: Type): ElementMember {
    return { ...this.element(name, this.shapeOf(type, name.namespace), {}), nillable: takesNull(type) };
  }

  private element(name: FullName, shape: Shape, { byType }: XmlField): ElementMember {
    const names = byType
      ? new Map(
          variantsOf(shape).map((one) => [one, nameIn(name.namespace, one.elementName ?? one.typeName.localName)]),
        )
      : undefined;
    return { place: 'element', name, shape, absent: undefined, nillable: false, repetition: undefined, byType: names };
  }

  private items(name: FullName, type: Collection, options: XmlField): ElementMember {
    const repetition = repetitionOf(type);
    if (type.kind === 'dict' && !options.alternating)
      return { ...this.element(name, this.entry(type, name.namespace, options), {}), repetition };
    const item = type.kind === 'dict' ? type.value : type.item;
    return {
      ...this.element(name, this.shapeOf(item, name.namespace), options),
      nillable: takesNull(item),
      repetition,
      keys: type.kind === 'dict' ? this.required(nameIn(name.namespace, options.key ?? 'key'), type.key) : undefined,
    };
  }

  /** `<entry key="a">1</entry>`, with `<key>` and `<value>` elements for what is not plain text. */
  private entry(type: TypeOfKind<'dict'>, namespace: string, { key = 'key' }: XmlField): RecordShape {
    const members = once((): Member[] => {
      const [keyShape, valueShape] = [type.key, type.value].map((part) =>
        takesNull(part) ? undefined : this.shapeOf(part, namespace),
      );
      const value = this.required(fullName(namespace, 'value'), type.value);
      if (keyShape?.kind !== 'text') return [this.required(nameIn(namespace, key), type.key), value];
      return [
        { place: 'attribute', name: nameIn('', key), shape: keyShape, absent: undefined },
        valueShape?.kind === 'text' ? { place: 'text', name: value.name, shape: valueShape, absent: undefined } : value,
      ];
    });
    return {
      kind: 'record',
      typeName: fullName(namespace, 'entry'),
      anonymous: true,
      members,
      split: (pair) => pair as unknown[],
      build: (pair) => pair,
    };
  }

  private textOf(type: Bare, namespace: string, nested = false): TextShape | undefined {
    if ((type.kind === 'list' || type.kind === 'set') && !nested) {
      const item = this.textOf(unwrap(type.item).bare, namespace, true);
      return item && !(item.schema && 'item' in item.schema)
        ? spacedShape(item, repetitionOf(type), namespace)
        : undefined;
    }
    const shape = this.shapeOf(type, namespace);
    if (shape.kind !== 'choice') return shape.kind === 'text' ? shape : undefined;
    return shape.variants().every(({ kind }) => kind === 'text') ? eitherShape(shape) : undefined;
  }
}

export function elementNameOf(shape: Shape): string | undefined {
  return (shape.kind === 'choice' ? shape.usual : shape)?.elementName;
}

/** Refuses members that a reader could not tell apart. */
export function checkMembers(owner: string, members: readonly Member[]): readonly Member[] {
  const seen = new Set<string>();
  for (const member of withKeys(members)) {
    for (const name of namesOf(member)) {
      const key = member.place === 'text' ? 'the text' : `the ${member.place} ${keyOf(name)}`;
      if (seen.size === seen.add(key).size) throw undeclarable(owner, `two fields are ${key}`);
    }
  }
  if (seen.has('the text') && members.some(({ place }) => place === 'element')) {
    throw undeclarable(owner, 'one field is its text, so the others must be attributes');
  }
  return members;
}
