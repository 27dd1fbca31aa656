// The worker thread. It chooses a filter for each frame, has a Python process apply it, and hands the frame back.
import assert from 'node:assert';
import { fileURLToPath } from 'node:url';
import { parentPort } from 'node:worker_threads';
import { PMC, register, type TransferredContainer, t } from 'pmc-bridge';
import { pool } from 'pmc-bridge/pool';

class Exposure {
  index = 0;
  noise = 0;
}
register(Exposure, { fields: { index: 'uint32', noise: 'float32' } });

const Frame = t.struct({ raw: 'ndarray', smooth: 'ndarray', exposure: Exposure });

const workers = pool({ size: 1 });
const filters = workers.import(fileURLToPath(new URL('filters.py', import.meta.url)));

/** What the main thread posts: a frame, or null after the last. */
export type Message = TransferredContainer | null;

parentPort?.on('message', async (message: Message) => {
  if (!message) {
    await workers.close();
    return parentPort?.close();
  }
  using frame = PMC.receive(message);
  const { index, noise } = frame.as(Frame).exposure; // read from the C++ struct
  assert.equal(await filters.smooth(frame, noise > 4 ? 16 : 4), index);
  parentPort?.postMessage(frame.transfer());
});
