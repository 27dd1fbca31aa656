// Who may call: the bearer token, and pages of other sites.

import { createHash, timingSafeEqual } from 'node:crypto';
import { HttpError } from './errors.js';
import type { Exchange } from './exchange.js';

const PREFLIGHT_SECONDS = '600';

const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest();

/** The check takes the same time however much of a guess is right. */
export function tokenCheck(token: string): (exchange: Exchange) => void {
  const expected = digestOf(token);
  return ({ request }) => {
    const [, given] = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '') ?? [];
    if (given === undefined) throw new HttpError(401, 'expected the header Authorization: Bearer TOKEN, found none');
    if (timingSafeEqual(digestOf(given), expected)) return;
    throw new HttpError(401, "expected this service's token, found another", {
      'WWW-Authenticate': 'Bearer error="invalid_token"',
    });
  };
}

/** Lets a page of one of these sites read the reply. Returns true if the request was only a browser asking for that. */
export function applyCors(exchange: Exchange, sites: readonly string[]): boolean {
  const { request, response } = exchange;
  const { origin, 'access-control-request-method': method, 'access-control-request-headers': names } = request.headers;
  exchange.varyBy('Origin');
  if (origin === undefined) return false;
  const isPreflight = request.method === 'OPTIONS' && method !== undefined;
  if (!sites.includes(origin) && !sites.includes('*')) {
    if (isPreflight) throw new HttpError(403, "expected a page of one of this service's CORS origins, found another");
    return false;
  }
  response.setHeader('Access-Control-Allow-Origin', sites.includes(origin) ? origin : '*');
  response.setHeader('Access-Control-Expose-Headers', '*');
  if (!isPreflight) return false;
  response.setHeader('Access-Control-Allow-Methods', 'GET, HEAD, POST');
  response.setHeader('Access-Control-Max-Age', PREFLIGHT_SECONDS);
  if (names) response.setHeader('Access-Control-Allow-Headers', names);
  return true;
}
