// A full garbage collection in Bun and Deno, where Node-API cannot bring one about.

let collect: (() => void) | undefined;

function findCollector(): () => void {
  const { Bun, gc } = globalThis as { Bun?: { gc(waits: boolean): void }; gc?: () => void };
  if (Bun) return () => Bun.gc(true);
  if (gc) return gc;
  // The flag gives the function to contexts that are made while it is set.
  const { setFlagsFromString }: typeof import('node:v8') = require('node:v8');
  const { runInNewContext }: typeof import('node:vm') = require('node:vm');
  setFlagsFromString('--expose-gc');
  const found: (() => void) | undefined = runInNewContext('globalThis.gc');
  setFlagsFromString('--no-expose-gc');
  return found ?? (() => {});
}

export function collectInFull(): void {
  collect ??= findCollector();
  collect();
}
