import { createReadStream } from 'node:fs';
import type { XmlSource } from '../decode.js';
import { quote, XmlError } from '../error.js';
import { isLocalName, splitName } from '../names.js';
import { hasName } from '../traverse/walk.js';
import type { XmlElement } from '../tree/element.js';
import type { XmlNode } from '../tree/node.js';
import type { XmlParent } from '../tree/parent.js';
import { Reader, type XmlReadOptions } from './reader.js';

/** A file's path or URL, a document's bytes, or its chunks, as a stream gives them. */
export type XmlStreamSource = string | URL | Uint8Array | AsyncIterable<XmlSource> | Iterable<XmlSource>;

export interface XmlStreamOptions extends XmlReadOptions {
  /** The prefixes used in the path. Others match as the document writes them. */
  namespaces?: Readonly<Record<string, string>> | undefined;
  signal?: AbortSignal | undefined;
}

const SLICE_LENGTH = 1 << 16;
/** V8 makes a substring of this length or more a view that keeps its whole source alive. */
const SHARED_SUBSTRING_LENGTH = 13;
const STEP = /(\/\/?|^)((?:\{[^}]*\})?[^/]+)/gy;

interface Step {
  name: string;
  /** Whether any number of elements may come before it. */
  anywhere: boolean;
}

function parsePath(path: string, namespaces: XmlStreamOptions['namespaces'] = {}): Step[] {
  if (typeof path !== 'string') throw new TypeError(`expected a path such as "/log/entry", found ${typeof path}`);
  const matches = [...path.matchAll(STEP)];
  const refusal = () =>
    new XmlError(`expected a path of names such as "/log/entry" or "//entry", found ${quote(path)}`);
  if (path === '' || matches.map(([step]) => step).join('') !== path) throw refusal();
  return matches.map(([, separator, name = '']) => {
    const { prefix, localName } = splitName(name);
    if (name !== '*' && !isLocalName(localName)) throw refusal();
    const bound = Object.hasOwn(namespaces, prefix);
    return { name: bound && name !== '*' ? `{${namespaces[prefix]}}${localName}` : name, anywhere: separator !== '/' };
  });
}

/** Builds only the elements at a path. Their ancestors are known to them but hold no children. */
class RecordReader extends Reader {
  readonly ready: XmlElement[] = [];
  /** For each open ancestor, the steps that one of its children could match. */
  private readonly awaited: number[][] = [[0]];
  private record: XmlElement | undefined;

  constructor(
    private readonly steps: Step[],
    options: XmlReadOptions,
  ) {
    super(options);
  }

  protected override enter(element: XmlElement): void {
    if (this.record) {
      super.enter(element);
      return;
    }
    element.up = this.holder;
    const next: number[] = [];
    for (const index of this.awaited[this.depth - 1] ?? []) {
      const { name, anywhere } = this.steps[index] as Step;
      if (anywhere && !next.includes(index)) next.push(index);
      if (hasName(element, name) && !next.includes(index + 1)) next.push(index + 1);
    }
    if (next.includes(this.steps.length)) this.record = element;
    else this.awaited[this.depth] = next;
  }

  protected override leave(element: XmlElement): void {
    if (element !== this.record) return;
    this.ready.push(element);
    this.record = undefined;
  }

  protected override add(leaf: XmlNode): void {
    if (this.record) super.add(leaf);
  }

  /** A copy, so that a caller who keeps one value from each record does not keep the file. */
  protected override keep(text: string): string {
    return text.length < SHARED_SUBSTRING_LENGTH ? text : ` ${text}`.slice(1);
  }
}

/** Gives a record a document of its own, made of copies of its ancestors, so that it works as any other node does. */
export function withAncestors(record: XmlElement): XmlElement {
  let child: XmlNode = record;
  for (let ancestor = record.up; ancestor; ancestor = ancestor.up) {
    const copy = ancestor.copy() as XmlParent;
    copy.link(child);
    child = copy;
  }
  return record;
}

function chunksOf(source: XmlStreamSource): AsyncIterable<XmlSource> | Iterable<XmlSource> {
  if (source instanceof Uint8Array || (typeof source === 'string' && /^\s*</.test(source))) return [source];
  return typeof source === 'string' || source instanceof URL ? createReadStream(source) : source;
}

/** Cuts large chunks, which would otherwise all become records at once. Ends with undefined. */
async function* slicesOf(source: XmlStreamSource): AsyncGenerator<XmlSource | undefined> {
  for await (const chunk of chunksOf(source)) {
    if (typeof chunk !== 'string' && !(chunk instanceof Uint8Array)) yield chunk;
    else {
      for (let start = 0; start < chunk.length; start += SLICE_LENGTH) {
        const end = start + SLICE_LENGTH;
        yield typeof chunk === 'string' ? chunk.slice(start, end) : chunk.subarray(start, end);
      }
    }
  }
  yield undefined;
}

/** Yields each record, converted. The records before a mistake in the file come out before its error does. */
export async function* readRecords<T>(
  source: XmlStreamSource,
  path: string,
  options: XmlStreamOptions,
  convert: (record: XmlElement) => T,
): AsyncGenerator<T, void, undefined> {
  const reader = new RecordReader(parsePath(path, options.namespaces), options);
  for await (const slice of slicesOf(source)) {
    options.signal?.throwIfAborted();
    let failure: { error: unknown } | undefined;
    try {
      reader.write(slice ?? new Uint8Array(), slice === undefined);
    } catch (error) {
      failure = { error };
    }
    for (const record of reader.ready.splice(0)) {
      options.signal?.throwIfAborted();
      yield convert(record);
    }
    if (failure) throw failure.error;
  }
}
