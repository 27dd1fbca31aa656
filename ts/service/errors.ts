import { validateHeaderName, validateHeaderValue } from 'node:http';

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

export function messageOf(thrown: unknown): string {
  const { message, type } = Object(thrown) as { message?: unknown; type?: unknown };
  return String(message || type || (Object(thrown) === thrown ? 'the action failed' : thrown));
}

/** Only the message goes to the client, never a stack or a traceback. */
export function asHttpError(thrown: unknown): HttpError {
  return thrown instanceof HttpError ? thrown : new HttpError(500, messageOf(thrown));
}

/** For code that reads a request: whatever it throws is the client's fault. */
export function fromClient<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof HttpError ? error : new HttpError(400, messageOf(error).replace(/ at \.(?=\w)/, ' at '));
  }
}
