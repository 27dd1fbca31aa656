import { native } from '../native.js';
import { Mode, ReplyFlag, RequestFlag, Word } from '../protocol/index.js';
import { closePort, openPort } from '../tape/port.js';
import type { Slot } from '../tape/slot.js';
import type { Holder } from './holder.js';
import { type Scheduling, submit } from './jobs.js';
import { anyThreadWaits, currentWaiting } from './reentry.js';
import { type Labels, readReply, writeRequest } from './request.js';

let seeMemory = (): void => {};

/** Names what runs after a call, every few milliseconds. */
export function watchMemoryWith(watcher: () => void): void {
  seeMemory = watcher;
}

/** Follows `path` from the target and, with RequestFlag.Call, calls what is there. Waits for the GIL. */
export function invoke(
  target: Slot | undefined,
  path: readonly string[],
  args: readonly unknown[],
  flags: number,
  mode: Mode,
  labels?: Labels,
): unknown {
  const port = openPort();
  try {
    writeRequest(port, target, path, args, flags, mode, labels);
    const answer = anyThreadWaits()
      ? native().invoke(port.id, currentWaiting()?.ticket ?? 0)
      : native().invoke(port.id);
    if (answer !== undefined && 'proxy' in answer) return (answer as Holder).crossedAgain().proxy;
    port.receive(answer as ArrayBuffer | undefined);
    if (port.header[Word.Flags] & ReplyFlag.SeeMemory) seeMemory();
    return readReply(port, mode);
  } finally {
    closePort(port);
  }
}

const paths = new Map<string, readonly string[]>();

/** From python/pmc/_bridge/runtime.py: `name`, or `module.name` for a module beside it. */
export function runtimePath(name: string): readonly string[] {
  let path = paths.get(name);
  if (!path) {
    path = name.split('.');
    paths.set(name, path);
  }
  return path;
}

export function callRuntime(name: string, args: readonly unknown[], mode = Mode.Convert, labels: Labels = []): unknown {
  return invoke(undefined, runtimePath(name), args, RequestFlag.Call, mode, labels);
}

export function callRuntimeAsync(
  name: string,
  args: readonly unknown[],
  mode = Mode.Convert,
  scheduling: Scheduling = {},
): Promise<unknown> {
  return submit(undefined, runtimePath(name), args, RequestFlag.Call, mode, scheduling);
}
