// Modules that are built apart from the package, with its public headers. test/core/public_header.cc has the details.
import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { deserialize, includeDir, PMC, PMCC, prepareAddons, python, serialize, Tagged } from 'pmc-bridge';
import { collectGarbage } from '../support/garbage.mjs';
import { execute, pythonExecutable, root, runModule, temporaryFolder } from '../support/project.mjs';

const folder = temporaryFolder();
const built = (name) => JSON.stringify(join(folder, name));
// The sanitizers' libraries would slow the compiler down.
const env = { LD_PRELOAD: undefined };

/** With no optimization, so that nothing is inlined, and with every symbol exported, as careless builds have it. */
function compile(source, target, headers) {
  const flags = '-std=c++17 -fno-rtti -shared -fPIC -pthread -Wall -Wextra -Werror'.split(' ');
  if (process.platform === 'darwin') flags.push('-undefined', 'dynamic_lookup');
  const paths = ['-I', includeDir, '-isystem', headers, join(root, 'test/addons', source), '-o', join(folder, target)];
  return execute(process.env.CXX ?? 'c++', [...flags, ...paths], { env, timeout: 300_000 });
}

const plainPython = (source, path = [folder, join(root, 'python')]) =>
  execute(pythonExecutable, ['-c', source], { env: { PYTHONPATH: path.join(':') } });

