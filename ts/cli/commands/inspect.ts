import { decode } from '../../formats/codec.js';
import { isValueFormat, readContent } from '../../formats/file-formats.js';
import { MAX_DEPTH } from '../../protocol/index.js';
import { parseXml } from '../../xml/index.js';
import { rootNameOf } from '../../xml/reader/root-name.js';
import { parse, UsageError, wholeNumber } from '../command.js';
import { type Input, withInput } from '../input.js';
import { type Branch, treeLines } from '../tree.js';
import { valueTree } from '../value-tree.js';
import { xmlTree } from '../xml-tree.js';

export const help = `Usage: pmc inspect FILE [--depth N] [--items N] [--xpath EXPRESSION] [--format FORMAT]

Shows a stored value, a .npy or .npz file, or any XML file as a tree with types, shapes and previews.
FILE may be - for standard input.

  --depth N           The levels to show. 12 by default.
  --items N           The most to show of each collection. 50 by default.
  --xpath EXPRESSION  For XML: shows only what this XPath 1.0 expression selects.
  --format FORMAT     BINARY, TEXT, XML, JSON, NPY or NPZ. Detected by default.`;

async function branchesOf({ bytes, format }: Input, xpath: string | undefined): Promise<Branch[]> {
  if (xpath !== undefined && format !== 'XML') throw new UsageError(`expected XML for --xpath, found ${format}`);
  if (format === 'XML' && (xpath !== undefined || rootNameOf(bytes) !== 'pmc')) {
    const document = parseXml(bytes, { maxDepth: MAX_DEPTH + 2 });
    const found = xpath === undefined ? [document] : document.evaluate(xpath);
    return Array.isArray(found) ? found.map(xmlTree) : [{ label: String(found) }];
  }
  if (isValueFormat(format)) return [valueTree(decode(bytes, format, { namesWidthsTo: MAX_DEPTH }))];
  return [valueTree(await readContent(bytes, format, true))];
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parse(args, ['FILE'], {
    depth: { type: 'string', default: '12' },
    items: { type: 'string', default: '50' },
    xpath: { type: 'string' },
    format: { type: 'string' },
  });
  const limits = {
    depth: wholeNumber('depth', values.depth, 0, 1024),
    items: wholeNumber('items', values.items, 1, 2 ** 31),
  };
  const branches = await withInput(positionals[0], values.format, (input) => branchesOf(input, values.xpath));
  for (const branch of branches) console.log([...treeLines(branch, limits)].join('\n'));
  return 0;
}
