// Named arrays in numpy's .npz format.

import { types } from 'node:util';
import { atField, failure, mismatch } from '../values/errors.js';
import { isPlainObject, setOwn } from '../values/objects.js';
import { Scalar } from '../values/scalar.js';
import { loadedNumber, refuseLoadedNumber } from './loaded-numbers.js';
import { readNpy, writeNpy } from './npy.js';
import { isNpy } from './npy-header.js';
import { readZip, writeZip } from './zip.js';

/** A 0-d array is loaded as a plain number. Its dtype is kept here, so that saving the object gives the same arrays. */
const loadedScalars = new WeakMap<object, ReadonlyMap<string, Scalar>>();

/** With `keepsWidths`, a 0-d array stays a Scalar. */
export async function readNpz(bytes: Buffer, keepsWidths: boolean): Promise<Record<string, unknown>> {
  const arrays: Record<string, unknown> = {};
  const scalars = new Map<string, Scalar>();
  for (const [file, content] of await readZip(bytes)) {
    const name = file.replace(/\.npy$/, '');
    try {
      if (Object.hasOwn(arrays, name)) throw failure('expected each array once, found a duplicate');
      // A member that is no array, such as a text file, is given as bytes.
      const array = name !== file || isNpy(content) ? readNpy(content) : Buffer.from(content);
      if (array instanceof Scalar) scalars.set(name, array);
      setOwn(arrays, name, array instanceof Scalar && !keepsWidths ? loadedNumber(array, name) : array);
    } catch (error) {
      throw atField(error, name);
    }
  }
  loadedScalars.set(arrays, scalars);
  return arrays;
}

export function writeNpz(arrays: unknown, compress: boolean): Promise<Buffer[]> {
  if (!isPlainObject(arrays) && !types.isMap(arrays)) throw mismatch('an object of named arrays', arrays);
  const members = new Map<string, Buffer>();
  for (const [name, array] of types.isMap(arrays) ? arrays : Object.entries(arrays)) {
    if (typeof name !== 'string') throw mismatch("a string as an array's name", name);
    const scalar = loadedScalars.get(arrays)?.get(name);
    try {
      const sized = scalar && Object.is(scalar.value, array) ? scalar : array;
      refuseLoadedNumber(sized, name);
      members.set(`${name}.npy`, Buffer.concat(writeNpy(sized)));
    } catch (error) {
      throw atField(error, name);
    }
  }
  return writeZip(members, compress);
}
