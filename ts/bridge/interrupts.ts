// Ctrl+C during a synchronous call: native/node/interrupts.h is the other side.

import { native } from '../native.js';

const SIGINT_NUMBER = 2;

/** Before the call throws, because an uncaught error would end the process without them. */
function runListeners(): void {
  try {
    (process as NodeJS.EventEmitter).emit('SIGINT', 'SIGINT', SIGINT_NUMBER);
  } catch (error) {
    process.nextTick(() => {
      throw error;
    });
  }
}

export function interruptLongCalls(): void {
  const hasListeners = (): boolean => process.listenerCount('SIGINT') > 0;
  if (hasListeners()) native().onInterrupt(runListeners);
  // Node's own listeners for these two come first, and have set the system's handler.
  process.on('newListener', (event: unknown) => {
    if (event === 'SIGINT' && !hasListeners()) native().onInterrupt(runListeners);
  });
  process.on('removeListener', (event: unknown) => {
    if (event === 'SIGINT' && !hasListeners()) native().onInterrupt(undefined);
  });
}
