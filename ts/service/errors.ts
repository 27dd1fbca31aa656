import { validateHeaderName, validateHeaderValue } from 'node:http';
import { PythonError } from '../bridge/errors.js';
import { isPathError } from '../values/errors.js';

/** Throw one from an action or a hook to choose the status. Over SOAP, one below 500 is a Client fault. */
export class HttpError extends Error {
  override readonly name = 'HttpError';

  constructor(
    readonly status: number,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(message);
    if (!Number.isInteger(status) || status < 400 || status > 599) {
      throw new RangeError(`expected an error status from 400 to 599, found ${status}`);
    }
    for (const [name, value] of Object.entries(headers)) {
      validateHeaderName(name);
      validateHeaderValue(name, value);
    }
  }
}

export interface FieldProblem {
  /** Such as `items[0].price`. */
  path: string;
  message: string;
}

/** A request with wrong parameters. The message is of the first. */
export class BadFields extends HttpError {
  constructor(
    message: string,
    readonly fields: readonly FieldProblem[],
  ) {
    super(400, message);
  }
}

/** The reason with which a request is aborted. */
export class HungUp extends Error {
  constructor() {
    super('The client hung up');
  }
}

export function messageOf(thrown: unknown): string {
  const { message, type } = Object(thrown) as { message?: unknown; type?: unknown };
  return String(message || type || (Object(thrown) === thrown ? 'the action failed' : thrown));
}

/** Python's `pmc.HttpError` becomes ours. Anything else stays as it is. */
export function fromPython(thrown: unknown): unknown {
  if (!(thrown instanceof PythonError) || typeof thrown.attributes.pmc_reply !== 'string') return thrown;
  const { headers, fields } = JSON.parse(thrown.attributes.pmc_reply);
  try {
    const { status, message } = thrown.attributes;
    return fields ? new BadFields(String(message), fields) : new HttpError(Number(status), String(message), headers);
  } catch (badHeader) {
    return badHeader;
  }
}

/** Only the message goes to the client, never a stack or a traceback. */
export function asHttpError(thrown: unknown, hidesText = false): HttpError {
  return thrown instanceof HttpError ? thrown : new HttpError(500, hidesText ? 'internal error' : messageOf(thrown));
}

/** What reading a request throws is the client's fault. `fields` are all that are wrong, if that is known. */
export function clientError(thrown: unknown, fields: readonly FieldProblem[] = []): HttpError {
  if (thrown instanceof HttpError) return thrown;
  const message = messageOf(thrown).replace(/ at \.(?=\w)/, ' at ');
  if (!isPathError(thrown) || !thrown.path) return new HttpError(400, message);
  const own = { path: thrown.path.replace(/^\./, ''), message: thrown.problem };
  return new BadFields(message, fields.some(({ path }) => path === own.path) ? fields : [own, ...fields]);
}

export function fromClient<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw clientError(error);
  }
}
