import { writeAtomically } from '../../atomic.js';
import { convert, decode, type Format } from '../../formats/codec.js';
import { asValueFormat, fileContent, formatToWrite, readContent, writeContent } from '../../formats/file-formats.js';
import { isDType } from '../../values/dtype.js';
import { isPlainObject } from '../../values/objects.js';
import { scalar } from '../../values/scalar.js';
import { Tagged } from '../../values/tagged.js';
import { parse, UsageError } from '../command.js';
import { formatOption, withInput } from '../input.js';

export const help = `Usage: pmc convert IN OUT [--from FORMAT] [--to FORMAT] [--compress]

Converts a stored value. Widths, shared references and types that are not registered stay as they are.
IN and OUT may be - for standard input and output.

  --from FORMAT  BINARY, TEXT, XML, JSON, NPY or NPZ. Detected by default.
  --to FORMAT    By default from OUT's extension, and TEXT for standard output.
  --compress     For NPZ.`;

function formatFor(path: string): ReturnType<typeof formatToWrite> {
  try {
    return path === '-' ? 'TEXT' : formatToWrite(path);
  } catch (error) {
    throw new UsageError(`${(error as Error).message}; or give --to`);
  }
}

/** A value for .npy or .npz, where a lone number becomes a 0-d array of its own width. */
function withWidths(bytes: Buffer, format: Format): unknown {
  const sized = (plain: unknown, named: unknown): unknown =>
    named instanceof Tagged && isDType(named.name) ? scalar(named.name, plain as never) : plain;
  const [plain, named] = [false, true].map((namesWidths) => decode(bytes, format, { namesWidths }));
  if (!isPlainObject(plain) || !isPlainObject(named)) return sized(plain, named);
  return Object.fromEntries(Object.keys(plain).map((name) => [name, sized(plain[name], named[name])]));
}

export async function run(args: string[]): Promise<number> {
  const options = { from: { type: 'string' }, to: { type: 'string' }, compress: { type: 'boolean' } } as const;
  const { values, positionals } = parse(args, ['IN', 'OUT'], options);
  const [source, target] = positionals;
  const to = values.to === undefined ? formatFor(target) : formatOption(values.to);
  const content = await withInput(source, values.from, async ({ bytes, format }) => {
    const [read, written] = [asValueFormat(format), asValueFormat(to)];
    if (read && written) return fileContent(convert(bytes, read, written), to);
    return writeContent(read ? withWidths(bytes, read) : await readContent(bytes, format, true), to, values.compress);
  });
  if (target === '-') for (const chunk of content) process.stdout.write(chunk);
  else await writeAtomically(target, content);
  return 0;
}
