import {
  DtdValidator,
  ParseOption,
  XmlDocument,
  XmlDtd,
  XmlLibError,
  XsdValidator,
  xmlRegisterInputProvider,
} from 'libxml2-wasm';
import * as bindings from 'libxml2-wasm/lib/libxml2.mjs';
import { declarationsOf } from './declarations.mjs';
import type { Declarations, Job, Outcome, Problem } from './jobs.js';

const MAX_PROBLEMS = 100;
const ERROR_LEVEL = 2;
const WITH_DTD = ParseOption.XML_PARSE_DTDLOAD | ParseOption.XML_PARSE_NOENT | ParseOption.XML_PARSE_NO_SYS_CATALOG;
/** The document has already been read under this package's own limits. */
const ANY_SIZE = ParseOption.XML_PARSE_HUGE;

let resources = new Map<string, string>();
let missing: string[] = [];
const unread = new Map<number, Buffer>();
let lastHandle = 0;

// Answers for every name, with nothing for one not supplied, so that libxml2 never looks anywhere else.
xmlRegisterInputProvider({
  match: () => true,
  open(name) {
    const text = resources.get(name) ?? resources.get(`./${name}`) ?? resources.get(name.replaceAll('%20', ' '));
    if (text === undefined) missing.push(name);
    unread.set(++lastHandle, Buffer.from(text ?? ''));
    return lastHandle;
  },
  read(handle, into) {
    const rest = unread.get(handle) ?? Buffer.alloc(0);
    const count = rest.copy(into);
    unread.set(handle, rest.subarray(count));
    return count;
  },
  close: (handle) => unread.delete(handle),
});

// libxml2-wasm works out the path of each error's node, which counts its siblings. So errors past those that are
// reported are given no node.
let errors = 0;
const { XmlErrorStruct } = bindings as unknown as {
  XmlErrorStruct: Record<'node' | 'level', (error: number) => number>;
};
const { node: nodeOf } = XmlErrorStruct;
XmlErrorStruct.node = (error) =>
  XmlErrorStruct.level(error) >= ERROR_LEVEL && errors++ < MAX_PROBLEMS ? nodeOf(error) : 0;

class Failure extends Error {
  constructor(readonly problems: Problem[]) {
    super();
  }
}

/** Runs one step, blaming its errors on `file`, or else on the document. */
function step<T>(file: string | undefined, action: () => T): T {
  errors = 0;
  try {
    return action();
  } catch (error) {
    if (!(error instanceof XmlLibError)) throw error;
    const details = error.details.filter(({ level }) => level >= ERROR_LEVEL).slice(0, MAX_PROBLEMS);
    if (details.length === 0)
      details.push({ message: error.message || 'unreadable text', level: ERROR_LEVEL, line: 0, col: 0 });
    throw new Failure(
      details.map((detail) => ({
        reason: detail.message.trim().replace(/\.$/, ''),
        line: detail.line,
        column: detail.col,
        file: detail.file ?? file,
        xpath: detail.xpath,
      })),
    );
  }
}

function perform(
  { task, text, schema = '' }: Job,
  own: <T extends Disposable>(value: T) => T,
): Declarations | undefined {
  const parse = (option: number) => own(step(undefined, () => XmlDocument.fromBuffer(Buffer.from(text), { option })));
  if (task === 'declarations') return declarationsOf(parse(WITH_DTD));
  if (task === 'doctype') {
    parse(WITH_DTD | ANY_SIZE | ParseOption.XML_PARSE_DTDVALID);
    return undefined;
  }
  const validator = step(`the ${task.toUpperCase()}`, () =>
    task === 'dtd'
      ? own(new DtdValidator(XmlDtd.fromString(schema)))
      : own(XsdValidator.fromDoc(own(XmlDocument.fromString(schema, { option: ParseOption.XML_PARSE_NOENT })))),
  );
  const document = parse(ANY_SIZE);
  step(undefined, () => validator.validate(document));
  return undefined;
}

export function run(job: Job): Outcome {
  resources = job.resources;
  missing = [];
  const owned: Disposable[] = [];
  try {
    const declarations = perform(job, (value) => {
      owned.unshift(value);
      return value;
    });
    return { declarations, problems: [], missing };
  } catch (error) {
    if (error instanceof Failure) return { problems: error.problems, missing };
    throw error;
  } finally {
    for (const value of owned) value[Symbol.dispose]();
    unread.clear();
  }
}
