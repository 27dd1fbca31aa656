import assert from 'node:assert/strict';
import { runModule } from '../support/project.mjs';

const PRELUDE = `import assert from 'node:assert/strict';
  import { writeFileSync as write } from 'node:fs';
  import { python } from 'pmc-bridge';\n`;

describe('python.reload with deep', () => {
  it('reloads each local module once, after those that it imports', async () => {
    const files = {
      'top.py': `import importlib, json, middle
from kit import scale
from kit.parts import offset
dynamic = importlib.import_module("dynamic")
def values():
    import late
    return [middle.BASE, scale(1), offset.VALUE, dynamic.VALUE, late.VALUE]`,
      'middle.py': 'import top\nfrom base import BASE',
      'base.py': 'BASE = 1',
      'late.py': 'VALUE = 1',
      'dynamic.py': 'VALUE = 1',
      'unrelated.py': 'print("unrelated")',
      'kit/__init__.py': 'from .scale import scale',
      'kit/scale.py': 'import base\ndef scale(x): return x',
      'kit/parts/offset.py': 'VALUE = 1',
    };
    const source = `${PRELUDE}
      const top = python.import('./top.py');
      python.import('unrelated');
      const isSameJson = python.eval('lambda old=__import__("json").dumps: old is __import__("json").dumps');
      assert.deepEqual(top.values(), [1, 1, 1, 1, 1]);
      write('base.py', 'print("base"); BASE = 2');
      write('kit/scale.py', 'import base\\ndef scale(x): return x * 3');
      write('kit/parts/offset.py', 'VALUE = 4');
      write('dynamic.py', 'VALUE = 5');
      write('late.py', 'VALUE = 6');
      assert.deepEqual(python.reload(top).values(), [1, 1, 1, 1, 1]);
      assert.deepEqual(python.reload(top, { deep: true }).values(), [2, 3, 4, 5, 6]);
      assert.ok(isSameJson());

      write('base.py', 'BASE = 7');
      write('late.py', 'VALUE = = 8');
      assert.throws(() => python.reload(top, { deep: true }), { type: 'SyntaxError' });
      assert.equal(python.import('base').BASE, 2);
      assert.throws(() => python.reload(top, { depth: 2 }), /expected the option deep, found depth/);`;
    assert.equal(await runModule(source, { files }), 'unrelated\nbase\n');
  });

  it('takes the neighbour of the file, where two folders have one of that name', async () => {
    const main = 'from settings import NAME';
    const files = { 'a/one.py': main, 'b/two.py': main, 'a/settings.py': 'NAME = "a"', 'b/settings.py': 'NAME = "b"' };
    const source = `${PRELUDE}
      const [one, two] = [python.import('./a/one.py'), python.import('./b/two.py')];
      write('a/settings.py', 'NAME = "A"');
      console.log(python.reload(one, { deep: true }).NAME, python.reload(two, { deep: true }).NAME);`;
    assert.equal(await runModule(source, { files }), 'A b\n');
  });
});
