import { join } from 'node:path';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { checkNotBundled, codeFolder } from '../../installation.js';
import { XmlError } from '../error.js';
import type { Job, Outcome, Reply } from './jobs.js';

const DEFAULT_TIMEOUT_MS = 60_000;
/** WebAssembly memory never shrinks, so the thread is not kept after a document this long. */
const KEEP_BELOW_CHARACTERS = 8 << 20;
const NO_ADDRESS_SPACE =
  'DTDs and validation run in WebAssembly, for which Node reserves 10 GB of address space, and this process may not ' +
  'have that much: raise its limit (ulimit -v), or start Node with --disable-wasm-trap-handler';

let thread: { worker: Worker; port: MessagePort; replied: Int32Array } | undefined;

function start(): NonNullable<typeof thread> {
  checkNotBundled();
  const { port1, port2 } = new MessageChannel();
  const replied = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(join(codeFolder, 'libxml2-thread.mjs'), {
    workerData: { port: port2, replied },
    transferList: [port2],
    execArgv: [],
    env: {},
  });
  // A thread that dies shows as a missing reply.
  worker.on('error', () => {}).unref();
  return { worker, port: port1, replied };
}

function stop(): void {
  void thread?.worker.terminate();
  thread?.port.close();
  thread = undefined;
}

/** libxml2-wasm can only be loaded asynchronously, so it lives in a thread that the caller waits for. */
export function runLibxml2(job: Job, timeout = DEFAULT_TIMEOUT_MS): Outcome {
  thread ??= start();
  const { port, replied } = thread;
  Atomics.store(replied, 0, 0);
  port.postMessage(job);
  const deadline = performance.now() + timeout;
  while (Atomics.load(replied, 0) === 0 && performance.now() < deadline) {
    Atomics.wait(replied, 0, 0, deadline - performance.now());
  }
  const answered = Atomics.load(replied, 0) === 1;
  const reply: Reply = answered ? receiveMessageOnPort(port)?.message : { failure: `no answer within ${timeout} ms` };
  if ('failure' in reply || job.text.length > KEEP_BELOW_CHARACTERS) stop();
  if ('failure' in reply && /allocate Wasm memory/.test(reply.failure)) throw new XmlError(NO_ADDRESS_SPACE);
  if ('failure' in reply) throw new XmlError(`libxml2 could not check the document: ${reply.failure}`);
  return reply;
}
