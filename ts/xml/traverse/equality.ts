import { expanded, isBlank } from '../names.js';
import { Namespaces } from './namespaces.js';
import type { NamedNode, TreeAttribute, TreeInstruction, TreeNode } from './structure.js';
import { isElement, isText, walk } from './walk.js';

interface Leniency {
  ignoreWhitespace?: boolean;
  ignoreComments?: boolean;
}

/** Flattens a tree to strings that are the same exactly when the content is. */
function tokensOf(top: TreeNode, { ignoreWhitespace, ignoreComments }: Leniency): string[] {
  const namespaces = new Namespaces();
  const nameOf = (node: NamedNode) => {
    const namespace = namespaces.of(node);
    return namespace ? expanded(namespace, node.localName) : node.name;
  };
  const attributeToken = (attribute: TreeAttribute) => `@${nameOf(attribute)}\0${attribute.text}`;
  const tokens: string[] = [];
  let text = '';
  const add = (token: string) => {
    if (ignoreWhitespace ? !isBlank(text) : text) tokens.push(`"${text}`);
    text = '';
    tokens.push(token);
  };
  walk(top, {
    enter(node) {
      if (isText(node)) text += node.text;
      else if (isElement(node)) add([`<${nameOf(node)}`, ...node.attributeList.map(attributeToken).sort()].join('\0'));
      else if (node.kind === 'attribute') add(attributeToken(node as TreeAttribute));
      else if (node.kind === 'instruction') add(`?${(node as TreeInstruction).target} ${node.text}`);
      else if (node.kind === 'document') add('/');
      else if (!ignoreComments) add(`!${node.text}`);
    },
    leave(node, depth) {
      if (depth === 0 || isElement(node)) add('>');
    },
  });
  return tokens;
}

export function equalTrees(left: TreeNode, right: TreeNode, leniency: Leniency): boolean {
  const ours = tokensOf(left, leniency);
  const theirs = tokensOf(right, leniency);
  return ours.length === theirs.length && ours.every((token, index) => token === theirs[index]);
}
