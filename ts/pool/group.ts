// The processes that a worker started, which are in the process group that it leads: native/os/worker_process.h.

import { setTimeout as sleep } from 'node:timers/promises';

const POLL_MS = 20;
const POLLS = 50;

function signalled(group: number | undefined, signal: NodeJS.Signals | 0): boolean {
  if (!group || process.platform === 'win32') return false;
  try {
    process.kill(-group, signal);
    return true;
  } catch {
    return false;
  }
}

export function hasSurvivors(leader: number | undefined): boolean {
  return signalled(leader, 0);
}

/** SIGTERM comes first, which multiprocessing's resource tracker outlives for long enough to remove its files. */
export async function endGroup(leader: number | undefined): Promise<void> {
  if (!signalled(leader, 'SIGTERM')) return;
  for (let poll = 0; poll < POLLS; poll++) {
    await sleep(POLL_MS);
    if (!signalled(leader, 0)) return;
  }
  signalled(leader, 'SIGKILL');
}
