import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { load, NDArray, python, save, tuple } from 'pmc-bridge';
import { childEnv, project, runModule, temporaryFolder } from '../support/project.mjs';

describe('save and load', () => {
  const value = { pair: tuple(1, 2n ** 70n), array: new Float32Array([1]) };

  it('go by the extension, from either language to the other', async () => {
    const other = python.import('pmc');
    for (const name of ['a.cbor', 'a.txt', 'a.xml']) {
      const path = join(temporaryFolder(), name);
      await save(path, value);
      assert.deepEqual(other.load(path), value);
      other.save(path, [value]);
      assert.deepEqual(await load(path), [value]);
    }
    await assert.rejects(save(join(temporaryFolder(), 'a.doc'), 1), /\.cbor/);
    await assert.rejects(save(join(temporaryFolder(), 'a.json'), value), /JSON can hold/);
  });

  it('need no Python in Node', async () => {
    const source = `import { load, save } from 'pmc-bridge';
      for (const name of ['a.cbor', 'a.txt', 'a.xml', 'a.npy']) console.log(await save(name, new Int8Array([1])).then(() => load(name)));`;
    assert.equal(await runModule(source, { env: { PMC_PYTHON: 'no-such-python' } }), 'Int8Array(1) [ 1 ]\n'.repeat(4));
  });

  it('keep links and permissions, and leave the old file after a failure', async () => {
    const folder = temporaryFolder();
    const [real, link] = [join(folder, 'real.txt'), join(folder, 'link.txt')];
    writeFileSync(real, '1');
    chmodSync(real, 0o640);
    symlinkSync(real, link);
    for (const store of [save, async (...args) => python.import('pmc').save(...args)]) {
      await store(link, 2);
      await assert.rejects(store(link, [() => {}]));
      assert.deepEqual(
        [await load(real), lstatSync(link).isSymbolicLink(), statSync(real).mode & 0o777],
        [2, true, 0o640],
      );
      assert.deepEqual(readdirSync(folder), ['link.txt', 'real.txt']);
    }
  });

  it('leave the old file whole after a kill', async () => {
    const cwd = project({
      'old.txt': '1',
      'main.mjs': "import { save } from 'pmc-bridge'; for (;;) await save('old.txt', 'x'.repeat(3e7));",
    });
    const watcher = watch(cwd);
    const child = spawn(process.execPath, ['main.mjs'], { cwd, env: childEnv, stdio: 'inherit' });
    await once(watcher, 'change');
    child.kill('SIGKILL');
    watcher.close();
    await once(child, 'exit');
    assert.ok([1, 3e7].includes((await load(join(cwd, 'old.txt'))).length ?? 1));
  });
});

describe('.npy and .npz', () => {
  const numpy = () =>
    python.exec(`
      import numpy as np
      def cases(path):
          for dtype in 'bool int8 int16 int32 int64 uint8 uint16 uint32 uint64 float16 float32 float64 complex64 complex128 U2'.split():
              for order in '<>':
                  for shape, layout, version in [((), 'C', 1), ((0, 2), 'C', 2), ((5,), 'C', 3), ((2, 3, 4), 'F', 1)]:
                      array = np.arange(1, 1 + np.prod(shape, dtype=int)).reshape(shape).astype(np.dtype(dtype).newbyteorder(order), order=layout)
                      with open(path, 'wb') as file: np.lib.format.write_array(file, array, (version, 0))
                      yield array
      def save(path, source): np.save(path, eval(source))
    `);

  it('load what numpy wrote, and save what it reads', async () => {
    const module = numpy();
    const path = join(temporaryFolder(), 'a.npy');
    for (const array of module.cases(path)) {
      assert.deepEqual(await load(path), array);
      if (!(array instanceof NDArray) && !ArrayBuffer.isView(array)) continue;
      await save(path, array);
      assert.deepEqual(module.np.load(path), array);
    }
  });

  it('carry named arrays, compressed or not', async () => {
    const arrays = {
      file: new Float64Array(5000),
      größe: NDArray.from([[1, 2]], 'int8')
        .transpose()
        .contiguous(),
    };
    const path = join(temporaryFolder(), 'a.npz');
    for (const compress of [false, true]) {
      await save(path, arrays, { compress });
      assert.equal(statSync(path).size < 1000, compress);
      assert.deepEqual(python.toJS(numpy().np.load(path)), arrays);
      python.eval('getattr(m.np, "savez_compressed" if compress else "savez")(path, größe=x)', {
        m: numpy(),
        path,
        compress,
        x: arrays.größe,
      });
      assert.deepEqual(await load(path), { größe: arrays.größe });
      python.eval('__import__("pmc").save(path, arrays, compress=compress)', { path, arrays, compress });
      assert.deepEqual(await load(path), arrays);
    }
  });

  it('refuse pickles by name, and damage', async () => {
    const path = join(temporaryFolder(), 'a.npy');
    numpy().save(path, 'np.array([{}])');
    await assert.rejects(load(path), /a\.npy: .*pickled/);
    assert.throws(() => python.import('pmc').load(path), /pickle/);
    for (const [file, value] of [
      [path, new Int32Array(4)],
      [path.replace('.npy', '.npz'), { a: [1] }],
    ]) {
      await save(file, value);
      const whole = readFileSync(file);
      for (let end = 0; end < whole.length; end++) {
        writeFileSync(file, whole.subarray(0, end));
        await assert.rejects(load(file), /expected/);
      }
    }
  });
});
