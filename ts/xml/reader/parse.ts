import type { XmlSource } from '../decode.js';
import type { XmlDocument, XmlSchemas } from '../tree/document.js';
import { Reader, type XmlReadOptions } from './reader.js';

export interface XmlParseOptions extends XmlReadOptions, XmlSchemas {
  /** Validates against the document's own DTD. Giving `xsd` or `dtd` validates against that. */
  validate?: boolean | undefined;
}

/** Parses a whole document. Malformed XML throws an XmlError with the line and column. */
export function parseXml(source: XmlSource, options: XmlParseOptions = {}): XmlDocument {
  const reader = new Reader(options);
  reader.write(source, true);
  if (options.validate ?? (options.xsd !== undefined || options.dtd !== undefined)) reader.document.validate(options);
  return reader.document;
}
