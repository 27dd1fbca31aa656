import Negotiator from 'negotiator';
import { decode, serialize } from '../formats/codec.js';
import { checkFor } from '../types/conform.js';
import type { Action } from './action.js';
import { fromClient, HttpError } from './errors.js';
import type { Exchange, Reply } from './exchange.js';
import { fromJson, jsonFromPairs, parseJson, unrounded } from './json-reader.js';
import { toJson } from './json-writer.js';

export const JSON_TYPE = 'application/json';
export const BINARY_TYPE = 'application/cbor';

export function restError({ status, message, headers }: HttpError): Reply {
  return { status, headers, type: JSON_TYPE, body: JSON.stringify({ error: message }) };
}

/** Without a preference, the reply is in the request's own format. */
function replyType(exchange: Exchange, requestType: string): string {
  const { accept = '*/*' } = exchange.request.headers;
  if (accept === '*/*' || accept === requestType) return requestType;
  const chosen = new Negotiator(exchange.request).mediaType([requestType, JSON_TYPE, BINARY_TYPE]);
  if (!chosen) throw new HttpError(406, `expected Accept to allow ${JSON_TYPE} or ${BINARY_TYPE}, found ${accept}`);
  return chosen;
}

function pairsIn(segments: readonly string[]): [string, string][] {
  if (segments.length % 2)
    throw new HttpError(400, `expected a value after the parameter ${segments.at(-1)}, found none`);
  return segments.flatMap((name, index) => (index % 2 ? [] : [[name, segments[index + 1]] as [string, string]]));
}

export async function serveRest(exchange: Exchange, actions: ReadonlyMap<string, Action>): Promise<Reply> {
  const [name, ...segments] = fromClient(() =>
    exchange.path.slice('/rest/'.length).replace(/\/$/, '').split('/').map(decodeURIComponent),
  );
  const action = actions.get(name);
  if (!action) throw new HttpError(404, `expected the name of an action, found ${JSON.stringify(name.slice(0, 100))}`);
  exchange.action = name;
  exchange.allow(...(action.allowsGet ? ['GET', 'POST'] : ['POST']));

  let requestType = JSON_TYPE;
  let read = (): unknown =>
    fromJson(action.params, jsonFromPairs(action.params.fields, [...pairsIn(segments), ...exchange.query]));
  if (exchange.request.method === 'POST') {
    exchange.refuseOtherSites();
    requestType = exchange.contentType(JSON_TYPE, BINARY_TYPE).type;
    const { query } = exchange;
    if (segments.length > 0 || action.params.fields.some((field) => query.has(field.name))) {
      throw new HttpError(400, 'expected the parameters of a POST in its body, found some in its URL');
    }
    const body = await exchange.body();
    const maxExpansion = exchange.settings.limits.bodyBytes;
    read =
      requestType === BINARY_TYPE
        ? () => decode(body as Buffer, 'BINARY', { maxExpansion, isAcyclic: true })
        : () => fromJson(action.params, Buffer.isBuffer(body) ? parseJson(body) : unrounded(body));
  }
  const type = replyType(exchange, requestType);
  const result = await action.run(exchange, read);
  const body = type === JSON_TYPE ? toJson(action.returns, result) : serialize(checkFor(action.returns, true)(result));
  return { type, body, headers: { Vary: 'Accept' } };
}
