import { entryFor } from '../../registry/table.js';
import type { Infer, TypeSpec } from '../../types/infer.js';
import { type Type, typeOf } from '../../types/model.js';
import { isPlainObject } from '../../values/objects.js';
import type { XmlSource } from '../decode.js';
import { XmlError } from '../error.js';
import { splitName } from '../names.js';
import { parseXml, type XmlParseOptions } from '../reader/parse.js';
import { readRecords, withAncestors, type XmlStreamOptions, type XmlStreamSource } from '../reader/records.js';
import type { XmlFormat } from '../traverse/print.js';
import { XmlDocument } from '../tree/document.js';
import { XmlElement } from '../tree/element.js';
import { declaredNamespace, shapeOf, trimCaches } from './compile.js';
import { elementNameOf, nameIn, takesNull } from './members.js';
import { errorAt } from './placed.js';
import { ValueReader } from './read.js';
import { keyOf } from './shape.js';
import { madeUpName } from './type-names.js';
import { ValueWriter } from './write.js';
import { MAIN_FILE, type Root, SchemaSet } from './xsd.js';

/** The outermost element. */
export interface XmlRoot {
  /** `name`, `prefix:name` or `{uri}name`. When writing, the default is the type's. When reading, any is accepted. */
  name?: string | undefined;
  /** Also the namespace of everything inside whose type does not declare its own. */
  namespace?: string | undefined;
}

export interface XmlValueOptions extends XmlRoot {
  /** Passes over elements, attributes and text that the type does not declare. */
  ignoreUnknown?: boolean | undefined;
}

/** A type, or the types of several root elements by name. */
export type XsdRoots = TypeSpec | Readonly<Record<string, TypeSpec>>;

function optionsOf<T extends XmlRoot>(first: string | T | undefined, second?: T): T {
  return (typeof first === 'string' ? { ...second, name: first } : { ...first, ...second }) as T;
}

function rootOf(type: Type, options: XmlRoot): Root {
  const namespace = splitName(options.name ?? '').namespace ?? options.namespace ?? declaredNamespace(type) ?? '';
  const shape = shapeOf(type, namespace);
  return {
    name: nameIn(namespace, options.name ?? elementNameOf(shape) ?? madeUpName(type)),
    shape,
    nillable: takesNull(type),
  };
}

/** A value as an element, to put in a document. Without a type, that of a registered instance is its class. */
export function toXmlElement<const S extends TypeSpec>(value: Infer<S>, type?: S, name?: string | XmlRoot): XmlElement {
  trimCaches();
  const own = typeof value === 'object' && value !== null && entryFor(Object.getPrototypeOf(value) ?? Object.prototype);
  const root = rootOf(typeOf(type ?? (own ? own.class : 'any')), optionsOf(name));
  const writer = new ValueWriter(root.name);
  writer.write(writer.root, root.shape, value, root.nillable);
  return writer.root;
}

/** A value as XML text, which is compact and has no declaration unless the options ask. */
export function toXml<const S extends TypeSpec>(
  value: Infer<S>,
  type?: S,
  name?: string | (XmlRoot & XmlFormat),
  options?: XmlRoot & XmlFormat,
): string {
  const all = optionsOf(name, options);
  return toXmlElement(value, type, all).toString(all);
}

function readElement(
  element: XmlElement,
  type: Type,
  { name, namespace, ignoreUnknown = false }: XmlValueOptions,
): unknown {
  const wanted = splitName(name ?? element.localName);
  const expected = keyOf({
    localName: wanted.localName,
    namespace: wanted.namespace ?? namespace ?? element.namespace,
  });
  if (expected !== keyOf(element)) throw errorAt(element, `expected <${expected}>, found <${keyOf(element)}>`);
  trimCaches();
  let shape = shapeOf(type, element.namespace);
  if (shape.kind === 'choice' && !element.attributes.some(({ localName, prefix }) => prefix && localName === 'type')) {
    // A value written under its own class's name can be read as its base.
    const named = shape.variants().filter((one) => one.kind === 'record' && !one.anonymous);
    const own = named.find((one) => (one.elementName ?? one.typeName.localName) === element.localName);
    if (own && name === undefined && type.kind === 'class') shape = own;
  }
  return new ValueReader(ignoreUnknown).read(element, shape, takesNull(type));
}

/** Reads a value from XML text, bytes, a document or an element, checking it against what the type declares. */
export function fromXml<const S extends TypeSpec>(
  source: XmlSource | XmlDocument | XmlElement,
  type: S,
  name?: string | (XmlValueOptions & XmlParseOptions),
  options?: XmlValueOptions & XmlParseOptions,
): Infer<S> {
  const all = optionsOf(name, options);
  const checked = typeOf(type);
  const element =
    source instanceof XmlElement ? source : (source instanceof XmlDocument ? source : parseXml(source, all)).root;
  return readElement(element, checked, all) as Infer<S>;
}

type StreamOptions = XmlStreamOptions & Pick<XmlValueOptions, 'ignoreUnknown'>;

/** Yields each element at a path such as `/log/entry` or `//entry`, holding only a few in memory at a time. */
export function streamXml<const S extends TypeSpec>(
  source: XmlStreamSource,
  path: string,
  type: S,
  options?: StreamOptions,
): AsyncGenerator<Infer<S>, void, undefined>;
export function streamXml<const S extends TypeSpec>(
  source: XmlStreamSource,
  path: string,
  options: StreamOptions & { type: S },
): AsyncGenerator<Infer<S>, void, undefined>;
export function streamXml(
  source: XmlStreamSource,
  path: string,
  options?: XmlStreamOptions,
): AsyncGenerator<XmlElement, void, undefined>;
export function streamXml(
  source: XmlStreamSource,
  path: string,
  third?: unknown,
  fourth?: StreamOptions,
): AsyncGenerator<unknown, void, undefined> {
  const options: StreamOptions & { type?: unknown } = isPlainObject(third) ? third : { ...fourth, type: third };
  if (options.type === undefined) return readRecords(source, path, options, withAncestors);
  const type = typeOf(options.type);
  const reading = { ignoreUnknown: options.ignoreUnknown };
  return readRecords(source, path, options, (record) => readElement(record, type, reading));
}

/** The schema as one file for each namespace, by file name. `schema.xsd` imports the others. */
export function toXsdFiles(
  roots: XsdRoots,
  name?: string | (XmlRoot & XmlFormat),
  options?: XmlRoot & XmlFormat,
): Record<string, string> {
  const all = optionsOf(name, options);
  trimCaches();
  const list = isPlainObject(roots)
    ? Object.entries(roots).map(([key, type]) => rootOf(typeOf(type), { ...all, name: key }))
    : [rootOf(typeOf(roots), all)];
  const files = new SchemaSet(list, list[0]?.name.namespace ?? all.namespace ?? '').files();
  return Object.fromEntries([...files].map(([file, schema]) => [file, schema.toString({ indent: 2, ...all })]));
}

/** The XML Schema of what `toXml` writes. */
export function toXsd(roots: XsdRoots, name?: string | (XmlRoot & XmlFormat), options?: XmlRoot & XmlFormat): string {
  const { [MAIN_FILE]: main, ...others } = toXsdFiles(roots, name, options);
  if (Object.keys(others).length === 0) return main;
  throw new XmlError('an XSD file describes one namespace, and these types use several: call toXsdFiles');
}
