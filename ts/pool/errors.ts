function endingOf(exitCode: number | null, signal: NodeJS.Signals | null): string {
  return signal ? `was ended by ${signal}` : exitCode === null ? 'could not start' : `exited with code ${exitCode}`;
}

/** A worker process ended in the middle of a call, or with an object or generator in it. */
export class WorkerExitError extends Error {
  override readonly name = 'WorkerExitError';

  constructor(
    readonly exitCode: number | null,
    readonly signal: NodeJS.Signals | null,
    options?: ErrorOptions & { /** @internal */ lost?: string | undefined },
  ) {
    const loss = options?.lost ? `, and the ${options.lost} that it held is lost` : '';
    super(`The Python worker ${endingOf(exitCode, signal)}${loss}`, options);
  }
}

/** A call was refused, and never ran, because `maxQueue` calls were waiting already. */
export class QueueFullError extends Error {
  override readonly name = 'QueueFullError';

  constructor(readonly maxQueue: number) {
    super(`The pool's workers are busy, and its queue is at its maxQueue of ${maxQueue}`);
  }
}

export function closedError(): Error {
  return new Error('The pool is closed');
}

export function deadlockError(): Error {
  return new Error(
    'This call was made in a callback, and each worker that could run it is waiting for such a callback. ' +
      'Use a larger pool or another one, or make the call after the callback has returned',
  );
}
