import { quote, XmlError } from '../error.js';
import { isBlank, qualified, XML_NAMESPACE } from '../names.js';
import type { TreeAttribute, TreeDocument, TreeElement, TreeInstruction, TreeNode } from './structure.js';
import { isElement, walk } from './walk.js';

export interface XmlFormat {
  /**
   * Spaces per level, the white space itself, or `true` for two spaces. 0 or `false` gives compact output.
   * Without it, white space stays as it is in the tree.
   */
  indent?: number | string | boolean | undefined;
  /** The same as `indent: 0`. */
  compact?: boolean | undefined;
  /** Whether to begin with `<?xml ...?>`. A document does if it has a declaration. */
  declaration?: boolean | undefined;
}

const ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};
const escapeOne = (character: string) => ESCAPES[character] as string;
const escapeText = (text: string) => text.replace(/[&<>\r]/g, escapeOne);
const escapeValue = (text: string) => text.replace(/[&<>"\t\n\r]/g, escapeOne);

function indentUnit({ indent, compact }: XmlFormat): string | undefined {
  if (compact || indent === false) return '';
  if (indent === true) return '  ';
  if (typeof indent === 'number') return ' '.repeat(indent);
  if (indent === undefined || isBlank(indent)) return indent;
  throw new TypeError(`expected white space to indent with, found ${quote(indent)}`);
}

/** Whether the white space among the children is only layout. A space between two elements on one line is content. */
export function hasOnlyLayout(element: TreeElement): boolean {
  let markup = false;
  let comments = false;
  let blanks = false;
  for (let node = element.first; node; node = node.next) {
    if (node.kind === 'cdata') return false;
    if (node.kind !== 'text') {
      markup ||= isElement(node);
      comments = true;
    } else if (isBlank(node.text) && (node.text === '' || node.text.includes('\n'))) blanks = true;
    else return false;
  }
  return (markup || (comments && blanks)) && element.attr('xml:space') !== 'preserve';
}

/** The prefixes in force while printing. Each element undoes its own bindings as it closes. */
class Scope {
  private readonly uris = new Map([
    ['', ''],
    ['xml', XML_NAMESPACE],
  ]);
  private readonly undo: [depth: number, prefix: string, uri: string | undefined][] = [];

  startTag(element: TreeElement, depth: number): string {
    let declarations = '';
    const { prefix, namespace } = element.parts;
    const bind = (key: string, uri: string) => {
      if (this.uris.get(key) === uri) return;
      this.undo.push([depth, key, this.uris.get(key)]);
      this.uris.set(key, uri);
      declarations += ` ${key ? `xmlns:${key}` : 'xmlns'}="${escapeValue(uri)}"`;
    };
    if (namespace !== undefined && !element.declared?.has(prefix)) bind(prefix, namespace);
    const borrowed = depth === 0 ? element.borrowedNamespaces(element.parent) : [];
    if (element.declared || borrowed.length > 0) {
      for (const [key, uri] of [...borrowed, ...(element.declared ?? [])]) {
        bind(key, key === prefix ? (namespace ?? uri) : uri);
      }
    }
    if (namespace === undefined) this.resolve(element);
    let attributes = '';
    let seen: Set<string> | undefined;
    for (const attribute of element.attributeList) {
      let key = attribute.prefix;
      if (key || attribute.uri) {
        const uri = attribute.uri ?? this.resolve(attribute);
        key = this.prefixFor(uri, key);
        bind(key, uri);
        seen ??= new Set();
        if (seen.size === seen.add(`${attribute.localName} ${uri}`).size) {
          throw new XmlError(`the attribute ${attribute.name} appears twice`, { path: element.path });
        }
      }
      attributes += ` ${qualified(key, attribute.localName)}="${escapeValue(attribute.content)}"`;
    }
    return `<${element.name}${declarations}${attributes}`;
  }

  close(depth: number): void {
    for (let last = this.undo.at(-1); last?.[0] === depth; last = this.undo.at(-1)) {
      this.undo.pop();
      if (last[2] === undefined) this.uris.delete(last[1]);
      else this.uris.set(last[1], last[2]);
    }
  }

  private resolve(node: TreeElement | TreeAttribute): string {
    const uri = this.uris.get(node.prefix);
    if (uri === undefined) throw new XmlError(`the prefix ${quote(node.prefix)} is not declared`, { path: node.path });
    return uri;
  }

  private prefixFor(uri: string, wanted: string): string {
    if (wanted && (this.uris.get(wanted) ?? uri) === uri) return wanted;
    for (const [prefix, bound] of this.uris) if (prefix && bound === uri) return prefix;
    let count = 1;
    while (this.uris.has(`ns${count}`)) count++;
    return `ns${count}`;
  }
}

function printLeaf(node: TreeNode): string {
  const { text } = node;
  switch (node.kind) {
    case 'cdata':
      // Neither the terminator nor a carriage return survives inside a section, so it is closed around them.
      return `<![CDATA[${text.replaceAll(']]>', ']]]]><![CDATA[>').replaceAll('\r', ']]>&#13;<![CDATA[')}]]>`;
    case 'comment':
      return `<!--${text}-->`;
    case 'instruction':
      return `<?${(node as TreeInstruction).target}${text && ` ${text}`}?>`;
    case 'attribute':
      return `${(node as TreeAttribute).name}="${escapeValue(text)}"`;
    default:
      return escapeText(text);
  }
}

function printTree(top: TreeNode, unit: string | undefined): string {
  const scope = new Scope();
  const laidOut: boolean[] = [];
  const newLine = (depth: number) => (unit ? `\n${unit.repeat(depth)}` : '');
  let out = '';
  walk(top, {
    enter(node, depth) {
      const inLayout = depth === 0 ? unit !== undefined : laidOut[depth - 1];
      if (inLayout && depth > 0) {
        if (node.kind === 'text') return;
        out += newLine(depth);
      }
      if (isElement(node)) {
        laidOut[depth] = inLayout === true && hasOnlyLayout(node);
        out += scope.startTag(node, depth) + (node.first ? '>' : '/>');
      } else out += printLeaf(node);
    },
    leave(node, depth) {
      if (!isElement(node)) return;
      if (node.first) out += `${laidOut[depth] ? newLine(depth) : ''}</${node.name}>`;
      scope.close(depth);
    },
  });
  return out;
}

export function print(node: TreeNode, format: XmlFormat = {}): string {
  const unit = indentUnit(format);
  const document = node.kind === 'document' ? (node as TreeDocument) : undefined;
  const pieces: string[] = [];
  if (format.declaration ?? document?.declaration) {
    const standalone = document?.declaration?.standalone;
    const tail = standalone === undefined ? '' : ` standalone="${standalone ? 'yes' : 'no'}"`;
    pieces.push(`<?xml version="1.0" encoding="UTF-8"${tail}?>`);
  }
  for (const child of document?.children ?? [node]) {
    if (document?.doctype && isElement(child)) pieces.push(`<!DOCTYPE ${document.doctype}>`);
    pieces.push(printTree(child, unit));
  }
  return pieces.join(unit === '' ? '' : '\n');
}
