import assert from 'node:assert/strict';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pmc } from '../support/command.mjs';
import { project, runFile } from '../support/project.mjs';

const MODEL = readFileSync(new URL('model.py', import.meta.url), 'utf8');

const USES = `
import assert from 'node:assert';
import { kw, type NDArray, PlainDate, python } from 'pmc-bridge';
import { pool } from 'pmc-bridge/pool';
import type { Module, Tree } from './types.mjs';

const model = python.import<Module>('./model.py');
const sum: number | bigint = model.add(1, kw({ b: 2n }));
const scaled: Float32Array | NDArray<'float32'> = model.scale(new Float32Array([1]), kw({ factor: 2, mode: 'exact' }));
const tree: Tree = model.graft(new model.Tree('leaf', kw({ colour: model.Colour.BLUE })), new PlainDate(2024, 1, 2));
const colour: 'RED' | 'BLUE' = tree.children[0].colour.name;
const [low, high]: readonly [number, number] = model.span([1, 2], { name: 'n' });
const words: string[] = [model.twice('a'), await python.async(model).twice('b'), model.apply((x) => x.toFixed(), 1)];
for await (const tick of model.ticks()) words.push(tick);
const fetched: Record<string, number> = await model.fetch('k');
const workers = pool({ size: 1 });
const remote: number = await workers.import<Module>('./model.py').twice(2);
await workers.close();
assert.deepEqual(
  [sum, scaled, colour, tree.size(), low + high + model.span([5]).high, [...model.count(2)], words, Object.keys(fetched), remote, model.LIMIT],
  [3, new Float32Array([2]), 'BLUE', 2, 8, [0, 1], ['aa', 'bb', '1', 'tick'], ['k'], 4, 3],
);

export async function wrong(): Promise<unknown[]> {
  // @ts-expect-error
  const rounded: string = await python.async(model).add(1);
  return [
    rounded,
    // @ts-expect-error
    model.add('1'),
    // @ts-expect-error
    model.add(),
    // @ts-expect-error
    model.add(1, kw({ a: 1 })),
    // @ts-expect-error
    model.scale(new Float32Array(1), 2),
    // @ts-expect-error
    model.scale(new Float64Array(1), kw({ factor: 2 })),
    // @ts-expect-error
    model.scale(new Float32Array(1), kw({ factor: 2, mode: 'slow' })),
    // @ts-expect-error
    model.scale(new Float32Array(1), kw({ factor: 2, mod: 'fast' })),
    // @ts-expect-error
    model.graft({ label: 'leaf' }),
    // @ts-expect-error
    model.span([1], { retries: 1 }),
    // @ts-expect-error
    model.twice(null),
    // @ts-expect-error
    model._private,
    // @ts-expect-error
    model.join,
    // @ts-expect-error
    workers.import<Module>('./model.py').add('1'),
  ];
}`;

describe('pmc stubs', () => {
  it('gives types that compile for right uses and not for wrong ones, and that are true', async () => {
    const cwd = project({ 'model.py': `${MODEL}\nprint("noise")`, 'uses.mts': USES });
    assert.equal(pmc(['stubs', 'model.py', '-o', 'types.mts'], { cwd }).stderr, '');
    assert.match(readFileSync(join(cwd, 'types.mts'), 'utf8'), /\/\*\* Adds <b>two<\/b> integers\. \*\/\n {2}add\(a: /);
    await runFile(cwd, 'uses.mts');
  });

  it('still takes the file that release 0.1.0 wrote, and the program that compiled against it', async () => {
    const released = readFileSync(new URL('model-0.1.0.d.mts.txt', import.meta.url), 'utf8');
    const untypedRef = 'python.ref(model).span([1, 2]).index(2).toFixed();';
    await runFile(project({ 'model.py': MODEL, 'types.d.mts': released, 'uses.mts': USES + untypedRef }), 'uses.mts');
  });

  it('declares classes whole, and any names', async () => {
    const model = `
import contextlib, dataclasses, enum, functools, typing
class Side(enum.Enum):
    LEFT = 1
@dataclasses.dataclass
class Box:
    LIMIT = 3
    size: float
    tags: frozenset = frozenset("abcdefgh")
    def __getitem__(self, index): return index
def mix(α: float, β: float, new: float = 0, new_: float = 0) -> float: return α + β
one = functools.partial(mix, 0, 1)
@contextlib.contextmanager
def opened() -> typing.Iterator[int]: yield 1`;
    const uses = `import { python } from 'pmc-bridge';
      import type { Module } from './types.mjs';
      const m = python.import<Module>('./model.py');
      const box = await new (python.async(m).Box)(1);
      console.log([m.Box.LIMIT, box[2], [...m.Side][0].name, m.one(), python.with(m.opened(), String)].join());`;
    const cwd = project({ 'model.py': model, 'uses.mts': uses });
    pmc(['stubs', 'model.py', '-o', 'types.mts'], { cwd });
    assert.equal(pmc(['stubs', 'model.py', '-o', 'types.mts', '--check'], { cwd }).status, 0);
    assert.equal(await runFile(cwd, 'uses.mts'), '3,2,LEFT,1,1\n');
  });

  it('compiles under strict for real libraries', async () => {
    const modules = ['statistics', 'json', 'numpy.linalg', 'scipy.signal', 'collections', 'math', 'random', 'asyncio'];
    const imports = modules.map((name, index) => `export type { Module as M${index} } from './${name}.mjs';\n`);
    const uses = `import { kw, python } from 'pmc-bridge';
      import type { Module as Json } from './json.mjs';
      import type { Module as Random } from './random.mjs';
      const one: unknown = [python.import<Random>('random').randint(1, 1)];
      console.log(python.import<Json>('json').dumps(one, kw({ indent: 0 })));`;
    const cwd = project({ 'all.mts': imports.join('') + uses });
    for (const name of modules) assert.equal(pmc(['stubs', name, '-o', `${name}.mts`], { cwd }).stderr, '');
    assert.equal(await runFile(cwd, 'all.mts'), '[\n1\n]\n');

    // The files turn checking off for the sake of overrides and index signatures, which must hide nothing else.
    for (const file of modules.map((name) => join(cwd, `${name}.mts`)))
      writeFileSync(file, readFileSync(file, 'utf8').replace('@ts-nocheck', ''));
    const report = await runFile(cwd, 'all.mts').catch((error) => error.message);
    assert.doesNotMatch(report, /error TS(?!2430|2320|2411|2413)/);
  });

  it('fails with --check when the file is stale, and when the module cannot load', () => {
    const cwd = project({ 'model.py': MODEL, 'broken.py': '1 / 0' });
    const check = () => pmc(['stubs', 'model.py', '-o', 'model.d.ts', '--check'], { cwd }).status;
    const missing = check();
    pmc(['stubs', 'model.py', '-o', 'model.d.ts'], { cwd });
    const fresh = check();
    appendFileSync(join(cwd, 'model.py'), '\ndef more(): ...');
    assert.deepEqual([missing, fresh, check()], [1, 0, 1]);
    assert.match(pmc(['stubs', 'broken.py'], { cwd }).stderr, /cannot import broken\.py[\s\S]*ZeroDivisionError/);
  });
});
