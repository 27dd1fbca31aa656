import { isBlank } from '../names.js';
import type { XmlElement } from '../tree/element.js';
import type { XmlNode } from '../tree/node.js';

const SPACES = /[ \t\n\r]+/g;

/**
 * Makes each run of white space in an element's own text one space, and drops it at both ends. Where there is nothing
 * but white space between the children, it all goes. python/pmc/xml/_parse.py has the same rule.
 */
export function condense(element: XmlElement): void {
  const content = element.children.filter(({ kind }) => kind !== 'comment' && kind !== 'instruction');
  const hasText = content.some((node) => node.kind === 'cdata' || (node.kind === 'text' && !isBlank(node.text)));
  const replace = (node: XmlNode, text: string): void => {
    if (text) node.text = text;
    else element.cut(node);
  };
  let isAfterSpace = true;
  let ending: XmlNode | undefined;
  for (const node of content) {
    if (node.kind !== 'text') {
      [isAfterSpace, ending] = [false, undefined];
      continue;
    }
    let text = hasText ? node.text.replace(SPACES, ' ') : '';
    if (isAfterSpace && text.startsWith(' ')) text = text.slice(1);
    if (text) [isAfterSpace, ending] = [text.endsWith(' '), node];
    replace(node, text);
  }
  if (ending && isAfterSpace) replace(ending, ending.text.slice(0, -1));
}
