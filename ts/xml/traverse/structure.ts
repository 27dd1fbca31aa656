// What printing, comparing, XPath and validation read of a tree. The classes that call them have these members.

import type { Name } from '../names.js';

export type XmlKind = 'document' | 'element' | 'attribute' | 'text' | 'cdata' | 'comment' | 'instruction';

/** Counts the edits of all trees, for what is worked out from one and kept. */
export const edits = { count: 0 };

export interface XmlDeclaration {
  version: string;
  /** As the parsed file declared it. Output is always UTF-8. */
  encoding?: string | undefined;
  standalone?: boolean | undefined;
}

export interface TreeNode {
  readonly kind: XmlKind;
  readonly text: string;
  readonly line: number | undefined;
  readonly path: string;
  /** The element or document that holds it. */
  readonly up: TreeNode | undefined;
  readonly next: TreeNode | undefined;
  readonly previous: TreeNode | undefined;
  readonly firstChild: TreeNode | undefined;
  readonly lastChild: TreeNode | undefined;
  readonly parent: TreeElement | undefined;
  readonly document: TreeDocument | undefined;
}

export interface TreeInstruction extends TreeNode {
  readonly target: string;
}

export interface NamedNode extends TreeNode {
  readonly name: string;
  readonly prefix: string;
  readonly localName: string;
  readonly namespace: string;
}

export interface TreeAttribute extends NamedNode {
  readonly uri: string | undefined;
  readonly content: string;
}

export interface TreeParent extends TreeNode {
  readonly first: TreeNode | undefined;
  readonly children: TreeNode[];
  element(): TreeElement | undefined;
  elements(): TreeElement[];
}

export interface TreeElement extends NamedNode, TreeParent {
  readonly parts: Name;
  readonly attributeList: readonly TreeAttribute[];
  readonly declared: Map<string, string> | undefined;
  readonly namespaces: Map<string, string>;
  attr(name: string): string | undefined;
  lookupNamespace(prefix: string): string | undefined;
  borrowedNamespaces(context: TreeElement | undefined): [string, string][];
  inheritNamespaces(context: TreeElement | undefined): void;
  rename(name: Name): void;
  namespaceNode(prefix: string, uri: string): TreeAttribute;
}

export interface TreeDocument extends TreeParent {
  readonly root: TreeElement;
  readonly declaration: XmlDeclaration | undefined;
  readonly doctype: string | undefined;
  /** The attributes that the DTD declares as IDs, by element. */
  readonly idAttributes: ReadonlyMap<string, readonly string[]> | undefined;
}
