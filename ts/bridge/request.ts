// A request to Python and its reply, on the tape: native/node/invocation.h is the other side.

import { Mode, RequestFlag, Status, Word } from '../protocol/index.js';
import { Keywords } from '../tape/keywords.js';
import type { Port } from '../tape/port.js';
import type { Slot } from '../tape/slot.js';
import { atField, atStep } from '../values/errors.js';
import { errorFor, type Raised, refusal } from './errors.js';

export const NOTHING = Symbol('nothing');
/** The end of an iteration, with what the generator returned. NOTHING stands for an end with None. */
export class Ended {
  constructor(readonly value: unknown) {}
}
export const NO_PATH: readonly string[] = [];
export const NO_ARGUMENTS: readonly unknown[] = [];

/** What errors call the arguments, where they are not the user's own `args`. */
export type Labels = readonly string[] | undefined;

function writeKeywords(port: Port, values: Readonly<Record<string, unknown>>): number {
  const names = Object.keys(values);
  for (const name of names) {
    try {
      port.encoder.string(name);
      port.encoder.write(values[name]);
    } catch (error) {
      throw atStep(atField(error, name), 'kwargs');
    }
  }
  return names.length;
}

/** `target` is undefined for python/pmc/_bridge/runtime.py. */
export function writeRequest(
  port: Port,
  target: Slot | undefined,
  path: readonly string[],
  args: readonly unknown[],
  flags: number,
  mode: Mode,
  labels?: Labels,
): void {
  const encoder = port.encoder.start();
  for (let step = 0; step < path.length; step++) encoder.string(path[step]);
  let count = args.length;
  const last = count > 0 ? args[count - 1] : undefined;
  const keywords = typeof last === 'object' && last instanceof Keywords && !labels ? last : undefined;
  if (keywords) count--;
  for (let index = 0; index < count; index++) {
    try {
      encoder.write(args[index]);
    } catch (error) {
      throw atStep(error, labels?.[index] ?? `args[${index}]`);
    }
  }
  let keywordCount = 0;
  if (keywords?.mapping) {
    encoder.write(keywords.mapping);
    count++;
    flags |= RequestFlag.SpreadsLast;
  } else if (keywords) {
    keywordCount = writeKeywords(port, keywords.values);
  }
  encoder.finish();
  const { header } = port;
  header[Word.Flags] = target ? flags : flags | RequestFlag.OnRuntime;
  header[Word.Operation] = mode;
  header[Word.Id] = target ? target.id : 0;
  header[Word.Count] = count;
  header[Word.PathLength] = path.length;
  header[Word.KeywordCount] = keywordCount;
}

/** The result, NOTHING or an Ended. Throws what the call threw. The port has received the reply. */
export function readReply(port: Port, mode: Mode): unknown {
  const { decoder } = port;
  const status: Status = port.header[Word.Status];
  if (status === Status.Value || status === Status.Ended) {
    port.adoption.asRefs = mode === Mode.Ref || mode === Mode.Keep;
    try {
      return status === Status.Value ? decoder.read() : new Ended(decoder.read());
    } catch (error) {
      throw atStep(error, 'result');
    }
  }
  if (status === Status.Missing) return NOTHING;
  if (status === Status.Raised) throw errorFor(decoder.read() as Raised);
  throw refusal(decoder.read() as string, decoder.read() as string, decoder.read() as number);
}
