import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { register, t } from 'pmc-bridge';
import { HttpError, service } from 'pmc-bridge/service';

export class Item {
  constructor(name, price) {
    Object.assign(this, { name, price });
  }
}

export class Book extends Item {
  pages = 0;
}

register(Item, { name: 'Item', fields: { name: 'string', price: 'float64' } });
register(Book, { name: 'Book', extends: Item, fields: { pages: 'int32' } });

const Size = t.enum('Size', { SMALL: 1, LARGE: 2 });

export function shop(options) {
  const params = { items: t.list(Item), size: t.optional(Size, 1), note: t.optional('string') };
  return service({ name: 'shop', namespace: 'urn:shop', description: 'Sells <things>.', ...options })
    .action(
      'Count',
      {
        params: { id: 'int64', tags: t.list('string') },
        returns: 'int64',
        get: true,
        description: 'Adds the number of tags to an id.',
      },
      ({ id, tags }) => BigInt(id) + BigInt(tags.length),
    )
    .action(
      'Order',
      { params, returns: t.struct({ items: t.list(Item), size: Size, note: t.optional('string') }) },
      (order) => order,
    )
    .action('Halve', { params: { samples: 'float32[]' }, returns: 'float32[]' }, ({ samples }) =>
      samples.map((x) => x / 2),
    )
    .action('Echo', { params: { value: 'any' } }, ({ value }) => value)
    .action('Wrong', { returns: 'int8' }, () => 300)
    .action('Fail', { params: { status: t.optional('int32') } }, ({ status }) => {
      throw status ? new HttpError(status, 'refused') : new Error('broken\0');
    });
}

export function post(url, body, headers) {
  const text = typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body);
  return fetch(url, { method: 'POST', headers: { 'Content-Type': 'application/json', ...headers }, body: text });
}

export async function outcome(request) {
  const response = await request;
  return `${response.status} ${await response.text()}`;
}

/** A POST on a connection of its own, which `destroy` hangs up. */
export function begin(url, body, headers) {
  const options = { method: 'POST', agent: false, headers: { 'Content-Type': 'application/json', ...headers } };
  return request(url, options)
    .on('error', () => {})
    .end(JSON.stringify(body));
}

export async function* linesOf(response) {
  let rest = '';
  for await (const text of response.setEncoding('utf8').on('error', () => {})) {
    const lines = (rest + text).split('\n');
    rest = lines.pop();
    yield* lines;
  }
}

export async function eventually(condition) {
  for (const deadline = Date.now() + 90_000; !(await condition()); await sleep(10)) {
    if (Date.now() > deadline) throw new Error(`This never came true: ${condition}`);
  }
}
