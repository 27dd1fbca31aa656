import { HttpError } from '../../service/errors.js';
import type { LogEntry } from '../../service/settings.js';

/** To standard error, unless it is the client's own mistake. */
export function logFailure(what: string | undefined, error: unknown): void {
  if (!(error instanceof HttpError)) console.error('%s:', what, error);
  else if (error.status >= 500) console.error('%s: %d %s', what, error.status, error.message);
}

export function logger(logsAccess: boolean): (entry: LogEntry) => void {
  return ({ method, url, status, milliseconds, action, error }) => {
    if (logsAccess)
      console.log('%s', `${new Date().toISOString()} ${method} ${url} ${status} ${milliseconds.toFixed(1)} ms`);
    if (error !== undefined) logFailure(action ?? url, error);
  };
}
