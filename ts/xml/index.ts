export { XmlError, type XmlProblem } from './error.js';
export type { XmlResources, XmlSchemas } from './libxml2/validate.js';
export {
  fromXml,
  streamXml,
  toXml,
  toXmlElement,
  toXsd,
  toXsdFiles,
  type XmlRoot,
  type XmlValueOptions,
} from './mapping/index.js';
export type { XmlField } from './mapping/options.js';
export type { XPathBindings, XPathValue } from './query/xpath.js';
export type { XmlSource } from './reader/decode.js';
export { parseXml, type XmlParseOptions } from './reader/parse.js';
export type { XmlStreamOptions, XmlStreamSource } from './reader/records.js';
export { type XmlDeclaration, XmlDocument } from './tree/document.js';
export { XmlAttribute, type XmlAttributes, XmlElement } from './tree/element.js';
export { XmlCData, XmlComment, type XmlContent, XmlInstruction, type XmlKind, XmlNode, XmlText } from './tree/node.js';
export type { XmlFormat } from './tree/print.js';
export type { XmlVisitor } from './tree/walk.js';
