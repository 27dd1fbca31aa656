import { kw, type PyHandle, python } from 'pmc-bridge';

const aiosqlite = python.import('aiosqlite');
const asyncio = python.import('asyncio');
const builtins = python.import('builtins');
const abc = python.import('collections.abc');
const contextlib = python.import('contextlib');
const { Enum } = python.import('enum');
const heapq = python.import('heapq');
const json = python.import('json');
const logging = python.import('logging');
const os = python.import('os');
const pathlib = python.import('pathlib');

export function loggingHandler() {
  class Collector extends logging.Handler {
    lines: string[] = [];

    constructor() {
      super(logging.WARNING);
    }

    emit(record: PyHandle) {
      this.lines.push(this.format(record));
    }
  }

  const handler = new Collector();
  handler.setFormatter(new logging.Formatter('%(levelname)s %(message)s'));
  const logger = logging.getLogger('kiln');
  logger.setLevel(logging.DEBUG);
  logger.addHandler(handler);
  logger.info('warming');
  logger.error('%d degrees too hot', 40);
  logger.removeHandler(handler);
  return [handler.lines, logger.handlers.length];
}

export function jsonEncoder() {
  class PathEncoder extends json.JSONEncoder {
    default(value: PyHandle) {
      return value instanceof pathlib.PurePath ? value.as_posix() : super.default(value);
    }
  }

  const text = json.dumps({ to: pathlib.PurePath('a', 'b'), n: 1 }, kw({ cls: PathEncoder, sort_keys: true }));
  try {
    return new PathEncoder().encode(new Set([1]));
  } catch (error) {
    if (!(error instanceof builtins.TypeError)) throw error;
    return [text, (error as Error).message];
  }
}

export function abstractBaseClass() {
  class Squares extends abc.Sequence {
    __len__() {
      return 4;
    }

    __getitem__(index: number) {
      if (index >= 4) throw new builtins.IndexError(index);
      return index * index;
    }
  }

  const squares: PyHandle = new Squares();
  return [[...squares], squares.index(4), [...builtins.reversed(squares)], squares instanceof abc.Sized];
}

export function missingAbstractMethod() {
  class Unfinished extends abc.Sized {}

  try {
    return new Unfinished();
  } catch (error) {
    if (!(error instanceof builtins.TypeError)) throw error;
    return (error as Error).message;
  }
}

export function customException() {
  class OutOfStock extends builtins.LookupError {
    constructor(public item: string) {
      super(`no ${item} left`);
    }
  }

  const take = (item: string) => {
    throw new OutOfStock(item);
  };
  python.with(contextlib.suppress(builtins.LookupError), () => builtins.sorted(['figs'], kw({ key: take })));
  try {
    return builtins.sorted(['plums'], kw({ key: take }));
  } catch (error) {
    if (!(error instanceof OutOfStock)) throw error;
    return [error.item, error.args, error instanceof builtins.LookupError];
  }
}

export function enumMembers() {
  const State = Enum('State', ['WAITING', 'DONE']);
  const labels = new Map([[State.DONE, 'finished']]);
  return [State(2) === State.DONE, State['WAITING'].value, labels.get(State(2)), [...State].map((state) => state.name)];
}

export function environmentVariables() {
  os.environ['KILN_MODE'] = 'slow';
  const seen = os.path.expandvars('$KILN_MODE');
  delete os.environ['KILN_MODE'];
  return [seen, os.getenv('KILN_MODE', 'unset')];
}

export function heapInAList() {
  // heapq takes nothing but a real list.
  const heap = python.ref([5, 1, 4]);
  heapq.heapify(heap);
  heapq.heappush(heap, 2);
  return [heapq.heappop(heap), [...heap]];
}

export function evaluateAnExpression() {
  return builtins.eval('6 * 7');
}

export async function gatherCoroutines() {
  return await asyncio.gather(asyncio.sleep(0.02, 'slow'), asyncio.sleep(0, 'quick'));
}

export async function timeOut() {
  try {
    return await asyncio.wait_for(new asyncio.Event().wait(), 0.01);
  } catch (error) {
    if (!(error instanceof builtins.TimeoutError)) throw error;
    return 'too slow';
  }
}

export async function queryWithAiosqlite() {
  const db = await aiosqlite.connect(':memory:');
  try {
    await db.execute('create table seeds (name text)');
    await db.executemany('insert into seeds values (?)', [['dill'], ['kale']]);
    const cursor = await db.execute('select name from seeds');
    return await cursor.fetchall();
  } finally {
    await db.close();
  }
}

export async function iterateWithAiosqlite() {
  return python.with(aiosqlite.connect(':memory:'), async (db: PyHandle) => {
    db.row_factory = aiosqlite.Row;
    return python.with(db.execute('select 1 as n union select 2'), async (cursor: PyHandle) => {
      const numbers = [];
      for await (const row of cursor) numbers.push(row['n']);
      return numbers;
    });
  });
}
