import { failure } from './errors.js';

function indexIn(name: string | symbol): number | undefined {
  if (typeof name !== 'string') return undefined;
  if (/^(0|-?[1-9]\d*)$/.test(name)) return Number(name);
  if (!/^(-?\d|:|\[object |slice\(|(true|false),)/.test(name)) return undefined;
  throw failure(
    `expected a whole number as an index, found ${JSON.stringify(name)}. ` +
      // biome-ignore lint/suspicious/noTemplateCurlyInString: it shows a template
      'Use get(i, j) or slice(...), or for any index that numpy takes, py`${array}[...]`',
  );
}

/**
 * The end of a prototype chain, which makes `object[2]` call these functions. It is asked only for names that are
 * missing, so the object's members stay as fast as they were.
 */
export function indexing<T>(
  read: (object: T, index: number) => unknown,
  write: (object: T, index: number, value: unknown) => void,
): object {
  return new Proxy(
    {},
    {
      get(target, name, receiver: T) {
        const index = indexIn(name);
        return index === undefined ? Reflect.get(target, name, receiver) : read(receiver, index);
      },
      set(target, name, value, receiver: T) {
        const index = indexIn(name);
        if (index === undefined) return Reflect.set(target, name, value, receiver);
        write(receiver, index, value);
        return true;
      },
    },
  );
}
