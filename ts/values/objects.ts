/** Whether this is the prototype of a built-in class of any realm, as under Jest, and not that of a subclass. */
export function isBuiltIn(prototype: object, name: string): boolean {
  const parent = Object.getPrototypeOf(prototype);
  const atRoot = name === 'Object' ? parent === null : parent !== null && Object.getPrototypeOf(parent) === null;
  return atRoot && prototype.constructor?.name === name;
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || isBuiltIn(prototype, 'Object');
}

/** An assignment for which `__proto__` is an ordinary key. */
export function setOwn(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key in Object.prototype) {
    Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
  } else {
    object[key] = value;
  }
}

/** A live view has this method, and crosses as the copy that it returns. */
export const PLAIN = Symbol('pmc.plain');

export function plainOf(value: unknown): unknown {
  const copy = typeof value === 'object' ? (value as { [PLAIN]?: unknown } | null)?.[PLAIN] : undefined;
  return typeof copy === 'function' ? copy.call(value) : value;
}
