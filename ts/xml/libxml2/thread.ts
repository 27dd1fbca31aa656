import { type MessagePort, workerData } from 'node:worker_threads';
import type { Job, Reply } from './jobs.js';

const { port, replied } = workerData as { port: MessagePort; replied: Int32Array };

port.on('message', async (job: Job) => {
  let reply: Reply;
  try {
    reply = (await import('./tasks.mjs')).run(job);
  } catch (error) {
    reply = { failure: String(error) };
  }
  port.postMessage(reply);
  Atomics.store(replied, 0, 1);
  Atomics.notify(replied, 0);
});