describe('a module built with the public headers', () => {
  let addon;
  let extension;
  const probe = (x, y, tags) => new Tagged('Probe', { x, y, tags });

  // For what needs a process in which the addon is not loaded yet, or registers classes.
  const inChild = (body) =>
    runModule(`
      import assert from 'node:assert/strict';
      import { once } from 'node:events';
      import { createRequire } from 'node:module';
      import { Worker } from 'node:worker_threads';
      import { PMC, prepareAddons, python, register, t } from 'pmc-bridge';
      prepareAddons();
      const loadAddon = () => createRequire(import.meta.url)(${built('addon.node')});
      ${body}`);

  before(async function () {
    this.timeout(600_000);
    const nodeHeaders = join(root, 'node_modules/node-api-headers/include');
    const pythonHeaders = await plainPython('import sysconfig; print(sysconfig.get_path("include"))');
    await Promise.all([
      compile('addon.cc', 'addon.node', nodeHeaders),
      compile('extension.cc', 'extension.abi3.so', pythonHeaders.trim()),
      compile('later.cc', 'later.node', nodeHeaders),
    ]);
    prepareAddons();
    addon = createRequire(import.meta.url)(join(folder, 'addon.node'));
    python.exec('import sys; sys.path.append(folder); import extension; sys.path.remove(folder)', { folder });
    extension = python.import('extension');
    // Handles that last.
    void [extension.run, extension.intern];
  });

  for (const [name, module] of Object.entries({ 'an addon': () => addon, 'a module in Python': () => extension })) {
    describe(`as ${name}`, () => {
      const run = (operation, container = new PMC()) => module().run(operation, container);

      it('takes and returns the live container', () => {
        const frame = PMC.make({ samples: Float32Array.of(1, 2) });
        const { samples } = frame.value();
        assert.ok(run('double', frame).same(frame));
        assert.deepEqual(samples, Float32Array.of(2, 4));
        assert.deepEqual(run('ramp', PMC.make(3)).value(), Float32Array.of(0, 1, 2));
        assert.ok(run('clearOnThread', frame).isEmpty && frame.isEmpty);
      });

      it('counts as a holder', async () => {
        const container = PMC.make(1);
        run('keep', container)[Symbol.dispose]();
        await collectGarbage(() => container.useCount === 2);
        assert.equal(container.useCount, 2);
        run('drop')[Symbol.dispose]();
        await collectGarbage(() => container.unique);
        assert.ok(container.unique);
      });

      it('has the same intern table and hashes', () => {
        const interned = module().intern(PMC.make([1, 'a']).asConst());
        assert.ok(interned.same(PMC.make([1, 'a']).intern()) && interned instanceof PMCC && !(interned instanceof PMC));
        assert.equal(run('hash', PMC.make([1, 'a'])).value(), interned.hash());
      });

      it('gives a registered type to every format, and takes it back', () => {
        const made = run('probe');
        assert.deepEqual([made.type, made.value()], ['Probe', probe(1.5, 2, ['a'])]);
        for (const format of ['BINARY', 'TEXT', 'XML']) {
          const stored = serialize(made, format);
          assert.deepEqual(stored, serialize(probe(1.5, 2, ['a']), format));
          assert.deepEqual(run('move', PMC.deserialize(stored)).value(), probe(2.5, 2, ['a']));
        }
        assert.deepEqual(deserialize(serialize(run('warmer', PMC.deserialize('Centigrade(20)')))).value, 21);
        assert.throws(() => PMC.make([probe(1, 70000, [])]), /int16.* at .*\[0\]\.y$/);
        assert.throws(() => PMC.make(probe(1, 2, [3])), /string.* at .*\.tags\[0\]$/);
      });

      it('holds a type with no name, which only it can read', () => {
        const held = run('private', PMC.make(5));
        assert.deepEqual([held.type, run('reveal', PMC.make(held)).value()], ['Private', 5]);
        assert.throws(() => held.value(), /expected a registered C\+\+ type, found Private/);
        const other = module() === addon ? extension : addon;
        assert.throws(() => other.run('reveal', held), /found one of Private from elsewhere/);
      });

      it('refuses what is no container, or is const or of another type', () => {
        assert.throws(() => run('itself', 5), /TypeError: expected a PMC or a PMCC, found/);
        assert.throws(() => run('itself', PMC.make(1).asConst()), /found a const one/);
        assert.throws(() => run('move', PMC.make(1)), /TypeError: expected a container of Probe, found one of int/);
        assert.throws(() => run('ramp', PMC.make(-1)), /(Range|Value)Error: .*-1/);
        assert.throws(() => run('fly'), /no operation fly/);
        const released = new PMC();
        released[Symbol.dispose]();
        assert.throws(() => run('itself', released), /released/);
      });
    });
  }

  it("uses the other module's objects of a type that both register", () => {
    const made = extension.run('move', addon.run('probe', new PMC()));
    assert.deepEqual(addon.run('move', made).value(), probe(3.5, 2, ['a']));
    assert.equal(extension.run('unlisted', made).value(), 7);
  });

  it('makes vectors that the workers of a pool map', () =>
    inChild(`
      const { pool } = await import('pmc-bridge/pool');
      const workers = pool({ size: 1 }), vector = loadAddon().run('shared', PMC.make(2));
      await workers.call('numpy:copyto', [vector, 3]);
      await workers.close();
      assert.deepEqual(vector.value(), Float32Array.of(3, 3));`));

  it('gives live views to the classes of both languages', () =>
    inChild(`
      class Probe { constructor(x, y, tags) { Object.assign(this, { x, y, tags }); } }
      register(Probe, { fields: { x: 'float64', y: 'int16', tags: t.list('string') } });
      const early = PMC.make(new Probe(1, 2, []));
      const addon = loadAddon();
      assert.equal(addon.run('move', early).as(Probe).x, 2);

      const made = addon.run('probe', new PMC()), view = made.as(Probe);
      view.y = 5;
      addon.run('move', made);
      assert.throws(() => view.tags.push('lost'), /const/);
      python.exec(\`
import dataclasses, pmc
@pmc.register("Probe")
@dataclasses.dataclass
class Probe:
    x: float
    y: int
    tags: list[str]
view = made.as_(Probe)
view.tags = [*view.tags, str(view.y)]\`, { made });
      assert.equal(view.x, 2.5);
      assert.deepEqual(made.value(), new Probe(2.5, 5, ['a', '5']));
      assert.equal(addon.run('unlisted', made).value(), 7);`));

  it('leaves another version of a type for a language to migrate', () =>
    inChild(`
      class Census { constructor(count) { this.count = count; } }
      register(Census, { fields: { count: 'uint64' }, version: 2, migrate: ({ total }) => ({ count: total }) });
      const addon = loadAddon(), old = PMC.deserialize('Census@1(total=18446744073709551615)');
      assert.throws(() => addon.run('count', old), /expected version 2 of Census, found version 1/);
      old.set(old.value());
      assert.equal(addon.run('count', old).value(), 2n ** 64n - 1n);`));

  it('stays loaded for its objects when the only worker that loaded it ends', () =>
    inChild(`
      const worker = new Worker(\`
        const { PMC, prepareAddons } = require('pmc-bridge');
        prepareAddons();
        const made = require(${built('addon.node')}).run('probe', new PMC());
        require('node:worker_threads').parentPort.postMessage(made.share());\`, { eval: true });
      const [[shared]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
      const made = PMC.receive(shared);
      assert.equal(String(PMC.make(made)), 'Probe(x=1.5, y=2, tags=["a"])');
      assert.equal(loadAddon().run('move', made).value().value.x, 2.5);`));

  it('stays with its own copy of the package when another is imported', async () => {
    const copy = temporaryFolder();
    const parts = process.env.PMC_ADDON ? ['dist'] : ['dist', 'build/Release/pmc.node'];
    for (const part of parts) cpSync(join(root, part), join(copy, part), { recursive: true });
    await inChild(`
      const addon = loadAddon();
      const other = createRequire(import.meta.url)(${JSON.stringify(join(copy, 'dist/index.js'))});
      other.prepareAddons();
      assert.ok(addon.run('itself', new PMC()) instanceof PMC);
      assert.throws(() => addon.run('itself', new other.PMC()), /another copy of pmc-bridge/);`);
  });

  it('works in plain Python', () =>
    plainPython(`
import pickle, extension, pmc
frame = pmc.PMC_M({"samples": extension.run("ramp", pmc.PMC_M(3))})
assert extension.run("double", frame).same(frame) and frame()["samples"].tolist() == [0, 2, 4]
assert extension.intern(frame).same(frame.intern())
probe = pickle.loads(pickle.dumps(extension.run("probe", pmc.PMC())))
assert extension.run("move", probe)() == pmc.Tagged("Probe", {"x": 2.5, "y": 2, "tags": ["a"]})
assert pmc.get_include() == ${JSON.stringify(includeDir)}
extension.run("keep", pmc.PMC_M(object()))`));

  it('names what is missing', async () => {
    const alone = execute(process.execPath, ['-e', `require(${built('addon.node')})`]);
    await assert.rejects(alone, /Error: expected a call of pmc-bridge's prepareAddons\(\) before this addon loads/);
    const without = plainPython('import sys; sys.modules["pmc"] = None; import extension');
    await assert.rejects(without, /RuntimeError: expected the Python package pmc-bridge with a C API.*'pmc/);
  });

  it('is refused by name if it needs a later version of the table', () => {
    const load = () => createRequire(import.meta.url)(join(folder, 'later.node'));
    assert.throws(load, /expected version 1000 of pmc-bridge's C API, found versions 1 to \d+\./);
  });

  it('can be written in C', () => {
    const flags = ['-std=c99', '-pedantic', '-Wall', '-Werror', '-fsyntax-only', '-x', 'c'];
    return execute(process.env.CC ?? 'cc', [...flags, join(includeDir, 'pmc/c_api.h')], { env });
  });
});
