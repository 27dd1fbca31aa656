import { bytesOf, Decoder, resourceText, Undecodable, type XmlSource } from '../decode.js';
import { quote, XmlError } from '../error.js';
import { readDoctype, systemIdOf } from '../libxml2/doctype.js';
import { resourceTexts, type XmlResources } from '../libxml2/validate.js';
import { bindingFault, isLocalName, type Name, splitName, XML_NAMESPACE } from '../names.js';
import { XmlAttribute } from '../tree/attribute.js';
import { XmlDocument } from '../tree/document.js';
import { declaredPrefix, XmlElement } from '../tree/element.js';
import { XmlCData, XmlComment, XmlInstruction } from '../tree/markup.js';
import { CHECKED, type XmlNode, XmlText } from '../tree/node.js';
import type { XmlParent } from '../tree/parent.js';
import { condense } from './condense.js';
import { Entities, MARK } from './entities.js';
import { type RawAttribute, Tokenizer, type Tokens } from './tokenizer.js';

export interface XmlReadOptions {
  /** The encoding of bytes that have no byte-order mark, in place of the one declared. */
  encoding?: string | undefined;
  /** `false` refuses any document that has a DOCTYPE, before anything in it is interpreted. */
  allowDoctype?: boolean | undefined;
  /** The content of files that the document or its schema names. Nothing else is ever opened. */
  resources?: XmlResources | undefined;
  /** Makes each run of white space in text one space, and drops it at the ends of an element and between elements. */
  condenseWhitespace?: boolean | undefined;
  /** How deep elements may nest. The default is 1,024. */
  maxDepth?: number | undefined;
  /** How many characters entities may add. The default is a million plus ten for each character read. */
  maxEntityExpansion?: number | undefined;
}

export const MAX_DEPTH = 1024;
const NAMES_CACHED = 4096;

/** Builds a tree from the chunks of one document. */
export class Reader implements Tokens {
  readonly document = new XmlDocument();
  protected holder: XmlParent = this.document;
  protected depth = 0;
  protected readonly tokenizer = new Tokenizer(this);
  private readonly decoder: Decoder;
  private readonly maxDepth: number;
  /** For each open element, whether `xml:space` keeps its white space. */
  private readonly preserves = [false];
  private entities: Entities | undefined;
  /** Where the latest markup ended, and so where text begins. */
  private textLine = 1;
  /** The namespaces that each prefix has stood for, innermost last. */
  private readonly bindings = new Map([
    ['', ['']],
    ['xml', [XML_NAMESPACE]],
  ]);
  private readonly elementNames = new Map<string, Name>();
  private readonly attributeNames = new Map<string, Name>();

  constructor(private readonly options: XmlReadOptions & { dtd?: XmlSource | undefined }) {
    this.decoder = new Decoder(options.encoding);
    this.maxDepth = options.maxDepth ?? MAX_DEPTH;
    this.document.declaration = undefined;
    this.document.resources = options.resources;
  }

  write(chunk: XmlSource, last: boolean): void {
    if (typeof chunk === 'string') {
      // A pair may be split between chunks, so the ends are left to the tokenizer.
      const lone = chunk.search(/\p{Cs}(?!$)(?<!^[\uDC00-\uDFFF])/u);
      this.tokenizer.write(lone < 0 ? chunk : chunk.slice(0, lone));
      if (lone >= 0) this.fail('found half of a surrogate pair', 1);
    } else {
      try {
        this.tokenizer.write(this.decoder.decode(bytesOf(chunk), last));
      } catch (error) {
        if (!(error instanceof Undecodable)) throw error;
        this.tokenizer.write(error.before);
        this.fail(error.message, 1);
      }
    }
    if (last) this.tokenizer.write(null);
  }

  declaration({ version = '1.0', encoding, standalone }: Parameters<Tokens['declaration']>[0]): void {
    this.document.declaration = { version, encoding, standalone: standalone ? standalone === 'yes' : undefined };
  }

  doctype(text: string): void {
    const { allowDoctype, dtd, maxEntityExpansion } = this.options;
    if (allowDoctype === false) this.failAtTag('a DOCTYPE is not allowed');
    if (!/^\s/.test(text)) this.failAtTag('expected a space after <!DOCTYPE');
    const doctype = text.trimStart();
    const resources = resourceTexts(this.options.resources);
    const systemId = systemIdOf(doctype);
    if (dtd !== undefined && systemId !== undefined) resources.set(systemId, resourceText(dtd, 'the DTD'));
    const declarations = readDoctype(doctype, resources, this.tokenizer.markupLine);
    const budget = () => maxEntityExpansion ?? 1e6 + 10 * this.tokenizer.position;
    this.entities = declarations && new Entities(declarations, resources, budget, (reason) => this.fail(reason));
    this.document.doctypeText = doctype;
    this.document.idAttributes = declarations?.ids;
  }

  open(tag: string, given: RawAttribute[] | undefined): void {
    if (++this.depth > this.maxDepth) this.failAtTag(`elements are nested deeper than ${this.maxDepth} levels`);
    const attributes = this.entities ? this.entities.complete(tag, given) : given;
    const declared = attributes && this.declare(attributes);
    const element = new XmlElement(this.resolve(tag, this.elementNames), CHECKED);
    element.line = this.tokenizer.markupLine;
    element.declared = declared;
    if (attributes)
      this.setAttributes(
        element,
        declared ? attributes.filter(({ name }) => declaredPrefix(name) === undefined) : attributes,
      );
    if (this.options.condenseWhitespace) {
      const space = element.attr('xml:space');
      this.preserves[this.depth] = space === undefined ? this.preserves[this.depth - 1] : space === 'preserve';
    }
    this.enter(element);
    this.holder = element;
    this.textLine = this.tokenizer.line;
  }

