// A C++ addon makes frames, a worker thread routes them, and scipy filters them in another process. All work on the
// same four frames, which are never copied. Build the addon first, in this folder: npx node-gyp rebuild
import assert from 'node:assert';
import { on } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { PMC, PMCPool, prepareAddons } from 'pmc-bridge';
import type { Message } from './router.mjs';

interface Camera {
  newFrame(): PMC;
  capture(frame: PMC): void;
  noiseLeft(frame: PMC): number;
}

const FRAMES = 100;

prepareAddons();
const camera: Camera = createRequire(import.meta.url)('./build/Release/camera.node');

const frames = new PMCPool();
while (frames.length < 4) {
  using frame = camera.newFrame();
  frames.append(frame);
}

const router = new Worker(new URL('router.mjs', import.meta.url));
const post = (message: Message): void => router.postMessage(message);
const answers = on(router, 'message');

let [captured, finished, worst] = [0, 0, 0];
while (finished < FRAMES) {
  // A member is free once every thread and process has let go of it.
  const free = captured < FRAMES ? frames.get() : undefined;
  if (free) {
    camera.capture(free);
    post(free.transfer());
    captured++;
  } else {
    assert.ok(finished < captured, 'each finished frame goes back to the pool');
    const [answer] = (await answers.next()).value;
    using frame = PMC.receive(answer);
    worst = Math.max(worst, camera.noiseLeft(frame));
    finished++;
  }
}
post(null);

console.log(`${finished} frames through ${frames.length} buffers, with noise of at most ${worst.toFixed(3)} left`);
assert.ok(worst < 0.01);
