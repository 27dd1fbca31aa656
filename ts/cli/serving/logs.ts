import { format } from 'node:util';
import { HttpError } from '../../service/errors.js';
import type { LogEntry } from '../../service/settings.js';

const CONTROLS = /(?![\n\t])[\p{Cc}\u2028\u2029]/gu;

/** An error may quote a client, whose text must neither begin an entry of its own nor command a terminal. */
function asEntry(parts: unknown[]): string {
  return parts
    .map((part) => format(part))
    .join(' ')
    .replace(CONTROLS, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .replace(/\n(?! )/g, '\n  ');
}

export function printError(...parts: unknown[]): void {
  console.error(asEntry(parts));
}

/** To standard error, unless it is the client's own mistake. */
export function logFailure(what: string | undefined, error: unknown): void {
  if (!(error instanceof HttpError)) printError(`${what}:`, error);
  else if (error.status >= 500) printError(`${what}:`, error.status, error.message);
}

export function logger(logsAccess: boolean): (entry: LogEntry) => void {
  return ({ method, url, status, milliseconds, action, error }) => {
    if (logsAccess)
      console.log(asEntry([new Date().toISOString(), method, url, status, milliseconds.toFixed(1), 'ms']));
    if (error !== undefined) logFailure(action ?? url, error);
  };
}
