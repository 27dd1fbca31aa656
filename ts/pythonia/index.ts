// Exact values for programs that use pythonia. python/pmc/_pool/pythonia.py is the other half.

import { join } from 'node:path';
import { allBindings } from '../bridge/bindings.js';
import { PythonError } from '../bridge/errors.js';
import type { PyHandle } from '../bridge/types.js';
import { packageRoot } from '../native.js';
import { pack, unpack } from '../pool/messages.js';
import type { Reply } from '../pool/requests.js';
import { forgetters } from '../pool/shared-array.js';
import { Keywords } from '../tape/keywords.js';
import { mismatch } from '../values/errors.js';

/** Beyond this, a message is quicker through shared memory than as text. */
const LARGE = 1 << 18;

function isProxy(value: unknown): boolean {
  return typeof value === 'function' && typeof (value as { ffid?: unknown }).ffid === 'number';
}

let lastNumber = 0;
/** Shared arrays that have been dropped. pythonia may have exited by then, so they wait for the next request. */
const dropped: string[] = [];

class Link {
  #bindingsSent = '[]';

  constructor(private readonly half: PyHandle) {}

  /** The value in Python, as one of pythonia's own proxies, to pass to any pythonia call. */
  async send(value: unknown): Promise<PyHandle> {
    const proxy = await this.#withMessage([value], (message, isIndirect) => this.half.hold(message, isIndirect));
    await this.half.reveal(proxy.ffid);
    return proxy;
  }

  /** The exact value behind a proxy. What pythonia gave as a plain value is returned as it is. */
  async receive<T = PyHandle>(proxy: unknown): Promise<T> {
    // Awaiting turns a chain of attributes into a proxy of its own.
    const source = await proxy;
    if (!isProxy(source)) return source as T;
    await this.#prepare();
    const number = ++lastNumber;
    return this.#read(number, await this.half.receive(number, source)) as Promise<T>;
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
    const number = ++lastNumber;
    const reply = await this.#withMessage(values, async (message, isIndirect) => {
      const callee = await proxy;
      if (!isProxy(callee)) throw mismatch("one of pythonia's proxies to call", callee);
      for (const entry of proxies) entry[1] = await entry[1];
      return this.half.call$(number, callee, message, isIndirect, args.at(-1) instanceof Keywords, proxies, {
        $timeout: Number.POSITIVE_INFINITY,
      });
    });
    return this.#read(number, reply) as Promise<T>;
  }

  async #prepare(): Promise<void> {
    for (const address of dropped.splice(0)) await this.half.forget(address);
    const bindings = allBindings();
    if (JSON.stringify(bindings) === this.#bindingsSent) return;
    this.#bindingsSent = JSON.stringify(bindings);
    await this.half.set_up(JSON.stringify({ bindings }));
  }

  async #withMessage<T>(values: unknown[], use: (message: string, isIndirect: boolean) => T): Promise<Awaited<T>> {
    const inner = pack(values, true);
    const { buffer, byteOffset, length } = inner.body;
    const outer = length >= LARGE ? pack([new DataView(buffer, byteOffset, length)], true) : undefined;
    try {
      await this.#prepare();
      return await use((outer ?? inner).body.toString('base64'), outer !== undefined);
    } finally {
      inner.release();
      outer?.release();
    }
  }

  async #read(number: number, text: string): Promise<unknown> {
    const reply: Reply & { body: string; isIndirect?: true } = JSON.parse(text);
    if (reply.error) throw new PythonError(reply.error);
    try {
      const value = unpack(Buffer.from(reply.body, 'base64'));
      return reply.isIndirect ? unpack(value as Uint8Array) : value;
    } finally {
      if (reply.keeps) await this.half.release(number);
    }
  }
}

export type { Link };

function noteDropped(address: string): void {
  dropped.push(address);
}

/** Takes pythonia's `python` function. Its Python needs nothing installed. */
export async function attach(python: (module: string) => PyHandle): Promise<Link> {
  if (typeof python !== 'function') throw mismatch("pythonia's python function", python);
  await (await python('sys')).path.insert(0, join(packageRoot, 'python'));
  forgetters.add(noteDropped);
  return new Link(await python('pmc._pool.pythonia'));
}
