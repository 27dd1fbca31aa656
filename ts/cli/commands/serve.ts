import { basename, resolve } from 'node:path';
import { PythonError } from '../../bridge/errors.js';
import { python } from '../../bridge/index.js';
import { pool } from '../../pool/index.js';
import { HttpError, service } from '../../service/index.js';
import { parse, UsageError, wholeNumber } from '../command.js';
import { type Described, type DescribedFields, type DescribedRecord, PythonTypes } from '../python-types.js';

export const help = `Usage: pmc serve FILE [--port N] [--host H] [--workers N] [--get NAME]... [--location URL]

Serves the public, annotated functions that a Python file defines, over REST and SOAP.

  --port N        8000 by default, and 0 for any free one.
  --host H        127.0.0.1 by default, which only this machine can reach.
  --workers N     Runs the calls in N worker processes, and not on threads of this one.
  --get NAME      Allows GET for this function, which should change nothing.
  --location URL  The public URL, behind a proxy.`;

interface Description {
  description: string;
  actions: { name: string; description: string; params: DescribedFields; returns: Described }[];
  records: Record<string, DescribedRecord>;
  /** Public functions that lack annotations. */
  skipped: string[];
}

/** Calls the functions of python/pmc/_serve. */
interface Runner {
  call(name: string, args: unknown[], signal?: AbortSignal): Promise<unknown>;
  close(): Promise<void>;
}

async function runnerFor(file: string, size: number | undefined): Promise<Runner> {
  if (size === undefined) {
    const module = await python.importAsync('pmc._serve');
    return { call: (name, args, signal) => python.async(module, { signal })[name](...args), close: async () => {} };
  }
  const workers = pool({ size, init: file });
  return {
    call: (name, args, signal) => workers.call(`pmc._serve:${name}`, args, { signal }),
    close: () => workers.close(),
  };
}

function untilInterrupted(): Promise<void> {
  return new Promise((resolve) => {
    // A second signal finds no handler, and ends the process at once.
    const stop = (): void => {
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolve();
    };
    process.on('SIGINT', stop).on('SIGTERM', stop);
  });
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parse(args, ['FILE'], {
    port: { type: 'string', default: '8000' },
    host: { type: 'string' },
    workers: { type: 'string' },
    get: { type: 'string', multiple: true, default: [] },
    location: { type: 'string' },
  });
  const port = wholeNumber('port', values.port, 0, 65_535);
  const file = resolve(positionals[0]);
  const runner = await runnerFor(
    file,
    values.workers === undefined ? undefined : wholeNumber('workers', values.workers, 1, 1024),
  );
  const { description, actions, records, skipped } = (await runner.call('describe', [file])) as Description;
  if (skipped.length > 0) console.error(`Not served, for want of annotations: ${skipped.join(', ')}`);
  if (actions.length === 0) throw new Error(`expected public functions with annotations in ${file}, found none`);
  const readable: readonly string[] = values.get;
  const unknown = readable.find((name) => !actions.some((action) => action.name === name));
  if (unknown) throw new UsageError(`expected a served function after --get, found ${unknown}`);

  const api = service({
    name: basename(file, '.py').replace(/[^\p{L}\d_.-]|^(?=[\d.-])/gu, '_'),
    description,
    location: values.location,
    log: ({ status, action, error }) => status >= 500 && error !== undefined && console.error(`${action}:`, error),
  });
  const types = new PythonTypes(records);
  const hasStandIns = Object.values(records).some((record) => record.isNamed);
  for (const { name, params, returns, description } of actions) {
    const options = {
      params: types.fields(params),
      returns: types.of(returns),
      description,
      get: readable.includes(name),
    };
    api.action(name, options, (given, { signal }) =>
      runner.call('call', [file, name, hasStandIns ? types.plain(given) : given], signal).catch((error) => {
        throw error instanceof PythonError && error.type === 'BadParameter' ? new HttpError(400, error.message) : error;
      }),
    );
  }
  const interrupted = untilInterrupted();
  const server = await api.listen(port, values.host);
  console.log(`Serving ${actions.map((action) => action.name).join(', ')} at ${server.url}/`);
  await interrupted;
  await server.close();
  await runner.close();
  return 0;
}
