import { HEADER_SIZE, Sort } from '../tape/format.js';
import type { Port } from '../tape/port.js';
import { AsyncHandle } from './async-handle.js';
import { Handle } from './handle.js';
import { BRIDGE_LANE, submit } from './jobs.js';
import { Flag, Mode, NO_ARGUMENTS } from './request.js';

/** The tag, attachment, origin and sort. */
const FOREIGN_SIZE = 7;

/** A handle for a Python object in a reply, or a promise for a coroutine. */
export function adoptPythonObject(port: Port, attachment: number, sort: Sort): unknown {
  const { asRefs, sharesFunction, lane } = port.adoption;
  const handle = new Handle(sort === Sort.Callable || sort === Sort.Function, asRefs ? Mode.Ref : Mode.Convert);
  const isWholeReply = port.decoder.position === HEADER_SIZE + FOREIGN_SIZE;
  handle.adopt(port, attachment, sharesFunction && !asRefs && sort === Sort.Function && isWholeReply);
  if (sort === Sort.Coroutine) {
    // A job whose result is a coroutine waits for it.
    const promise = submit(handle, [], NO_ARGUMENTS, Flag.Read, Mode.Convert, { lane: BRIDGE_LANE });
    handle.release();
    return promise;
  }
  return lane > BRIDGE_LANE ? new AsyncHandle(handle, [], { lane }).proxy : handle.proxy;
}
