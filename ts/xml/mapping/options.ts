import type { XmlRegistration } from '../../types/t.js';
import { mismatch } from '../../values/errors.js';
import { isPlainObject } from '../../values/objects.js';
import { XmlError } from '../error.js';

/** How one field appears. */
export interface XmlField {
  /** In place of the field's own name. It may have a prefix, as in `xml:lang`. */
  name?: string;
  namespace?: string;
  attribute?: boolean;
  /** The field is the text of its owner's element. */
  text?: boolean;
  /** Whether a list, set or dict has one element around its items. */
  wrapped?: boolean;
  /** The name of the items inside the wrapper. Implies `wrapped`. */
  item?: string;
  /** The name of the key in a dict's entries. */
  key?: string;
  /** A dict's keys and values are elements in turn, with no entry around them. `item` names the values. */
  alternating?: boolean;
  /** Each value's element is named after its type, in place of the field's name and `xsi:type`. */
  byType?: boolean;
}

declare module '../../types/t.js' {
  interface XmlRegistration {
    /** The element's name where no field gives one. */
    name?: string;
    /** The namespace of the type's child elements. Without it they are in that of the element that holds them. */
    namespace?: string;
    /** The fields that are attributes. */
    attributes?: readonly string[];
    /** The field that is the element's text. */
    text?: string;
    /** `'name'` renames a field, `'@name'` makes it an attribute and `'#text'` the element's text. */
    fields?: Readonly<Record<string, string | XmlField>>;
    /** With `fromText`, writes the whole value as one piece of text. */
    // biome-ignore lint/suspicious/noExplicitAny: the registered class, which this interface has no parameter for
    toText?(value: any): string;
    fromText?(text: string): unknown;
  }
}

const TYPE_OPTIONS = ['name', 'namespace', 'attributes', 'text', 'fields', 'toText', 'fromText'];
const FIELD_OPTIONS = ['name', 'namespace', 'attribute', 'text', 'wrapped', 'item', 'key', 'alternating', 'byType'];

/** A mistake in a declaration, as opposed to one in the data. */
export function undeclarable(owner: string, reason: string): XmlError {
  return new XmlError(`cannot map ${owner} to XML: ${reason}`);
}

function checkKeys(owner: string, options: unknown, allowed: readonly string[]): void {
  if (!isPlainObject(options)) throw undeclarable(owner, mismatch('an object of options', options).message);
  const stray = Object.keys(options).find((key) => !allowed.includes(key));
  if (stray) throw undeclarable(owner, `expected one of ${allowed.join(', ')}, found ${stray}`);
}

export function typeOptions(owner: string, xml: unknown = {}): XmlRegistration {
  checkKeys(owner, xml, TYPE_OPTIONS);
  const options = xml as XmlRegistration;
  if (!options.toText !== !options.fromText) throw undeclarable(owner, 'expected both toText and fromText');
  return options;
}

/** What a type's options say of each field that they mention. */
export function fieldOptions(owner: string, options: XmlRegistration, names: readonly string[]): Map<string, XmlField> {
  const found = new Map<string, XmlField>();
  const add = (name: string, more: XmlField) => {
    if (!names.includes(name))
      throw undeclarable(owner, `expected one of the fields ${names.join(', ')}, found ${name}`);
    checkKeys(`${owner}.${name}`, more, FIELD_OPTIONS);
    found.set(name, { ...found.get(name), ...more });
  };
  for (const name of options.attributes ?? []) add(name, { attribute: true });
  if (options.text !== undefined) add(options.text, { text: true });
  for (const [name, given] of Object.entries(options.fields ?? {})) {
    if (typeof given !== 'string') add(name, given);
    else if (given === '#text') add(name, { text: true });
    else add(name, given.startsWith('@') ? { attribute: true, name: given.slice(1) || name } : { name: given });
  }
  return found;
}
