import { SaxesParser } from 'saxes';
import { quote } from '../error.js';

export interface RawAttribute {
  readonly name: string;
  value: string;
}

/** What a document is made of, before namespaces and entities are resolved. */
export interface Tokens {
  declaration(found: { version?: string; encoding?: string; standalone?: string }): void;
  doctype(text: string): void;
  open(name: string, attributes: RawAttribute[] | undefined): void;
  close(): void;
  /** `name` is what an end tag says, and the open element has another. */
  mismatch(name: string): never;
  text(text: string): void;
  cdata(text: string): void;
  comment(text: string): void;
  instruction(target: string, text: string): void;
  /** The text to put for a reference to an entity that XML does not predefine. */
  entity(name: string): string;
  malformed(reason: string): never;
}

/** The steps and state of saxes that the subclass builds on. They are private there, so its version is pinned. */
declare class Internals {
  constructor(options: object);
  line: number;
  column: number;
  readonly position: number;
  write(text: string | null): void;
  protected chunk: string;
  protected i: number;
  protected name: string;
  protected entity: string;
  protected tags: { name: string }[];
  protected attribList: RawAttribute[];
  protected xmldeclHandler: Tokens['declaration'];
  protected doctypeHandler: (text: string) => void;
  protected openTagHandler: (tag: { name: string }) => void;
  protected closeTagHandler: () => void;
  protected textHandler: (text: string) => void;
  protected cdataHandler: (text: string) => void;
  protected commentHandler: (text: string) => void;
  protected piHandler: (found: { target: string; body: string }) => void;
  protected fail(reason: string): void;
  protected sOpenWaka(): void;
  protected sEntity(): void;
  protected parseEntity(name: string): string;
  protected processAttribsPlain(): void;
  protected closeTag(): void;
}

const PREDEFINED = new Set(['amp', 'lt', 'gt', 'quot', 'apos']);
const REST_OF_REFERENCE = /[^\s<>&;"']*(;|$)/y;

/** saxes, with the position of each tag, and errors raised where the mistake is. */
export class Tokenizer extends (SaxesParser as unknown as typeof Internals) {
  /** The line of the latest `<`. */
  markupLine = 1;
  markupColumn = 1;
  private attributes: RawAttribute[] | undefined = undefined;

  constructor(
    private readonly tokens: Tokens,
    fragment = false,
  ) {
    super({ fragment, defaultXMLVersion: '1.0', forceXMLVersion: true });
    // Assigned by name: adding this many through on() turns the parser into a slow dictionary object.
    this.xmldeclHandler = (found) => tokens.declaration(found);
    this.doctypeHandler = (text) => tokens.doctype(text);
    this.openTagHandler = (tag) => tokens.open(tag.name, this.attributes);
    this.closeTagHandler = () => tokens.close();
    this.textHandler = (text) => tokens.text(text);
    this.cdataHandler = (text) => tokens.cdata(text);
    this.commentHandler = (text) => tokens.comment(text);
    this.piHandler = ({ target, body }) => tokens.instruction(target, body);
  }

  protected override fail(reason: string): never {
    this.tokens.malformed(reason.replace(/\.$/, ''));
  }

  protected override sOpenWaka(): void {
    this.markupLine = this.line;
    this.markupColumn = this.column;
    super.sOpenWaka();
  }

  /** Left alone, saxes reads from a bare ampersand to the next semicolon, however far that is. */
  protected override sEntity(): void {
    REST_OF_REFERENCE.lastIndex = this.i;
    if (!REST_OF_REFERENCE.test(this.chunk))
      this.fail('expected a reference ending in ";" after "&" (write &amp; for the character)');
    super.sEntity();
  }

  protected override parseEntity(name: string): string {
    return name.startsWith('#') || PREDEFINED.has(name) ? super.parseEntity(name) : this.tokens.entity(name);
  }

  protected override processAttribsPlain(): void {
    const list = this.attribList;
    this.attributes = list.length > 0 ? list : undefined;
    if (list.length === 0) return;
    this.attribList = [];
    if (list.length === 1) return;
    const seen = new Set<string>();
    for (const { name } of list)
      if (seen.size === seen.add(name).size) this.fail(`the attribute ${quote(name)} appears twice`);
  }

  protected override closeTag(): void {
    if (this.tags[this.tags.length - 1]?.name !== this.name) this.tokens.mismatch(this.name);
    super.closeTag();
  }
}
