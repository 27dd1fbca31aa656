import { checkedOrigin, type Limits, LONGEST_TIMER, type ServiceOptions } from '../../service/settings.js';
import { parse, UsageError, wholeNumber } from '../command.js';
import { logger } from './logs.js';

const UNITS = 'KMG';
const LARGEST_BODY = 2 ** 31 - 1;

export interface Flags {
  file: string;
  port: number;
  host: string | undefined;
  workers: number | undefined;
  concurrency: number | undefined;
  readable: readonly string[];
  options: Omit<ServiceOptions, 'name'>;
}

function millisecondsIn(text: string): number {
  const milliseconds = /^\d*\.?\d+$/.test(text) ? Math.round(1000 * Number(text)) : 0;
  if (milliseconds < 1) throw new UsageError(`expected --timeout in seconds, such as 30 or 0.5, found ${text}`);
  return Math.min(milliseconds, LONGEST_TIMER);
}

function bytesIn(text: string): number {
  const [, digits, unit] = /^(\d+)(?:([KMG])(?:I?B)?)?$/.exec(text.toUpperCase()) ?? [];
  const bytes = Number(digits) * 1024 ** (unit ? UNITS.indexOf(unit) + 1 : 0);
  if (!(bytes >= 1 && bytes <= LARGEST_BODY)) {
    throw new UsageError(`expected --max-body as a size under 2G, such as 5000, 64K or 100M, found ${text}`);
  }
  return bytes;
}

function originIn(text: string): string {
  try {
    return checkedOrigin(text);
  } catch {
    throw new UsageError(`expected --cors with an origin such as https://app.example, or *, found ${text}`);
  }
}

/** The name is not repeated, since a token may have been put there by mistake. */
function tokenIn(variable: string): string {
  const token = process.env[variable]?.trim();
  if (!token) throw new UsageError('expected a token in the environment variable that --token-env names, found none');
  return token;
}

export function flagsIn(args: string[]): Flags {
  const { values, positionals } = parse(args, ['FILE'], {
    port: { type: 'string', default: '8000' },
    host: { type: 'string' },
    location: { type: 'string' },
    get: { type: 'string', multiple: true, default: [] },
    workers: { type: 'string' },
    concurrency: { type: 'string' },
    timeout: { type: 'string' },
    'max-body': { type: 'string' },
    'max-pending': { type: 'string' },
    'token-env': { type: 'string' },
    cors: { type: 'string', multiple: true },
    'access-log': { type: 'boolean', default: false },
    'hide-errors': { type: 'boolean', default: false },
  });
  const count = (name: 'workers' | 'concurrency'): number | undefined =>
    values[name] === undefined ? undefined : wholeNumber(name, values[name], 1, 1024);
  const limits: Partial<Limits> = {};
  if (values.timeout !== undefined) limits.milliseconds = millisecondsIn(values.timeout);
  if (values['max-body'] !== undefined) limits.bodyBytes = bytesIn(values['max-body']);
  if (values['max-pending'] !== undefined) limits.pending = wholeNumber('max-pending', values['max-pending'], 1, 1e6);
  return {
    file: positionals[0],
    port: wholeNumber('port', values.port, 0, 65_535),
    host: values.host,
    workers: count('workers'),
    concurrency: count('concurrency'),
    readable: values.get,
    options: {
      location: values.location,
      limits,
      cors: values.cors?.map(originIn),
      hideErrors: values['hide-errors'],
      log: logger(values['access-log']),
      ...(values['token-env'] !== undefined && { token: tokenIn(values['token-env']) }),
    },
  };
}
