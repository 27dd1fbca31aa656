// TypeScript makes frames of a noisy signal and scipy smooths them, in two buffers that every frame uses again.
import assert from 'node:assert';
import { PMC, type PMCC, PMCPool, python } from 'pmc-bridge';

const FRAME = 4096;
const FRAMES = 1000;

const stages = python.import<{ smooth(source: PMCC, target: PMC): number }>(new URL('stages.py', import.meta.url));

const pool = new PMCPool();
for (let count = 0; count < 2; count++) {
  using buffer = PMC.vector('float32', FRAME);
  pool.append(buffer);
}

const addresses = new Set<number>();
let peak = 0;
for (let frame = 0; frame < FRAMES; frame++) {
  using raw = pool.get();
  using smooth = pool.get();
  assert.ok(raw && smooth, 'the last frame gave both buffers back');
  const samples = raw.as('float32[]');
  for (let i = 0; i < FRAME; i++) samples[i] = Math.sin((frame * FRAME + i) / 200) + (i % 2 ? 0.5 : -0.5);
  using input = raw.asConst();
  addresses.add(stages.smooth(input, smooth));
  for (const sample of smooth.as('float32[]')) peak = Math.max(peak, sample);
}

console.log(`${FRAMES} frames, peak ${peak.toFixed(2)} after smoothing, written to ${addresses.size} buffer`);
assert.equal(addresses.size, 1);
