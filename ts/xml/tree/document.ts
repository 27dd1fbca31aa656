import { writeAtomically } from '../../atomic.js';
import { XmlError } from '../error.js';
import { checkDoctype } from '../libxml2/doctype.js';
import { resourceTexts, type Schemas, validate, type XmlResources } from '../libxml2/validate.js';
import type { XmlFormat } from '../traverse/print.js';
import { edits, type XmlDeclaration } from '../traverse/structure.js';
import { isElement, isText } from '../traverse/walk.js';
import { type XmlAttributes, XmlElement } from './element.js';
import type { XmlNode } from './node.js';
import { XmlParent } from './parent.js';

declare module './node.js' {
  interface TreeClasses {
    document: XmlDocument;
  }
}

export interface XmlSchemas extends Schemas<XmlDocument> {}

export class XmlDocument extends XmlParent {
  /** Undefined for a document without `<?xml ...?>`. */
  declaration: XmlDeclaration | undefined = { version: '1.0', encoding: 'UTF-8' };
  /** @internal */ doctypeText: string | undefined;
  /** @internal */ idAttributes: ReadonlyMap<string, readonly string[]> | undefined;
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
    this.idAttributes = text === undefined ? undefined : checkDoctype(text, resourceTexts(this.resources))?.ids;
    this.doctypeText = text;
    edits.count++;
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
    const { declaration, doctypeText, idAttributes, resources } = this;
    return Object.assign(new XmlDocument(), {
      declaration: declaration && { ...declaration },
      doctypeText,
      idAttributes,
      resources,
    });
  }

  protected override admit(nodes: readonly XmlNode[], replaced?: XmlNode): void {
    if (nodes.some(isText)) throw new XmlError('a document cannot hold text outside its root element');
    if (!nodes.some(isElement)) return;
    const roots = new Set([...this.elements().filter((root) => root !== replaced), ...nodes.filter(isElement)]);
    if (roots.size > 1) throw new XmlError('a document has only one root element');
  }
}
