// Damages .npy and .npz files for the given number of seconds. Each must give a value or one of our own errors.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { load, NDArray, save } from 'pmc-bridge';
import { temporaryFolder } from '../support/project.mjs';

const file = join(temporaryFolder(), 'data');

async function saved(value, format, compress) {
  await save(file, value, { format, compress });
  return [format, readFileSync(file)];
}

const arrays = { a: new Int16Array(6), b: NDArray.zeros([2, 3], 'complex64') };
const seeds = [await saved(arrays.b, 'NPY'), await saved(arrays, 'NPZ'), await saved(arrays, 'NPZ', true)];

const damaged = fc
  .tuple(
    fc.constantFrom(...seeds),
    fc.array(fc.tuple(fc.nat(600), fc.oneof(fc.nat(255), fc.constant(255))), { maxLength: 6 }),
    fc.nat(1500),
  )
  .map(([[format, seed], edits, length]) => {
    const bytes = Buffer.from(seed);
    for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
    return [format, bytes.subarray(0, length)];
  });

const extent = fc.oneof(fc.nat(3), fc.nat(3), fc.constantFrom(-1, 2 ** 31, 2 ** 53, 1e30, 'None'));
const descr = fc.tuple(
  fc.constantFrom(...'<>|= '),
  fc.constantFrom(...'biufcUSOMV'),
  fc.constantFrom(0, 1, 2, 4, 8, 16, 999999999),
);
const invented = fc
  .tuple(descr, fc.boolean(), fc.array(extent, { maxLength: 4 }), fc.uint8Array({ maxLength: 48 }), fc.nat(4))
  .map(([type, columnMajor, shape, content, version]) => {
    const text = `{'descr': '${type.join('')}', 'fortran_order': ${columnMajor}, 'shape': (${shape.map((n) => `${n},`).join('')})}`;
    const length = version === 1 ? [text.length, 0] : [text.length, 0, 0, 0];
    return [
      'NPY',
      Buffer.concat([
        Buffer.from('\x93NUMPY', 'latin1'),
        Buffer.from([version, 0, ...length]),
        Buffer.from(text),
        content,
      ]),
    ];
  });

let [runs, read] = [0, 0];
const property = fc.asyncProperty(fc.oneof(damaged, invented), async ([format, bytes]) => {
  runs++;
  try {
    writeFileSync(file, bytes);
    await load(file, { format });
    read++;
  } catch (error) {
    assert.match(error.message.replace(`${file}: `, ''), /^expected /);
  }
});
await fc.assert(property, {
  numRuns: Number.MAX_SAFE_INTEGER,
  interruptAfterTimeLimit: 1000 * Number(process.argv[2]),
});
console.log(`${runs} files: ${read} read, the rest refused`);
