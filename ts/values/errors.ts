// Errors that say where in a value they arose. Each level adds a step to the path as the stack unwinds.

export interface PathError extends Error {
  problem: string;
  path: string;
}

const PATH_ENDS = 120;
const LONGEST_QUOTE = 40;

/** As native/core/error.cc shortens it. */
function shortened(path: string): string {
  if (path.length <= 3 * PATH_ENDS) return path;
  const head = Math.max(path.lastIndexOf('.', PATH_ENDS), path.lastIndexOf('[', PATH_ENDS));
  const tail = path.slice(-PATH_ENDS).search(/[.[]/);
  return head < 0 || tail < 0 ? path : `${path.slice(0, head)} ... ${path.slice(tail - PATH_ENDS)}`;
}

export function failure(
  problem: string,
  ErrorClass: new (message: string, options?: ErrorOptions) => Error = TypeError,
  cause?: unknown,
): PathError {
  const error = new ErrorClass(problem, cause === undefined ? undefined : { cause });
  return Object.defineProperties(error, {
    problem: { value: problem, writable: true, configurable: true },
    path: { value: '', writable: true, configurable: true },
  }) as PathError;
}

/** "expected WHAT, found VALUE" */
export function mismatch(expected: string, value: unknown, ErrorClass = TypeError): PathError {
  return failure(`expected ${expected}, found ${describe(value)}`, ErrorClass);
}

export function isPathError(error: unknown): error is PathError {
  return typeof error === 'object' && error !== null && Object.hasOwn(error, 'problem') && Object.hasOwn(error, 'path');
}

/** For what a user's getter, constructor or function threw. */
function wrapped(thrown: unknown): PathError {
  const message = (thrown as Error | undefined)?.message;
  const error = failure(typeof message === 'string' ? message : `${describe(thrown)} was thrown`, Error);
  return Object.defineProperty(error, 'cause', { value: thrown, writable: true, configurable: true });
}

/** Puts a step, as it should be printed, in front of the path. */
export function atStep(thrown: unknown, step: string): PathError {
  const error = isPathError(thrown) ? thrown : wrapped(thrown);
  const before = error.message;
  const stack = error.stack;
  error.path = step + error.path;
  error.message = `${error.problem} at ${shortened(error.path)}`;
  if (typeof stack === 'string') error.stack = stack.replace(before, () => error.message);
  return error;
}

export function atIndex(error: unknown, index: number): PathError {
  return atStep(error, `[${index}]`);
}

export function atField(error: unknown, name: string): PathError {
  return atStep(error, /^[A-Za-z_]\w*$/.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`);
}

/** The value of the `index`th entry of a dict. */
export function atKey(error: unknown, key: unknown, index: number): PathError {
  if (typeof key === 'string') return atField(error, key);
  return atStep(error, Object(key) === key ? `[value ${index}]` : `[${String(key)}]`);
}

function clipped(text: string): string {
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
}

/** For "found ...". */
export function describe(value: unknown): string {
  if (typeof value === 'string') return `the string ${JSON.stringify(clipped(value))}`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : clipped(String(value));
  const name: unknown = Object.getPrototypeOf(value)?.constructor?.name;
  if (typeof name !== 'string' || name === '' || name === 'Object') return 'an object';
  return `${/^[AEIO]/.test(name) ? 'an' : 'a'} ${name}`;
}
