import { Mode, SharedLane, Sort } from '../protocol/index.js';
import { HEADER_SIZE } from '../tape/medium.js';
import type { Scanner } from '../tape/scanner.js';
import { AsyncHandle } from './async-handle.js';
import { Handle } from './handle.js';
import { submit } from './jobs.js';
import { NO_ARGUMENTS } from './request.js';

/** The tag, attachment, origin and sort. */
const FOREIGN_SIZE = 7;

/** A handle for a Python object in a reply, or a promise for a coroutine. */
export function adoptPythonObject({ port, position }: Scanner, attachment: number, sort: Sort): unknown {
  const { asRefs, sharesFunction, lane } = port.adoption;
  const handle = new Handle(sort === Sort.Callable || sort === Sort.Function, asRefs ? Mode.Ref : Mode.Convert);
  const isWholeReply = position === HEADER_SIZE + FOREIGN_SIZE;
  handle.adopt(port, attachment, sharesFunction && !asRefs && sort === Sort.Function && isWholeReply);
  if (sort === Sort.Coroutine) {
    // A job whose result is a coroutine waits for it.
    const promise = submit(handle, [], NO_ARGUMENTS, 0, Mode.Convert, { lane: SharedLane.Bridge });
    handle.release();
    return promise;
  }
  return lane > SharedLane.Bridge ? new AsyncHandle(handle, [], { lane }).proxy : handle.proxy;
}
