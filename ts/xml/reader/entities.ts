import { quote } from '../error.js';
import type { Declarations } from '../libxml2/jobs.js';
import { textFault } from '../names.js';
import type { RawAttribute } from './tokenizer.js';

/** No XML text holds a NUL, so a pair of them can mark a reference until its context is known. */
export const MARK = '\0';

const MAX_NESTING = 20;
/** Charged for each reference, so that empty entities cannot be multiplied for free. */
const REFERENCE_COST = 20;
const PREDEFINED = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

/** Applies what a DTD declares, within a budget. */
export class Entities {
  private readonly active: string[] = [];
  private spent = 0;

  constructor(
    private readonly declarations: Declarations,
    private readonly resources: Map<string, string>,
    private readonly budget: () => number,
    private readonly fail: (reason: string) => never,
  ) {}

  has(name: string): boolean {
    return this.declarations.entities.has(name);
  }

  /** Hands `use` the replacement text of an entity. */
  expand<T>(name: string, use: (text: string, external: boolean) => T): T {
    const entity = this.declarations.entities.get(name) ?? this.fail(`the entity &${name}; is not declared`);
    const text =
      entity.text ??
      this.resources.get(entity.systemId) ??
      this.fail(`the entity &${name}; names ${quote(entity.systemId)}, which is not opened: supply it in "resources"`);
    if (this.active.includes(name)) this.fail(`the entity &${name}; refers to itself`);
    if (this.active.length >= MAX_NESTING) this.fail(`entities are nested deeper than ${MAX_NESTING} levels`);
    this.spend(text.length);
    this.active.push(name);
    const result = use(text, entity.text === undefined);
    this.active.pop();
    return result;
  }

  /** Expands the references in an element's attributes, and adds the defaults that it lacks. */
  complete(element: string, given: RawAttribute[] = []): RawAttribute[] {
    const declared = this.declarations.attributes.get(element);
    for (const attribute of given) {
      const pieces = attribute.value.split(MARK);
      attribute.value = pieces.map((piece, index) => (index % 2 ? this.inValue(piece) : piece)).join('');
      if (declared?.get(attribute.name)?.tokenized)
        attribute.value = attribute.value.split(' ').filter(Boolean).join(' ');
    }
    const present = new Set(given.map(({ name }) => name));
    for (const [name, value] of this.declarations.defaults.get(element) ?? []) {
      if (present.has(name)) continue;
      this.spend(value.length);
      given.push({ name, value });
    }
    return given;
  }

  private inValue(name: string): string {
    return this.expand(name, (text, external) => {
      if (external || text.includes('<')) this.fail(`the entity &${name}; cannot be used in an attribute`);
      return text.replace(/[\t\n\r]/g, ' ').replace(/&([^&;]*)(;?)/g, (_, inner: string, end: string) => {
        if (!end) this.fail(`the entity &${name}; holds a bare "&"`);
        return inner.startsWith('#') ? this.character(inner) : (PREDEFINED.get(inner) ?? this.inValue(inner));
      });
    });
  }

  private character(reference: string): string {
    const code = /^#(x[\da-fA-F]+|\d+)$/.test(reference) ? Number(`0${reference.slice(1)}`) : 0;
    const character = String.fromCodePoint(code <= 0x10ffff ? code : 0);
    return textFault(character) ? this.fail(`&${reference}; is not a character`) : character;
  }

  private spend(length: number): void {
    this.spent += length + REFERENCE_COST;
    if (this.spent > this.budget()) this.fail(`entities expand to more than the limit of ${this.budget()} characters`);
  }
}
