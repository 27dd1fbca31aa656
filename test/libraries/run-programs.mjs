// run-programs.mjs FILE OUTPUT: runs each export of FILE, and writes `{ name, result }` or `{ name, error }` as a line of
// JSON. Each line is written at once, so a crash or hang spares the programs before it.
import { appendFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { inspect, types } from 'node:util';
import { Decimal, NDArray, PlainDate } from 'pmc-bridge';

const PATIENCE_MS = 20_000;

const byText = (a, b) => (String(a) < String(b) ? -1 : 1);

/** The value as JSON that keeps every difference but number from bigint, and one kind of array from another. */
function comparable(value, path) {
  const each = (items) => Array.from(items, (item, index) => comparable(item, `${path}[${index}]`));
  if (value === null || typeof value === 'boolean' || typeof value === 'string') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? exactly(value) : { $float: String(value) };
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : { $integer: `${value}` };
  if (value instanceof NDArray) return each(value.toArray());
  if (Buffer.isBuffer(value)) return { $bytes: value.toString('hex') };
  if (value instanceof Decimal) return { $decimal: String(value) };
  if (value instanceof PlainDate) return { $date: String(value) };
  if (Array.isArray(value) || types.isTypedArray(value)) return each(value);
  if (value instanceof Set) return { $set: each([...value].sort(byText)) };
  if (value instanceof Map) return { $entries: each(value) };
  if (value && !types.isProxy(value) && Object.getPrototypeOf(value) === Object.prototype) {
    return { $entries: Object.entries(value).map(([key, item]) => [key, comparable(item, `${path}.${key}`)]) };
  }
  throw new TypeError(`expected plain data at ${path}, found ${inspect(value)}`);
}

/** JSON.stringify drops the sign of zero, which JSON.parse reads. */
const exactly = (number) => (Object.is(number, -0) ? '$-0' : number);

async function outcome(program) {
  let timer;
  const late = new Promise((_, reject) => {
    timer = setTimeout(reject, PATIENCE_MS, new Error(`still pending after ${PATIENCE_MS} ms`));
  });
  try {
    return { result: comparable(await Promise.race([program(), late]), 'result') };
  } catch (error) {
    return { error: error?.stack ?? inspect(error) };
  } finally {
    clearTimeout(timer);
  }
}

const [source, output] = process.argv.slice(2);
for (const [name, program] of Object.entries(await import(pathToFileURL(source)))) {
  const line = JSON.stringify({ name, ...(await outcome(program)) });
  appendFileSync(output, `${line.replaceAll('"$-0"', '-0')}\n`);
}
