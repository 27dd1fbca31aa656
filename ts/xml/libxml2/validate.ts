import { resourceText, type XmlSource } from '../decode.js';
import { quote, XmlError, type XmlProblem } from '../error.js';
import type { TreeDocument, TreeElement, TreeParent } from '../traverse/structure.js';
import { isElement } from '../traverse/walk.js';
import { runLibxml2 } from './client.js';
import type { Job, Problem } from './jobs.js';

/** The content of files, by the name or URL that refers to them. */
export type XmlResources = Readonly<Record<string, XmlSource>> | ReadonlyMap<string, XmlSource>;

export interface Schemas<Document> {
  /** The text of an XML Schema. */
  xsd?: XmlSource | Document | undefined;
  /** The text of a DTD. */
  dtd?: XmlSource | undefined;
  /** The content of files that the document or its schema names. Nothing else is ever opened. */
  resources?: XmlResources | undefined;
  /** How many milliseconds validation may take. The default is a minute. */
  timeout?: number | undefined;
}

export function resourceTexts(resources: XmlResources = {}): Map<string, string> {
  const entries: [string, XmlSource][] = resources instanceof Map ? [...resources] : Object.entries(resources);
  return new Map(entries.map(([name, source]) => [name, resourceText(source, `the resource ${quote(name)}`)]));
}

function childAt(holder: TreeParent, name: string, position: number): TreeElement | undefined {
  let count = 0;
  for (let child = holder.firstChild; child; child = child.next) {
    if (!isElement(child)) continue;
    const isNamed = name === '*' || (child.name === name && (child.prefix || !child.namespace));
    if (isNamed && ++count === position) return child;
  }
  return undefined;
}

/** Follows a path as libxml2 writes it, where `*` stands for an element in a default namespace. */
function elementAt(document: TreeDocument, xpath: string): TreeElement | undefined {
  let found: TreeElement | undefined;
  for (const step of xpath.split('/').slice(1)) {
    const [name, position = '1'] = step.split(/[[\]]/);
    const next = childAt(found ?? document, name, Number(position));
    if (!next) break;
    found = next;
  }
  return found;
}

/** libxml2 saw the tree printed afresh, so its line numbers are replaced by those of the source. */
function locate(document: TreeDocument, { reason, file, line, xpath }: Problem): XmlProblem {
  if (file) return { reason: `${reason} in ${file}`, line: line || undefined };
  const element = xpath ? elementAt(document, xpath) : undefined;
  return { reason, line: element?.line, path: element?.path };
}

export function validate(
  document: TreeDocument & { resources: XmlResources | undefined },
  schemas: Schemas<TreeDocument>,
): void {
  const { xsd, dtd, timeout } = schemas;
  if (typeof schemas !== 'object' || ArrayBuffer.isView(schemas) || 'kind' in schemas) {
    throw new TypeError('expected the schema as { xsd } or { dtd }');
  }
  const resources = new Map([...resourceTexts(document.resources), ...resourceTexts(schemas.resources)]);
  const check = (task: Job['task'], text: string, schema?: string) => {
    const { problems, missing } = runLibxml2({ task, text, schema, resources }, timeout);
    if (missing[0] !== undefined) {
      throw new XmlError(`validation needs ${quote(missing[0])}, which is not opened: supply it in "resources"`);
    }
    const [first, ...others] = problems.map((problem) => locate(document, problem));
    if (first) throw new XmlError(first.reason, first, { others });
  };
  if (dtd !== undefined) check('dtd', document.root.toString(), resourceText(dtd, 'the DTD'));
  if (xsd !== undefined) {
    const isDocument = typeof xsd === 'object' && xsd !== null && 'kind' in xsd;
    check('xsd', document.root.toString(), resourceText(isDocument ? xsd.toString() : xsd, 'the XSD'));
  }
  if (xsd !== undefined || dtd !== undefined) return;
  if (!document.doctype) throw new XmlError('the document has no DOCTYPE to validate against: pass { xsd } or { dtd }');
  check('doctype', document.toString());
}
