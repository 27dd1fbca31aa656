import { writeAtomically } from '../../atomic.js';
import { convert, decode, type ValueFormat } from '../../formats/codec.js';
import {
  type FileFormat,
  fileContent,
  formatToWrite,
  isValueFormat,
  readContent,
  writeContent,
} from '../../formats/file-formats.js';
import { withByteItems } from '../../formats/npy-strings.js';
import { isDType } from '../../values/dtype.js';
import { isPlainObject } from '../../values/objects.js';
import { scalar } from '../../values/scalar.js';
import { Tagged } from '../../values/tagged.js';
import { parse, UsageError } from '../command.js';
import { formatOption, type Input, withInput } from '../input.js';

export const help = `Usage: pmc convert IN OUT [--from FORMAT] [--to FORMAT] [--compress]

Converts a stored value. Widths, shared references and types that are not registered stay as they are.
IN and OUT may be - for standard input and output.

  --from FORMAT  BINARY, TEXT, XML, JSON, NPY or NPZ. Detected by default.
  --to FORMAT    By default from OUT's extension, and TEXT for standard output.
  --compress     For NPZ.`;

function formatFor(path: string): FileFormat {
  try {
    return path === '-' ? 'TEXT' : formatToWrite(path);
  } catch (error) {
    throw new UsageError(`${(error as Error).message}; or give --to`);
  }
}

/** A value for .npy or .npz, where a lone number becomes a 0-d array of its own width. */
function arraysIn(bytes: Buffer, from: ValueFormat, to: FileFormat): unknown {
  const sized = (part: unknown): unknown => {
    if (part instanceof Tagged && isDType(part.name)) return scalar(part.name, part.value as never);
    if (typeof part === 'number') return scalar('float64', part);
    return typeof part === 'bigint' ? scalar('int64', part) : withByteItems(part);
  };
  const value = decode(bytes, from, { namesWidthsTo: to === 'NPZ' ? 1 : 0 });
  return isPlainObject(value)
    ? Object.fromEntries(Object.entries(value).map(([name, part]) => [name, sized(part)]))
    : sized(value);
}

async function converted({ bytes, format }: Input, to: FileFormat, compress: boolean | undefined): Promise<Buffer[]> {
  if (isValueFormat(format)) {
    return isValueFormat(to)
      ? fileContent(convert(bytes, format, to))
      : writeContent(arraysIn(bytes, format, to), to, compress);
  }
  return writeContent(await readContent(bytes, format, true), to, compress);
}

export async function run(args: string[]): Promise<number> {
  const options = { from: { type: 'string' }, to: { type: 'string' }, compress: { type: 'boolean' } } as const;
  const { values, positionals } = parse(args, ['IN', 'OUT'], options);
  const [source, target] = positionals;
  const to = values.to === undefined ? formatFor(target) : formatOption(values.to);
  const content = await withInput(source, values.from, (input) => converted(input, to, values.compress));
  if (target === '-') for (const chunk of content) process.stdout.write(chunk);
  else await writeAtomically(target, content);
  return 0;
}
