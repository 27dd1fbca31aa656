// Exact values for programs that use pythonia. python/pmc/_pool/pythonia.py is the other half.

import { join } from 'node:path';
import { allBindings } from '../bridge/bindings.js';
import { type ExceptionSummary, PythonError } from '../bridge/errors.js';
import type { PyHandle } from '../bridge/types.js';
import { packageRoot } from '../native.js';
import { pack } from '../pool/messages.js';
import { Peer } from '../pool/peer.js';
import { Keywords } from '../tape/keywords.js';
import { mismatch } from '../values/errors.js';

/** Beyond this, a message is quicker through shared memory than as text. */
const LARGE = 1 << 18;

interface Reply {
  error?: ExceptionSummary;
  body: string;
  /** The body holds the real one, as a large array. */
  isIndirect?: true;
  notice: string;
}

function isProxy(value: unknown): boolean {
  return typeof value === 'function' && typeof (value as { ffid?: unknown }).ffid === 'number';
}

/** pythonia's process may use what it was lent for longer than the program keeps the link, and tells of no exit. */
const peers: Peer[] = [];

class Link {
  #bindingsSent = '[]';
  /** pythonia may have exited by the time of a notice, so each waits for the next request. */
  readonly #notices: Buffer[] = [];
  readonly #peer = new Peer((notice) => this.#notices.push(notice));

  constructor(private readonly half: PyHandle) {
    peers.push(this.#peer);
  }

  /** The value in Python, as one of pythonia's own proxies, to pass to any pythonia call. */
  async send(value: unknown): Promise<PyHandle> {
    const proxy = await this.#withMessage([value], (message, isIndirect) => this.half.hold(message, isIndirect));
    this.#peer.acknowledged(Buffer.from(await this.half.reveal(proxy.ffid)));
    return proxy;
  }

  /** The exact value behind a proxy. What pythonia gave as a plain value is returned as it is. */
  async receive<T = PyHandle>(proxy: unknown): Promise<T> {
    // Awaiting turns a chain of attributes into a proxy of its own.
    const source = await proxy;
    if (!isProxy(source)) return source as T;
    await this.#prepare();
    return this.#read(await this.half.receive(source)) as Promise<T>;
  }

  /** Calls a proxy with exact arguments and gives its exact result. An argument may itself be a proxy. */
  async call<T = PyHandle>(proxy: unknown, ...args: unknown[]): Promise<T> {
    const proxies: [place: number | string, proxy: unknown][] = [];
    const byValue = (value: unknown, place: number | string): unknown => {
      if (!isProxy(value)) return value;
      proxies.push([place, value]);
      return null;
    };
    const values = args.map((argument, index) =>
      argument instanceof Keywords
        ? new Keywords(
            Object.fromEntries(Object.entries(argument.values).map(([name, value]) => [name, byValue(value, name)])),
          )
        : byValue(argument, index),
    );
    const hasKeywords = args.at(-1) instanceof Keywords;
    let callee: unknown;
    const reply = await this.#withMessage(
      values,
      (message, isIndirect) =>
        this.half.call$(callee, message, isIndirect, hasKeywords, proxies, { $timeout: Number.POSITIVE_INFINITY }),
      async () => {
        callee = await proxy;
        if (!isProxy(callee)) throw mismatch("one of pythonia's proxies to call", callee);
        for (const entry of proxies) entry[1] = await entry[1];
      },
    );
    return this.#read(reply) as Promise<T>;
  }

  async #prepare(): Promise<void> {
    await this.#sendNotices();
    const bindings = allBindings();
    if (JSON.stringify(bindings) === this.#bindingsSent) return;
    this.#bindingsSent = JSON.stringify(bindings);
    await this.half.set_up(JSON.stringify({ bindings }));
  }

  async #sendNotices(): Promise<void> {
    this.#peer.flush();
    if (this.#notices.length === 0) return;
    const notice = Buffer.concat(this.#notices.splice(0)).toString();
    this.#peer.acknowledged(Buffer.from(await this.half.acknowledged(notice)));
  }

  /** `prepared` runs once the values have been read, and nothing is lent if it fails. */
  async #withMessage<T>(
    values: unknown[],
    use: (message: string, isIndirect: boolean) => T,
    prepared?: () => Promise<void>,
  ): Promise<Awaited<T>> {
    const inner = pack(values, true);
    try {
      await this.#prepare();
      await prepared?.();
      const body = this.#peer.encode(inner);
      if (body.length < LARGE) return await use(body.toString('base64'), false);
      const outer = pack([new DataView(body.buffer, body.byteOffset, body.length)], true);
      return await use(this.#peer.encode(outer).toString('base64'), true);
    } finally {
      inner.release();
    }
  }

  async #read(text: string): Promise<unknown> {
    const reply: Reply = JSON.parse(text);
    this.#peer.acknowledged(Buffer.from(reply.notice));
    if (reply.error) throw new PythonError(reply.error);
    try {
      const value = this.#peer.decode(Buffer.from(reply.body, 'base64'));
      return reply.isIndirect ? this.#peer.decode(value as Uint8Array) : value;
    } finally {
      await this.#sendNotices();
    }
  }
}

export type { Link };

/** Takes pythonia's `python` function. Its Python needs nothing installed. */
export async function attach(python: (module: string) => PyHandle): Promise<Link> {
  if (typeof python !== 'function') throw mismatch("pythonia's python function", python);
  await (await python('sys')).path.insert(0, join(packageRoot, 'python'));
  return new Link(await (await python('pmc._pool.pythonia')).attach());
}
