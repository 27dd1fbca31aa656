import { XmlAttribute, XmlDocument, XmlElement, type XmlNode } from '../xml/index.js';
import { type Branch, preview } from './tree.js';

function childrenOf(parent: XmlDocument | XmlElement): XmlNode[] {
  return [...parent].filter((child) => child.kind !== 'text' || child.text.trim() !== '');
}

export function xmlTree(node: XmlNode): Branch {
  if (node instanceof XmlDocument)
    return childrenOf(node).length === 1
      ? xmlTree(node.root)
      : { label: 'document', children: () => childrenOf(node).map(xmlTree) };
  if (node instanceof XmlAttribute) return { label: `@${node.name}=${preview(node.value)}` };
  if (!(node instanceof XmlElement)) return { label: `${node.kind} ${preview(node.text.trim())}` };
  const label = [node.name, ...node.attributes.map((attribute) => xmlTree(attribute).label)].join(' ');
  const children = childrenOf(node);
  if (children.length === 1 && children[0].kind === 'text') return { label: `${label} ${preview(node.text.trim())}` };
  return { label, children: () => children.map(xmlTree) };
}
