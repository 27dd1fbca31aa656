import { quote, XmlError } from './error.js';

export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
export const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';
export const XSD_NAMESPACE = 'http://www.w3.org/2001/XMLSchema';
export const XSI_NAMESPACE = 'http://www.w3.org/2001/XMLSchema-instance';

const START = String.raw`A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C-\u200D\u2070-\u218F\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\u{10000}-\u{EFFFF}`;
/** For a RegExp with the flag `u`. */
export const LOCAL_NAME_PATTERN = String.raw`[${START}][\u0300-\u036F${START}\-.0-9\xB7\u203F\u2040]*`;
const LOCAL_NAME = new RegExp(`^${LOCAL_NAME_PATTERN}$`, 'u');
const FORBIDDEN_CHARACTER = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;
const NOT_BLANK = /[^ \t\n\r]/;

export interface Name {
  readonly prefix: string;
  readonly localName: string;
  /** Undefined when the name does not say, and the prefix decides. */
  readonly namespace: string | undefined;
}

export function isLocalName(text: string): boolean {
  return LOCAL_NAME.test(text);
}

export function isBlank(text: string): boolean {
  return !NOT_BLANK.test(text);
}

/** Removes XML's four white space characters from both ends, and no others. */
export function trim(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text.charCodeAt(start) <= 32) start++;
  while (end > start && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(start, end);
}

/** Splits `local`, `prefix:local`, `{uri}local` or `{uri}prefix:local`. */
export function splitName(name: string): Name {
  const brace = name.startsWith('{') ? name.lastIndexOf('}') : -1;
  const colon = name.indexOf(':', brace + 1);
  return {
    prefix: colon < 0 ? '' : name.slice(brace + 1, colon),
    localName: name.slice(Math.max(brace, colon) + 1),
    namespace: brace < 0 ? undefined : name.slice(1, brace),
  };
}

export function checkedName(name: string): Name {
  const parts = splitName(checkedText(name));
  const { prefix, localName, namespace } = parts;
  if (!isLocalName(localName) || (prefix ? !isLocalName(prefix) : name.endsWith(`:${localName}`))) {
    throw new XmlError(`expected an XML name, found ${quote(name)}`);
  }
  if (namespace === XML_NAMESPACE) return { prefix: 'xml', localName, namespace };
  const fault = namespace === undefined ? undefined : bindingFault(prefix, namespace);
  if (fault) throw new XmlError(fault);
  return parts;
}

/** Why a prefix cannot stand for a namespace, if it cannot. */
export function bindingFault(prefix: string, uri: string): string | undefined {
  const reserved = prefix === 'xmlns' || uri === XMLNS_NAMESPACE || (prefix === 'xml') !== (uri === XML_NAMESPACE);
  if (reserved || (prefix && !uri)) return `the prefix ${quote(prefix)} cannot stand for the namespace ${quote(uri)}`;
  return undefined;
}

/** Why XML cannot hold this text, if it cannot. */
export function textFault(text: string): string | undefined {
  const code = FORBIDDEN_CHARACTER.exec(text)?.[0].charCodeAt(0);
  if (code === undefined) return undefined;
  return `XML cannot hold the character U+${code.toString(16).toUpperCase().padStart(4, '0')} in ${quote(text)}`;
}

export function checkedText(text: string): string {
  if (typeof text !== 'string') throw new TypeError(`expected a string, found ${text === null ? text : typeof text}`);
  const fault = textFault(text);
  if (fault) throw new XmlError(fault);
  return text;
}

export function qualified(prefix: string, localName: string): string {
  return prefix ? `${prefix}:${localName}` : localName;
}

export function expanded(namespace: string, localName: string): string {
  return namespace ? `{${namespace}}${localName}` : localName;
}
