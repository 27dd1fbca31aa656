import type { XmlDocument } from 'libxml2-wasm';
import * as bindings from 'libxml2-wasm/lib/libxml2.mjs';
import type { Declarations } from './jobs.js';

// libxml2-wasm has no call that lists declarations, so they are read from libxml2's public structs (tree.h and
// entities.h, with 4-byte pointers) through two of the library's own field readers.
const { XmlTreeCommonStruct, XmlErrorStruct } = bindings as unknown as {
  XmlTreeCommonStruct: { type(struct: number): number };
  XmlErrorStruct: { file(struct: number): string | null };
};
const integerAt = (address: number) => XmlTreeCommonStruct.type(address - 4);
const stringAt = (address: number) => XmlErrorStruct.file(address - 16) ?? undefined;

const NODE = { type: 4, name: 8, children: 12, next: 24 };
const DOCUMENT = { intSubset: 44, extSubset: 48 };
const ENTITY = { content: 40, etype: 48, systemId: 56 };
const ATTRIBUTE = { atype: 40, defaultValue: 48, prefix: 56, element: 60 };
const ATTRIBUTE_DECLARATION = 16;
const ENTITY_DECLARATION = 17;
const INTERNAL_ENTITY = 1;
const EXTERNAL_PARSED_ENTITY = 2;
const CDATA_ATTRIBUTE = 1;
const ID_ATTRIBUTE = 2;

function addEntity({ entities }: Declarations, node: number, name: string): void {
  const type = integerAt(node + ENTITY.etype);
  if (entities.has(name) || (type !== INTERNAL_ENTITY && type !== EXTERNAL_PARSED_ENTITY)) return;
  entities.set(name, {
    text: type === INTERNAL_ENTITY ? (stringAt(node + ENTITY.content) ?? '') : undefined,
    systemId: stringAt(node + ENTITY.systemId) ?? '',
  });
}

function addAttribute({ attributes, defaults, ids }: Declarations, node: number, localName: string): void {
  const prefix = stringAt(node + ATTRIBUTE.prefix);
  const name = prefix ? `${prefix}:${localName}` : localName;
  const element = stringAt(node + ATTRIBUTE.element) ?? '';
  const declared = attributes.get(element) ?? new Map();
  if (declared.has(name)) return;
  const type = integerAt(node + ATTRIBUTE.atype);
  attributes.set(element, declared.set(name, { tokenized: type !== CDATA_ATTRIBUTE }));
  if (type === ID_ATTRIBUTE) ids.set(element, [...(ids.get(element) ?? []), name]);
  const value = stringAt(node + ATTRIBUTE.defaultValue);
  if (value === undefined) return;
  if (!defaults.has(element)) defaults.set(element, []);
  defaults.get(element)?.push([name, value]);
}

/** The first declaration of a name wins, and the internal subset comes first. */
export function declarationsOf(document: XmlDocument): Declarations {
  const found: Declarations = { entities: new Map(), attributes: new Map(), defaults: new Map(), ids: new Map() };
  const address = (document as unknown as { _ptr: number })._ptr;
  for (const subset of [integerAt(address + DOCUMENT.intSubset), integerAt(address + DOCUMENT.extSubset)]) {
    for (let node = subset && integerAt(subset + NODE.children); node; node = integerAt(node + NODE.next)) {
      const type = integerAt(node + NODE.type);
      if (type === ENTITY_DECLARATION) addEntity(found, node, stringAt(node + NODE.name) ?? '');
      if (type === ATTRIBUTE_DECLARATION) addAttribute(found, node, stringAt(node + NODE.name) ?? '');
    }
  }
  return found;
}
