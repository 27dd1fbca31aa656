// The way to native/core/container/operations.cc.

import { native } from '../native.js';
import { type ContainerOperation, Word } from '../protocol/index.js';
import { closePort, openPort } from '../tape/port.js';
import { slotOf } from '../tape/slot.js';
import { leaseOf } from './leases.js';

/** Each takes the container first, but for `make` and `vector`. */
interface Operations {
  make(value: unknown): object;
  vector(dtype: string, length: number): object;
  holder(container: object, flags: number): object;
  intern(container: object): object;
  cast(container: object, type: string): object;

  type(container: object): string;
  text(container: object): string;
  value(container: object): unknown;
  eq(container: object, other: object): boolean;
  same(container: object, other: object): boolean;
  hash(container: object): number;
  isInterned(container: object): boolean;
  useCount(container: object): number;
  hasViews(container: object): boolean;
  assign(container: object, value: unknown): null;

  length(container: object): number;
  /** Items, members, or keys and values in turn. */
  entryContainers(container: object): object[];
  put(container: object, key: unknown, value: unknown): null;
  splice(container: object, start: number, count: number, items: unknown[]): unknown[];
  reorder(container: object, order: number[]): null;
  add(container: object, member: unknown): boolean;
  remove(container: object, key: unknown): boolean;
  clear(container: object): boolean;
}

export function operate<Name extends ContainerOperation>(
  name: Name,
  ...args: Parameters<Operations[Name]>
): ReturnType<Operations[Name]> {
  const port = openPort();
  try {
    const encoder = port.encoder.start();
    encoder.string(name);
    for (const argument of args) encoder.write(argument);
    encoder.finish();
    port.header[Word.Count] = args.length;
    if (name === 'value') port.adoption.lease = leaseOf(args[0] as object);
    return port.receive(native().operate(port.id)).read() as ReturnType<Operations[Name]>;
  } finally {
    closePort(port);
  }
}

/** For holders made only to look inside a container, which should not count as its users afterwards. */
export function releasing<T>(holders: object[], use: (holders: object[]) => T): T {
  try {
    return use(holders);
  } finally {
    for (const holder of holders) slotOf(holder)?.release();
  }
}
