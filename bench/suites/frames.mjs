import { Worker } from 'node:worker_threads';
import { expectSame, faster, inPython, within, workFile } from '../harness/index.mjs';

export const title = 'Frames';
export const order = 8.5;

const [FRAMES, BUFFERS, LENGTH] = [100, 4, 1_000_000];
const WORK = workFile('frame_work.py');

/** `send(number)` puts the number in a free buffer's last sample, and resolves to what the far end read there. */
function flowing(send) {
  return {
    async run() {
      let [next, total] = [0, 0];
      const lane = async () => {
        while (next < FRAMES) {
          const last = await send(next++);
          total += last;
        }
      };
      await Promise.all(Array.from({ length: BUFFERS }, lane));
      return total;
    },
    check: (total) => expectSame(total, (FRAMES * (FRAMES - 1)) / 2),
  };
}

async function framePool(options) {
  const { PMC, PMCPool } = await import('pmc-bridge');
  const frames = new PMCPool();
  while (frames.length < BUFFERS) {
    const member = PMC.vector('float32', LENGTH, options);
    frames.append(member);
    member[Symbol.dispose]();
  }
  return (number) => {
    const frame = frames.get();
    frame.as('float32[]')[LENGTH - 1] = number;
    return frame;
  };
}

/** Posts to a thread, and resolves to its answer. */
function openThread(kind) {
  const worker = new Worker(workFile('frame_thread.mjs'), { workerData: kind });
  const waiting = [];
  worker.on('message', (answer) => waiting.shift()(answer));
  return (message, moved) =>
    new Promise((resolve) => {
      waiting.push(resolve);
      worker.postMessage(message, moved);
    });
}

async function openWorker() {
  const { pool } = await import('pmc-bridge/pool');
  return { lastOf: pool({ size: 1, init: WORK }).import(WORK).last_of };
}

/** Buffers that the program takes and puts back itself. `use` gives the last sample and the buffer. */
function byHand(make, use) {
  const free = Array.from({ length: BUFFERS }, make);
  return flowing(async (number) => {
    const samples = free.pop();
    samples[LENGTH - 1] = number;
    const answer = await use(samples);
    free.push(answer.samples ?? samples);
    return answer.last;
  });
}

const plain = () => new Float32Array(LENGTH);

export const rows = [
  {
    name: 'frames-thread',
    work: '100 frames of 4 MB through a worker thread, in four buffers',
    contenders: {
      async 'pmc-bridge'() {
        const [frameOf, post] = [await framePool(), openThread('container')];
        return flowing(async (number) => (await post(frameOf(number).transfer())).last);
      },
      'ArrayBuffers, moved there and back'() {
        const post = openThread('moved');
        return byHand(plain, (samples) => post(samples, [samples.buffer]));
      },
      copies: () => byHand(plain, openThread('copied')),
    },
    targets: [within(2, 'ArrayBuffers, moved there and back'), faster(10, 'copies')],
  },
  {
    name: 'frames-process',
    work: 'The same through a worker process',
    contenders: {
      async 'pmc-bridge'() {
        const [frameOf, { lastOf }] = [await framePool({ shared: true }), await openWorker()];
        return flowing((number) => {
          const frame = frameOf(number);
          const last = lastOf(frame);
          frame[Symbol.dispose]();
          return last;
        });
      },
      'Python, with multiprocessing.shared_memory': inPython(
        'frame_work.py',
        'with_shared_memory',
        FRAMES,
        BUFFERS,
        LENGTH,
      ),
      async copies() {
        const { lastOf } = await openWorker();
        return byHand(plain, async (samples) => ({ last: await lastOf(samples) }));
      },
    },
    targets: [faster(1, 'Python, with multiprocessing.shared_memory'), faster(10, 'copies')],
  },
];
