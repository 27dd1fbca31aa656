// Registered types on the tape, in both directions.

import { failure } from '../values/errors.js';
import type { Announce, Decoder } from './decoder.js';
import type { Encoder } from './encoder.js';
import type { Shape } from './shapes.js';

/** False if the value is of no registered type. */
export function writeNamed(_encoder: Encoder, _value: object, _prototype: object): boolean {
  return false;
}

/** The decoder is at the arguments: `positional` of them, then one for each key of `shape`. */
export function readNamed(
  _decoder: Decoder,
  name: string,
  _version: number,
  _positional: number,
  _shape: Shape,
  _announce: Announce | undefined,
): unknown {
  throw failure(`expected a built-in type, found ${name}`);
}
