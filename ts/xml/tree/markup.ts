// The leaves that stand between markup of their own: CDATA sections, comments and processing instructions.

import { quote, XmlError } from '../error.js';
import { checkedText, isLocalName } from '../names.js';
import { XmlLeaf, type XmlNode } from './node.js';

export class XmlCData extends XmlLeaf {
  get kind(): 'cdata' {
    return 'cdata';
  }
}

export class XmlComment extends XmlLeaf {
  get kind(): 'comment' {
    return 'comment';
  }

  protected override accept(text: string): string {
    if (/--|-$/.test(text)) throw new XmlError(`a comment cannot hold "--" or end in "-", found ${quote(text)}`);
    return text;
  }
}

/** A processing instruction, `<?target text?>`. */
export class XmlInstruction extends XmlLeaf {
  readonly target: string;

  constructor(target: string, text = '') {
    super(text);
    if (!isLocalName(checkedText(target)) || target.toLowerCase() === 'xml') {
      throw new XmlError(`expected the target of a processing instruction, found ${quote(target)}`);
    }
    this.target = target;
  }

  get kind(): 'instruction' {
    return 'instruction';
  }

  /** @internal */
  override copy(): XmlNode {
    return Object.assign(new XmlInstruction(this.target, this.content), { line: this.line });
  }

  protected override accept(text: string): string {
    if (text.includes('?>')) throw new XmlError(`a processing instruction cannot hold "?>", found ${quote(text)}`);
    return text;
  }
}
