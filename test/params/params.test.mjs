import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { DateTime, register, save, t } from 'pmc-bridge';
import { HelpRequested, ParamsError, params } from 'pmc-bridge/params';
import { casesIn, refusalOf, typeFrom } from '../support/cases.mjs';
import { execute, project, pythonExecutable, root, temporaryFolder, writeFiles } from '../support/project.mjs';
import { declare, Shape } from './model.mjs';

// The Python suite runs the same cases.
const CASES = new URL('cases.json', import.meta.url);
const cases = JSON.parse(readFileSync(CASES, 'utf8'));
const refusal = (pattern) => (error) => {
  assert.ok(error instanceof ParamsError, error);
  assert.match(error.message, new RegExp(pattern));
  return true;
};

describe('params', () => {
  let cli;
  before(() => {
    cli = declare();
  });

  function fileOf(content) {
    const folder = temporaryFolder();
    writeFiles(folder, { 'a.txt': content });
    return `@${join(folder, 'a.txt')}`;
  }

  for (const [argv, written] of cases.accepted) {
    it(`reads ${argv.join(' ')}`, () => {
      const values = cli.parse(argv);
      assert.deepEqual(cli.toArgv(values), written);
      assert.deepEqual(cli.toArgv(cli.parse([fileOf(cli.toText(values))])), written);
    });
  }
  for (const [argv, pattern] of cases.refused) {
    it(`refuses ${argv.join(' ')}`, () => assert.throws(() => cli.parse(argv), refusal(pattern)));
  }
  for (const [content, written] of cases.files) {
    it(`reads the file ${JSON.stringify(content)}`, () => {
      assert.deepEqual(cli.toArgv(cli.parse([fileOf(content)])), written);
    });
  }
  for (const [content, pattern] of cases.refusedFiles) {
    it(`refuses the file ${JSON.stringify(content)}`, () => {
      assert.throws(() => cli.parse([fileOf(content)]), refusal(pattern));
    });
  }

  for (const { argv, files, written } of cases.sources) {
    it(`lets the later source win in ${argv.join(' ')}`, () => {
      const folder = temporaryFolder();
      writeFiles(folder, files);
      const placed = argv.map((one) => (one.startsWith('@') ? `@${join(folder, one.slice(1))}` : one));
      assert.deepEqual(cli.toArgv(cli.parse(placed)), written);
    });
  }
  for (const one of casesIn(CASES, 'typed')) {
    it(`${one.refused ? 'refuses' : 'reads'} ${one.text} as ${JSON.stringify(one.type)}`, () => {
      const tool = params({ p: typeFrom(one.type) });
      const parse = () => tool.parse([`p=${one.text}`]);
      if (one.refused) assert.throws(parse, refusalOf(one, ParamsError));
      else assert.deepEqual(tool.toArgv(parse()), [`p=${one.written}`]);
    });
  }

  it('fills in defaults afresh, and names everything that is missing', () => {
    const tool = params({
      label: 'string',
      maxCount: 'int32',
      gain: t.optional('float64', 1),
      tags: { type: t.list('string'), default: [] },
      shape: t.optional(Shape),
    });
    tool.parse(['label=a', 'max_count=1']).tags.push('x');
    assert.deepEqual(tool.parse(['label=a', '--max-count', '2']), { label: 'a', maxCount: 2, gain: 1, tags: [] });
    assert.throws(() => tool.parse([]), refusal(/label \(string\), maxCount \(int32\), which are missing/));
    assert.throws(() => tool.parse(['gain=null']), { path: 'gain' });
  });

  it('refuses a faulty declaration', () => {
    assert.throws(() => params({ n: { type: 'uint8', default: 300 } }), /found 300 at \.n/);
    assert.throws(() => params({ n: { type: 'uint8', defualt: 3 } }), /found defualt at \.n/);
    assert.throws(() => params({ 'a=b': 'int' }), /a name of letters/);
    assert.throws(() => cli.toArgv({ count: 1.5 }), /found 1.5 at count/);
    assert.throws(() => cli.toArgv({ cuont: 1 }), /did you mean count/);
  });

  it('reads structs, arrays, bytes and dates', () => {
    const tool = params({
      box: t.struct({ shape: Shape, n: t.optional('int', 2) }),
      grid: 'ndarray',
      raw: 'bytes',
      at: Date,
    });
    const values = tool.parse(['box={shape: []}', 'grid=[[1, 2], [3, 4]]', "raw=b'a'", 'at=2024-01-31T13:45:00Z']);
    assert.deepEqual([values.box.n, values.box.shape.parts, values.grid.get(1, 0)], [2, [], 3]);
    assert.deepEqual([values.raw, values.at], [Buffer.from('a'), DateTime.fromIso('2024-01-31T13:45:00Z')]);
    assert.deepEqual(tool.parse(tool.toArgv(values)), values);
  });

  it('reads stored dicts and UTF-16, and names a legacy code page', async () => {
    const [folder, values] = [temporaryFolder(), cli.parse(['label=é', 'shape=[Disc(Spot(0,0),5)]', 'colour=RED'])];
    for (const name of ['a.cbor', 'a.xml', 'a.txt']) {
      await save(join(folder, name), values);
      assert.deepEqual(cli.parse([`@${join(folder, name)}`]), values);
    }
    const path = join(folder, 'b.txt');
    writeFileSync(path, '\ufefflabel=é', 'utf16le');
    assert.deepEqual(cli.parse([`@${path}`]), { label: 'é' });
    writeFileSync(path, 'label=é', 'latin1');
    assert.throws(() => cli.parse([`@${path}`]), refusal('legacy code page'));
  });

  it('reads back a tab that looks like part of a path, with a warning', async () => {
    const values = { label: 'C:\temp' };
    const warned = once(process, 'warning');
    assert.deepEqual(cli.parse([fileOf(cli.toText(values))]), values);
    assert.match((await warned)[0].message, /in a path, found \\t in "C:\\temp".* at label$/);
  });

  it('gives back any string', () => {
    const pieces = fc.constantFrom(...`"'\\#=@[( \n\0é\ud800`, 'null', '--count', ' count=1');
    const roundTrip = (text) => {
      const values = { label: text, tags: [text], key: text };
      assert.deepEqual(cli.parse(cli.toArgv(values)), values);
      assert.deepEqual(cli.parse([fileOf(cli.toText(values))]), values);
    };
    fc.assert(fc.property(fc.oneof(fc.string(), fc.string({ unit: pieces })), roundTrip), { seed: 1, numRuns: 200 });
  });

  it('refuses deep nesting, and tries the readings of a list without multiplying them', () => {
    assert.throws(() => cli.parse([`shape=${'['.repeat(500)}${']'.repeat(500)}`]), refusal('levels of nesting'));
    class Tree {}
    for (const name of ['Left', 'Right']) {
      register(class extends Tree {}, { name: `params.${name}`, fields: { parts: t.list(Tree) } });
    }
    const tool = params({ tree: Tree });
    assert.throws(() => tool.parse([`tree=${'['.repeat(45)}1${']'.repeat(45)}`]), refusal('expected Tree'));
  });

  it('lists the parameters and constructors', () => {
    const tool = params(
      { count: { type: 'int32', default: 3, description: 'How many' }, dry: 'bool', shape: t.optional(Shape) },
      { name: 'draw', description: 'Draws.' },
    );
    assert.throws(() => tool.parse(['count=x', '--help'], { exit: false }), new HelpRequested(tool.help()));
    assert.equal(tool.help(), readFileSync(new URL('help.txt', import.meta.url), 'utf8'));
  });

  it('behaves as a command', async () => {
    const main = "console.log(require('pmc-bridge/params').params({ n: 'int' }).parse().n + 1)";
    const cwd = project({ 'main.cjs': main });
    const run = (...argv) => execute(process.execPath, ['main.cjs', ...argv], { cwd });
    assert.match(await run('--n', '2'), /3/);
    assert.match(await run('--help'), /^Usage: main.cjs/);
    await assert.rejects(run('n=x'), /exit code 2\nmain.cjs: expected int, found the string "x" at n\n/);
  });

  it('hands values to a Python program, and reads what it writes', async () => {
    const values = cli.parse(cases.accepted.map(([, written]) => fileOf(written.join('\n'))));
    const program = join(root, 'test/python/params_model.py');
    const env = { PYTHONPATH: join(root, 'python') };
    const text = await execute(pythonExecutable, [program, ...cli.toArgv(values)], { env });
    assert.equal(Object.keys(values).length, 18);
    assert.deepEqual(cli.parse([fileOf(text)]), values);
  });
});
