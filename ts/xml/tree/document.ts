import { writeAtomically } from '../../formats/atomic.js';
import { XmlError } from '../error.js';
import { validate, type XmlResources, type XmlSchemas } from '../libxml2/validate.js';
import { checkDoctype } from '../reader/doctype.js';
import { type XmlAttributes, XmlElement } from './element.js';
import type { XmlNode } from './node.js';
import { XmlParent } from './parent.js';
import type { XmlFormat } from './print.js';
import { isElement, isText } from './walk.js';

export interface XmlDeclaration {
  version: string;
  /** As the parsed file declared it. Output is always UTF-8. */
  encoding?: string | undefined;
  standalone?: boolean | undefined;
}

export class XmlDocument extends XmlParent {
  /** Undefined for a document without `<?xml ...?>`. */
  declaration: XmlDeclaration | undefined = { version: '1.0', encoding: 'UTF-8' };
  /** @internal */ doctypeText: string | undefined;
  /** @internal What the caller supplied when parsing, which validation may need again. */
  resources: XmlResources | undefined;

  /** An empty document, or one with a root element. */
  constructor(root?: XmlElement | string, attributes?: XmlAttributes) {
    super();
    if (root !== undefined) this.append(typeof root === 'string' ? new XmlElement(root, attributes) : root);
  }

  get kind(): 'document' {
    return 'document';
  }

  get root(): XmlElement {
    const root = this.element();
    if (!root) throw new XmlError('the document has no root element');
    return root;
  }

  set root(root: XmlElement) {
    const old = this.element();
    this.insert([root], old?.next, old);
  }

  /** What stands between `<!DOCTYPE` and its `>`, as in `note SYSTEM "note.dtd"`. */
  get doctype(): string | undefined {
    return this.doctypeText;
  }

  set doctype(text: string | undefined) {
    if (text !== undefined) checkDoctype(text);
    this.doctypeText = text;
  }

  /** Checks against an XSD, a DTD or, given neither, the document's own DTD. Throws an XmlError listing the problems. */
  validate(schemas: XmlSchemas = {}): this {
    validate(this, schemas);
    return this;
  }

  /** Writes the document as UTF-8. A failure leaves the old file whole. */
  async save(file: string | URL, format?: XmlFormat): Promise<void> {
    if (!this.element()) throw new XmlError('the document has no root element');
    await writeAtomically(file, `${this.toString(format)}\n`);
  }

  /** @internal */
  copy(): XmlDocument {
    const { declaration, doctypeText, resources } = this;
    return Object.assign(new XmlDocument(), { declaration: declaration && { ...declaration }, doctypeText, resources });
  }

  protected override admit(nodes: readonly XmlNode[], replaced?: XmlNode): void {
    if (nodes.some(isText)) throw new XmlError('a document cannot hold text outside its root element');
    const roots = new Set([...this.elements().filter((root) => root !== replaced), ...nodes.filter(isElement)]);
    if (roots.size > 1) throw new XmlError('a document has only one root element');
  }
}
