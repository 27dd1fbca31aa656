import { runtime } from '../installation.js';
import { native } from '../native.js';

type Change = (...texts: string[]) => void;

/** Deno changes the process's variables under no lock that Python's threads could take to read them. */
export function guardEnvironment(): void {
  if (runtime !== 'Deno') return;
  // `process.env` goes through these too.
  const { env } = (globalThis as unknown as { Deno: { env: Record<'set' | 'delete', Change> } }).Deno;
  for (const name of ['set', 'delete'] as const) {
    const change = env[name];
    env[name] = (...texts) => native().withEnvironmentLocked(() => change(...texts));
  }
}
