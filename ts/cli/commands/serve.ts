import { basename, resolve } from 'node:path';
import type { Exchange } from '../../service/exchange.js';
import { type ActionOptions, type Context, service } from '../../service/index.js';
import type { FieldSpecs, TypeSpec } from '../../types/infer.js';
import { UsageError } from '../command.js';
import { inProcess, inWorkers } from '../serving/backends.js';
import { flagsIn } from '../serving/flags.js';
import { type Described, type DescribedFields, type DescribedRecord, PythonTypes } from '../serving/python-types.js';
import { Runner } from '../serving/runner.js';

export const help = `Usage: pmc serve FILE [OPTIONS]

Serves the public, annotated functions that a Python file defines, over REST and SOAP.

  --port N           8000 by default, and 0 for any free one.
  --host H           127.0.0.1 by default, which only this machine can reach.
  --location URL     The public URL, behind a proxy.
  --get NAME         Allows GET for this function, which should change nothing. May be repeated.
  --workers N        Runs the calls in N worker processes, and not on threads of this one.
  --concurrency N    The most calls at once. With 1, the file is loaded and called on one thread.
  --timeout SECONDS  The time limit of a request, or of each item of a stream. 30 by default.
  --max-body SIZE    The largest request body, such as 64K. 10M by default.
  --max-pending N    The most requests running or waiting. 1024 by default.
  --token-env NAME   Requires the bearer token that this environment variable holds.
  --cors ORIGIN      Lets the pages of this site call, or with * of any site. May be repeated.
  --access-log       Prints a line for each request.
  --hide-errors      Keeps the text of unexpected errors from clients. They are still logged.`;

interface DescribedAction {
  name: string;
  description: string;
  params: DescribedFields;
  returns: Described;
  /** Null unless it is a generator. */
  yields: Described | null;
  isAsync: boolean;
}

interface Description {
  description: string;
  actions: DescribedAction[];
  records: Record<string, DescribedRecord>;
  /** Public functions that lack annotations. */
  skipped: string[];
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
  const { port, host, workers, concurrency, readable, options, ...flags } = flagsIn(args);
  const file = resolve(flags.file);
  const backend = await (workers === undefined ? inProcess(file, concurrency) : inWorkers(file, workers, concurrency));
  const { description, actions, records, skipped } = (await backend.describe()) as Description;
  if (skipped.length > 0) console.error(`Not served, for want of annotations: ${skipped.join(', ')}`);
  if (actions.length === 0) throw new Error(`expected public functions with annotations in ${file}, found none`);
  const unknown = readable.find((name) => !actions.some((action) => action.name === name));
  if (unknown) throw new UsageError(`expected a served function after --get, found ${unknown}`);

  const api = service({
    name: basename(file, '.py').replace(/[^\p{L}\d_.-]|^(?=[\d.-])/gu, '_'),
    description,
    health: backend.isReady,
    ...options,
  });
  const runner = new Runner(backend);
  const types = new PythonTypes(records);
  const hasStandIns = Object.values(records).some((record) => record.isNamed);
  for (const { name, params, returns, yields, description, isAsync } of actions) {
    const declared: ActionOptions<FieldSpecs, TypeSpec> = {
      params: types.fields(params),
      returns: types.of(returns),
      ...(yields !== null && { yields: types.of(yields) }),
      description,
      get: readable.includes(name),
    };
    const handle = runner.handlerFor(name, { isAsync, isGenerator: yields !== null });
    api.action(name, declared, (given, context) =>
      handle(hasStandIns ? types.plain(given) : given, context as Context as Exchange),
    );
  }
  types.readValues();
  const interrupted = untilInterrupted();
  const server = await api.listen(port, host);
  console.log(`Serving ${actions.map((action) => action.name).join(', ')} at ${server.url}/`);
  await interrupted;
  await server.close();
  await runner.close();
  return 0;
}