  close(): void {
    const element = this.holder as XmlElement;
    if (element.declared) {
      for (const prefix of element.declared.keys()) {
        const uris = this.bindings.get(prefix);
        uris?.pop();
        if (uris?.length === 0) this.bindings.delete(prefix);
      }
      this.forgetNames();
    }
    if (this.options.condenseWhitespace && !this.preserves[this.depth]) condense(element);
    this.holder = element.up as XmlParent;
    this.textLine = this.tokenizer.line;
    this.leave(element);
    this.depth--;
  }

  mismatch(name: string): never {
    this.failAtTag(`${this.depth > 0 ? this.expectedEnd() : 'expected no end tag'}, found </${name}>`);
  }

  text(text: string): void {
    if (this.depth === 0) return;
    if (!this.entities || !text.includes(MARK)) {
      this.addText(text);
      return;
    }
    for (const [index, piece] of text.split(MARK).entries()) {
      if (index % 2 === 0) this.addText(piece);
      else this.entities.expand(piece, (replacement) => this.include(replacement));
    }
  }

  cdata(text: string): void {
    this.addMarkup(new XmlCData(this.keep(text), CHECKED));
  }

  comment(text: string): void {
    this.addMarkup(new XmlComment(this.keep(text), CHECKED));
  }

  instruction(target: string, text: string): void {
    if (!isLocalName(target) || target.toLowerCase() === 'xml')
      this.failAtTag(`${quote(target)} cannot name an instruction`);
    this.addMarkup(new XmlInstruction(target, this.keep(text)));
  }

  entity(name: string): string {
    if (this.entities?.has(name)) return MARK + name + MARK;
    const external = systemIdOf(this.document.doctype ?? '');
    const hint = external ? ` (if ${quote(external)} declares it, supply that file in "resources")` : '';
    this.fail(`the entity &${name}; is not declared${hint}`, -name.length - 1);
  }

  malformed(reason: string): never {
    this.fail(reason.startsWith('unclosed tag') ? `${this.expectedEnd()}, found the end of the text` : reason);
  }

  /** Called with an element whose content is still to come. */
  protected enter(element: XmlElement): void {
    this.holder.link(element);
  }

  protected leave(_element: XmlElement): void {}

  protected add(leaf: XmlNode): void {
    this.holder.link(leaf);
  }

  /** Called with each piece of text that goes into the tree. */
  protected keep(text: string): string {
    return text;
  }

  private addMarkup(node: XmlNode): void {
    node.line = this.tokenizer.markupLine;
    this.textLine = this.tokenizer.line;
    this.add(node);
  }

  private addText(text: string): void {
    if (text === '') return;
    const { last } = this.holder;
    if (this.entities && last instanceof XmlText) last.content += this.keep(text);
    else {
      const node = new XmlText(this.keep(text), CHECKED);
      node.line = this.textLine;
      this.add(node);
    }
  }

  private include(replacement: string): void {
    if (!/[<&]/.test(replacement)) {
      this.addText(replacement);
      return;
    }
    const tokenizer = new Tokenizer(this, true);
    tokenizer.write(replacement);
    tokenizer.write(null);
  }

  private declare(attributes: RawAttribute[]): Map<string, string> | undefined {
    let declared: Map<string, string> | undefined;
    for (const { name, value } of attributes) {
      const prefix = declaredPrefix(name);
      if (prefix === undefined) continue;
      const fault =
        name === 'xmlns' || isLocalName(prefix) ? bindingFault(prefix, value) : `${quote(name)} is not a name`;
      if (fault) this.failAtTag(fault);
      const uri = this.keep(value);
      declared ??= new Map();
      declared.set(prefix, uri);
      const uris = this.bindings.get(prefix);
      if (uris) uris.push(uri);
      else this.bindings.set(prefix, [uri]);
    }
    if (declared) this.forgetNames();
    return declared;
  }

  private setAttributes(element: XmlElement, attributes: RawAttribute[]): void {
    const list = attributes.map(
      ({ name, value }) => new XmlAttribute(element, this.resolve(name, this.attributeNames), this.keep(value)),
    );
    let seen: Set<string> | undefined;
    for (const { prefix, localName, uri, name } of list.length > 1 ? list.filter(({ prefix }) => prefix) : []) {
      seen ??= new Set();
      if (prefix && seen.size === seen.add(`${localName} ${uri}`).size)
        this.failAtTag(`the attribute ${quote(name)} appears twice`);
    }
    element.held = list;
  }

  private resolve(written: string, cache: Map<string, Name>): Name {
    const cached = cache.get(written);
    if (cached) return cached;
    const kept = this.keep(written);
    const { prefix, localName } = splitName(kept);
    if (kept.includes(':') && !(prefix && isLocalName(localName))) this.failAtTag(`${quote(kept)} is not a name`);
    const namespace = prefix || cache === this.elementNames ? this.bindings.get(prefix)?.at(-1) : '';
    if (namespace === undefined) this.failAtTag(`the prefix ${quote(prefix)} is not declared`);
    const name = { prefix, localName, namespace };
    if (cache.size >= NAMES_CACHED) cache.clear();
    cache.set(kept, name);
    return name;
  }

  private forgetNames(): void {
    this.elementNames.clear();
    this.attributeNames.clear();
  }

  private expectedEnd(): string {
    const { name, line } = this.holder as XmlElement;
    return `expected </${name}> to close the element from line ${line}`;
  }

  private fail(reason: string, columnsAhead = 0): never {
    const { line, column } = this.tokenizer;
    throw new XmlError(reason, { line, column: Math.max(column + columnsAhead, 1) });
  }

  private failAtTag(reason: string): never {
    throw new XmlError(reason, { line: this.tokenizer.markupLine, column: this.tokenizer.markupColumn });
  }
}
