// How a type looks as the content of an element. Reading, writing and the XSD all follow these shapes.
// python/pmc/xml has the same ones, and gives the same XML.

import { expanded } from '../names.js';

export interface FullName {
  readonly prefix: string;
  readonly localName: string;
  readonly namespace: string;
}

interface Named {
  /** For `xsi:type` and the XSD. */
  readonly typeName: FullName;
  /** Whether `typeName` was made up, and not declared by the user or by XML Schema. */
  readonly anonymous?: boolean;
  /** The element's name where no field gives one. */
  readonly elementName?: string | undefined;
}

export interface TextShape extends Named {
  readonly kind: 'text';
  /** Absent for XML Schema's own types. */
  readonly schema?: { base: string; values?: readonly string[]; pattern?: string } | { item: TextShape };
  format(value: unknown): string;
  parse(text: string): unknown;
  /** Whether `parse` takes this text only by altering it, so that another type may fit it better. */
  alters?(text: string): boolean;
}

export interface RecordShape extends Named {
  readonly kind: 'record';
  /** Computed on first use, so that a type can contain itself. */
  members(): readonly Member[];
  /** The type that this one adds members to. */
  readonly base?: RecordShape | undefined;
  /** A value for each member. */
  split(value: unknown): readonly unknown[];
  build(values: unknown[]): unknown;
}

export type Variant = TextShape | RecordShape;

/** A base class, a union or `any`. */
export interface ChoiceShape {
  readonly kind: 'choice';
  readonly label: string;
  variants(): readonly Variant[];
  /** What an element without `xsi:type` holds. If there is none, its content decides. */
  readonly usual: Variant | undefined;
  /** Set for `any`, whose variants are all the types there are: the namespace of its element. */
  readonly openIn?: string;
  pick(value: unknown): Variant;
}

export type Shape = Variant | ChoiceShape;

/** A list, set or dict, seen as a run of items. */
export interface Repetition {
  readonly min: number;
  readonly max: number;
  /** The items have no order of their own, and are written sorted. */
  readonly sorted: boolean;
  spread(value: unknown): readonly unknown[];
  gather(items: unknown[]): unknown;
}

interface MemberBase {
  readonly name: FullName;
  /** Gives the value of a missing member, if it may be missing. */
  readonly absent: (() => unknown) | undefined;
}

export interface TextMember extends MemberBase {
  readonly place: 'attribute' | 'text';
  readonly shape: TextShape;
}

export interface ElementMember extends MemberBase {
  readonly place: 'element';
  readonly shape: Shape;
  readonly nillable: boolean;
  readonly repetition: Repetition | undefined;
  /** The element's name for each variant, when that is what tells them apart. */
  readonly byType: ReadonlyMap<Variant, FullName> | undefined;
  /** For a dict without entries: the element that comes before each of these. */
  readonly keys?: ElementMember | undefined;
}

export type Member = TextMember | ElementMember;

export function fullName(namespace: string, localName: string): FullName {
  return { prefix: '', localName, namespace };
}

export function keyOf({ namespace, localName }: { namespace: string; localName: string }): string {
  return expanded(namespace, localName);
}

export function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

export function variantsOf(shape: Shape): readonly Variant[] {
  return shape.kind === 'choice' ? shape.variants() : [shape];
}

/** The members, each after the keys that it alternates with. */
export function withKeys(members: readonly Member[]): Member[] {
  return members.flatMap((member) => (member.place === 'element' && member.keys ? [member.keys, member] : member));
}

export function namesOf(member: Member): FullName[] {
  return member.place === 'element' && member.byType ? [...member.byType.values()] : [member.name];
}

/** The first variant that reads this text, if possible as it is. */
export function variantForText(choice: ChoiceShape, text: string): TextShape | undefined {
  let altering: TextShape | undefined;
  for (const variant of choice.variants()) {
    if (variant.kind !== 'text') continue;
    try {
      variant.parse(text);
    } catch {
      continue;
    }
    if (!variant.alters?.(text)) return variant;
    altering ??= variant;
  }
  return altering;
}

/** What an element without `xsi:type` is taken for. `text` is undefined if it has attributes or child elements. */
export function impliedVariant(choice: ChoiceShape, text: string | undefined): Variant | undefined {
  const found = choice.usual ?? (text === undefined ? undefined : variantForText(choice, text));
  if (found) return found;
  const records = choice.variants().filter(({ kind }) => kind === 'record');
  return records.length === 1 ? records[0] : undefined;
}

/** Numbers by size, and anything else by the text that `spell` gives. */
export function sortedBy<T>(items: readonly T[], values: readonly unknown[], spell: (item: T) => string): T[] {
  const numeric = values.every(
    (value) => typeof value === 'bigint' || (typeof value === 'number' && !Number.isNaN(value)),
  );
  const keyed = items.map((item, index) => ({ item, key: (numeric ? values[index] : spell(item)) as string }));
  return keyed
    .sort((left, right) => Number(left.key > right.key) - Number(left.key < right.key))
    .map(({ item }) => item);
}
