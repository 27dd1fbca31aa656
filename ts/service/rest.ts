import Negotiator from 'negotiator';
import { decode, serialize } from '../formats/codec.js';
import { checkFor } from '../types/conform.js';
import type { Action } from './action.js';
import { BadFields, clientError, fromClient, HttpError } from './errors.js';
import { type Exchange, parseMediaType, type Reply } from './exchange.js';
import { fromJson, jsonFromPairs, type Pair, parseJson, unrounded } from './json-reader.js';
import { toJson } from './json-writer.js';
import { problemsIn } from './problems.js';
import { EVENTS_TYPE, LINES_TYPE } from './stream.js';
import { MULTIPART_TYPE, pairsInForm, RAW_TYPE, rawParameter, takesFiles } from './uploads.js';

export const JSON_TYPE = 'application/json';
export const BINARY_TYPE = 'application/cbor';

// It holds fields, or JSON that curl was not told the type of, and seldom the bytes that were meant.
const FORM_TYPE = 'application/x-www-form-urlencoded';
const OPENS_OBJECT = /^\s*\{\s*["}]/;

export function restError(error: HttpError): Reply & { body: string } {
  const { status, message, headers } = error;
  const fields = error instanceof BadFields ? error.fields : undefined;
  return { status, headers, type: JSON_TYPE, body: JSON.stringify({ error: message, fields }) };
}

/** Without a preference, the reply is in the request's own format. */
function replyType(exchange: Exchange, action: Action, requestType: string): string {
  const { accept = '*/*' } = exchange.request.headers;
  const own = requestType === BINARY_TYPE ? BINARY_TYPE : JSON_TYPE;
  if (accept === '*/*' || accept === own) return own;
  const streams = action.yields ? [EVENTS_TYPE, LINES_TYPE] : [];
  // A client that says `text/*` has not asked for a stream.
  const named = streams.filter((type) => accept.toLowerCase().includes(type));
  const chosen = new Negotiator(exchange.request).mediaType([own, JSON_TYPE, BINARY_TYPE, ...named]);
  if (chosen) return chosen;
  const offered = [JSON_TYPE, BINARY_TYPE, ...streams].join(' or ');
  throw new HttpError(406, `expected Accept to allow ${offered}, found ${accept}`);
}

/** A raw body may name its own type, such as image/png. */
function bodyType(exchange: Exchange, { params: { fields } }: Action): string {
  const header = exchange.request.headers['content-type'];
  if (header === JSON_TYPE) return header;
  const accepted = [JSON_TYPE, BINARY_TYPE, ...(fields.some(({ type }) => takesFiles(type)) ? [MULTIPART_TYPE] : [])];
  if (!rawParameter(fields)) return exchange.contentType(...accepted).type;
  const type = header === undefined ? RAW_TYPE : parseMediaType(header)?.essence;
  const isRaw = type !== undefined && !accepted.includes(type) && type !== FORM_TYPE;
  return isRaw ? RAW_TYPE : exchange.contentType(...accepted, RAW_TYPE).type;
}

/** Clients send a file with no type or as plain text, but also JSON whose type was forgotten. */
function refuseUntypedJson(exchange: Exchange, body: Buffer): void {
  const header = exchange.request.headers['content-type'];
  const isVague = header === undefined || parseMediaType(header)?.essence === 'text/plain';
  const isNothing = header === undefined && body.length === 0;
  if (isNothing || (isVague && OPENS_OBJECT.test(body.toString('latin1', 0, 1024))))
    exchange.contentType(JSON_TYPE, RAW_TYPE);
}

/** Its parameters, and those of the URL. */
async function readUpload(
  exchange: Exchange,
  { params: { fields } }: Action,
  type: string,
  inUrl: Pair[],
): Promise<unknown> {
  const body = await exchange.body();
  if (!Buffer.isBuffer(body)) throw new Error('expected the bytes of the body, found that a middleware had read them');
  if (type === RAW_TYPE) refuseUntypedJson(exchange, body);
  try {
    const pairs: Pair[] =
      type === RAW_TYPE
        ? [[rawParameter(fields)?.name as string, body]]
        : await pairsInForm(body, exchange.request.headers['content-type'] as string, fields);
    return jsonFromPairs(fields, [...inUrl, ...pairs]);
  } catch (error) {
    throw clientError(error);
  }
}

function parsed(exchange: Exchange, body: unknown, type: string): unknown {
  const maxExpansion = exchange.settings.limits.bodyBytes;
  if (type === BINARY_TYPE) return decode(body as Buffer, 'BINARY', { maxExpansion, isAcyclic: true });
  return Buffer.isBuffer(body) ? parseJson(body) : unrounded(body);
}

function checkedParams({ params }: Action, given: unknown, isJson: boolean): unknown {
  try {
    return checkFor(params)(isJson ? fromJson(params, given) : given);
  } catch (error) {
    throw clientError(error, problemsIn(params, given, isJson));
  }
}

function pairsIn(segments: readonly string[]): [string, string][] {
  if (segments.length % 2)
    throw new HttpError(400, `expected a value after the parameter ${segments.at(-1)}, found none`);
  return segments.flatMap((name, index) => (index % 2 ? [] : [[name, segments[index + 1]] as [string, string]]));
}

/** Returns nothing if the reply was streamed. */
export async function serveRest(exchange: Exchange, actions: ReadonlyMap<string, Action>): Promise<Reply | undefined> {
  const [name, ...segments] = fromClient(() =>
    exchange.path.slice('/rest/'.length).replace(/\/$/, '').split('/').map(decodeURIComponent),
  );
  const action = actions.get(name);
  if (!action) throw new HttpError(404, `expected the name of an action, found ${JSON.stringify(name.slice(0, 100))}`);
  exchange.action = name;
  exchange.allow(...(action.allowsGet ? ['GET', 'POST'] : ['POST']));

  let requestType = JSON_TYPE;
  let given: unknown;
  if (exchange.request.method === 'POST') {
    exchange.refuseOtherSites();
    requestType = bodyType(exchange, action);
    const { query } = exchange;
    if (requestType === RAW_TYPE || requestType === MULTIPART_TYPE) {
      given = await readUpload(exchange, action, requestType, [...pairsIn(segments), ...query]);
    } else if (segments.length > 0 || action.params.fields.some((field) => query.has(field.name))) {
      throw new HttpError(400, 'expected the parameters of a POST in its body, found some in its URL');
    } else {
      const body = await exchange.body();
      given = fromClient(() => parsed(exchange, body, requestType));
    }
  } else {
    given = fromClient(() => jsonFromPairs(action.params.fields, [...pairsIn(segments), ...exchange.query]));
  }
  const type = replyType(exchange, action, requestType);
  if (type === EVENTS_TYPE || type === LINES_TYPE) exchange.streamType = type;
  const result = await action.run(exchange, checkedParams(action, given, requestType !== BINARY_TYPE));
  if (exchange.streamType) return undefined;
  const body = type === JSON_TYPE ? toJson(action.returns, result) : serialize(checkFor(action.returns, true)(result));
  return { type, body, vary: 'Accept' };
}
