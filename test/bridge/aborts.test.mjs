// Where an abort may land.
import { runScenario } from '../support/scenario.mjs';

const PYTHON = `
import importlib, time
import pmc
log = []
def load(name):
    try:
        importlib.import_module(name)
        while True: pass
    except pmc.Aborted:
        log.append('interrupted')
        raise
async def load_later(name): load(name)
def total(array): return float(array.sum())
def chatter():
    try:
        log.clear()
        while True: print(end=' ', flush=True)
    except pmc.Aborted:
        log.append('interrupted')
`;

const SLOW_MODULE = `
import builtins, time
builtins.importing()
until = time.monotonic() + 0.25
while time.monotonic() < until: pass
builtins.importing()
whole = True
`;

const run = (source, files) =>
  runScenario(
    PYTHON,
    `const within = (ms) => python.async(py, { signal: AbortSignal.timeout(ms) });
    const interruptions = async (count) => { while (py.log.length < count) await sleep(5); };
    ${source}`,
    files,
  );

describe('an abort', () => {
  it('waits for an import to end, and then interrupts', () =>
    run(
      `for (const [index, name] of ['load', 'load_later'].entries()) {
        const controller = new AbortController();
        python.import('builtins').importing = () => controller.abort();
        await assert.rejects(python.async(py, { signal: controller.signal })[name]('slow_' + name), { name: 'AbortError' });
        await interruptions(index + 1);
        assert.equal(python.eval('__import__("sys").modules[name].whole', { name: 'slow_' + name }), true);
      }`,
      { 'slow_load.py': SLOW_MODULE, 'slow_load_later.py': SLOW_MODULE },
    ));

  it('does not break numpy, which the first call with an array imports', async () => {
    for (const ms of [5, 20, 40, 60]) {
      await run(`
        await within(${ms}).total(new Float64Array(4)).catch(() => {});
        assert.equal(await python.async(py).total(new Float64Array(4).fill(2)), 8);`);
    }
  });

  it("never lands in the bridge's own code", () =>
    run(`
      const module = python.exec(\`
        import dataclasses, dis, pmc, traceback
        places = []
        @dataclasses.dataclass
        class Point:
            x: int
        pmc.register(Point, 'aborts.Point')
        def convert(started):
            try:
                started()
                while True:
                    pmc.deserialize(pmc.serialize(Point(1)))
                    pmc.PMC.make([1, 2])
            except pmc.Aborted as aborted:
                frames = [frame for frame, _ in traceback.walk_tb(aborted.__traceback__)]
                # Python 3.13 may raise it on entering the next function, before that has done anything.
                if dis.opname[frames[-1].f_code.co_code[frames[-1].f_lasti]] == 'RESUME': frames.pop()
                places.append(frames[-1].f_globals['__name__'])
      \`);
      for (let i = 0; i < 8; i++) {
        const controller = new AbortController();
        const call = python.async(module, { signal: controller.signal }).convert(() => void setTimeout(() => controller.abort(), 3));
        await assert.rejects(call, { name: 'AbortError' });
        while (module.places.length <= i) await sleep(2);
      }
      assert.deepEqual(module.places.filter((place) => place.startsWith('pmc.')), []);`));

  it('reaches a loop that spends its time printing', () =>
    run(`
      await assert.rejects(within(60).chatter(), { name: 'TimeoutError' });
      await interruptions(1);`));

  it('hits no other call', () =>
    run(`
      const { brief } = python.exec('def brief(n): return sum(i for i in range(n))');
      for (let i = 0; i < 300; i++) {
        const controller = new AbortController();
        const aborted = python.async(brief, { signal: controller.signal, ordered: true })(20000).catch(() => {});
        const next = python.async(brief, { ordered: true })(20000);
        await (i % 2 ? sleep(0) : new Promise(setImmediate));
        controller.abort();
        assert.equal(await next, 199990000);
        await aborted;
      }`));
});
