import { Mode, SharedLane, Sharing, Trait } from '../protocol/index.js';
import type { Scanner } from '../tape/scanner.js';
import { asyncView } from './async-handle.js';
import { startCoroutine } from './coroutines.js';
import { DerivedHandle } from './derived-handle.js';
import { formatTracebacksWith } from './errors.js';
import { Handle } from './handle.js';
import { callRuntime } from './invoke.js';

formatTracebacksWith((exception, depth) => callRuntime('errors.traceback_of', [exception, depth]) as string);

/** A handle for a Python object in a reply, or a promise for a coroutine. */
export function adoptPythonObject({ port }: Scanner, attachment: number, traits: number): unknown {
  const { asRefs, lane } = port.adoption;
  if (traits & Trait.Coroutine) return startCoroutine(new Handle(traits, Mode.Convert).adopt(port, attachment));
  const fresh = asRefs
    ? new Handle(traits, Mode.Ref)
    : new (traits & Trait.Derived ? DerivedHandle : Handle)(traits, Mode.Convert);
  const handle = fresh.adopt(port, attachment, asRefs ? Sharing.Ref : Sharing.Converting);
  return lane > SharedLane.Bridge ? asyncView(handle, { lane }) : handle.proxy;
}
