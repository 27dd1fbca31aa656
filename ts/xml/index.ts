export type { XmlSource } from './decode.js';
export { XmlError, type XmlProblem } from './error.js';
export type { XmlResources } from './libxml2/validate.js';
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
export { parseXml, type XmlParseOptions } from './reader/parse.js';
export type { XmlStreamOptions, XmlStreamSource } from './reader/records.js';
export type { XmlFormat } from './traverse/print.js';
export type { XmlDeclaration, XmlKind } from './traverse/structure.js';
export { XmlAttribute } from './tree/attribute.js';
export { XmlDocument, type XmlSchemas } from './tree/document.js';
export { type XmlAttributes, XmlElement } from './tree/element.js';
export { XmlCData, XmlComment, XmlInstruction } from './tree/markup.js';
export {
  type XmlContent,
  XmlNode,
  XmlText,
  type XmlVisitor,
  type XPathBindings,
  type XPathValue,
} from './tree/node.js';
