import assert from 'node:assert/strict';
import { python } from 'pmc-bridge';
import { outcome, printed, startWorker } from '../../support/child.mjs';
import { execute, project, root } from '../../support/project.mjs';

describe('Python, on any platform', () => {
  it('prints UTF-8', async () => {
    assert.deepEqual(await outcome(`python.exec('print("日本")')`), printed('日本\n'));
  });

  it('keeps running when the only thread that loaded the addon has ended', async () => {
    const start = `python.exec(\`
      import sys, threading, time
      sys.rounds = 0
      def convert():
          import pmc
          while True:
              sys.rounds += len(pmc.deserialize(pmc.serialize([1])))
              time.sleep(0.001)
      threading.Thread(target=convert, daemon=True).start()\`); parentPort.postMessage(0);`;
    const source = `${startWorker(start)}
      await worker.terminate();
      await new Promise((resolve) => setTimeout(resolve, 100));
      const sys = python.import('sys');
      for (const before = sys.rounds; sys.rounds === before; );
      console.log('running');`;
    assert.deepEqual(await outcome(source), printed('running\n'));
  });

  describe('with an annotation whose name is imported only for type checkers', () => {
    let cwd;
    before(() => {
      // Before 3.14 such a file needs this line to load at all.
      const isLazy = python.eval('__import__("sys").version_info >= (3, 14)');
      cwd = project({
        'shop.py': `${isLazy ? '' : 'from __future__ import annotations'}
import dataclasses, typing, pmc
if typing.TYPE_CHECKING:
    from decimal import Decimal

@pmc.register("Item")
@dataclasses.dataclass
class Item:
    count: int
    price: Decimal

def total(count: int, price: Decimal) -> str:
    return f"{count} at {price}"
`,
      });
    });

    const run = (source) => outcome(`process.chdir(${JSON.stringify(cwd)}); ${source}`);

    it('registers the class, and builds it', async () => {
      const source = `python.import('./shop.py');
        console.log(python.exec('import pmc, shop\\nx = repr(pmc.deserialize(pmc.serialize(shop.Item(2, 3))))').x);`;
      assert.deepEqual(await run(source), printed('Item(count=2, price=3)\n'));
    });

    it('serves the function', async () => {
      const source = `console.log(python.exec(\`
        import shop
        from pmc._serve.served_file import _action_for
        names = " ".join(member.name for member in _action_for(shop.total).params)\`).names);`;
      assert.deepEqual(await run(source), printed('count price\n'));
    });

    it('keeps the other types in its declarations', async () => {
      const declarations = await execute(process.execPath, [`${root}/dist/cli.js`, 'stubs', 'shop.py'], { cwd });
      assert.match(declarations, /total\(count: number[^)]*\): string/);
    });
  });
});
