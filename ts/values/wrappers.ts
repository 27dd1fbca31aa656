// Functions that stand in for another. Python is told the parameters of the one inside.

export type AnyFunction = (...args: never[]) => unknown;

const inner = new WeakMap<object, AnyFunction>();

export function wrapping<F extends object>(wrapper: F, wrapped: AnyFunction): F {
  inner.set(wrapper, wrapped);
  return wrapper;
}

export function innermost(candidate: AnyFunction): AnyFunction {
  const wrapped = inner.get(candidate);
  return wrapped ? innermost(wrapped) : candidate;
}

export function isAsyncFunction(candidate: object): boolean {
  return (candidate as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction';
}
