import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pmc } from '../support/command.mjs';
import { project, root } from '../support/project.mjs';

describe('the pmc command', () => {
  it('has help, and tells a mistake from a failure by its exit code', () => {
    assert.match(pmc(['--help']).stdout, /inspect[\s\S]*doctor/);
    for (const name of ['inspect', 'convert', 'stubs', 'serve', 'doctor'])
      assert.match(pmc([name, '--help']).stdout, /^Usage: pmc/);
    const statuses = [
      [],
      ['nothing'],
      ['inspect'],
      ['inspect', '--what', 'x'],
      ['convert', '-', 'a.doc'],
      ['inspect', 'absent.txt'],
    ];
    assert.deepEqual(
      statuses.map((args) => pmc(args).status),
      [2, 2, 2, 2, 2, 1],
    );
    assert.match(
      pmc(['inspect', '-'], { input: '[1,\n?]' }).stderr,
      /standard input: expected a value.*line 2, column 1/,
    );
  });

  it('inspects a value as a tree with types, shapes and previews', () => {
    const input =
      '&1 {"a": [uint8(7), 2.0, "\\u001b"], "m": float32([[0.1, 2]]), "p": P(at=date("2024-01-02")), "self": *1}';
    const tree = `dict[4]
├─ a: list[3]
│  ├─ 0: uint8 7
│  ├─ 1: float64 2
│  └─ 2: string "\\u001b"
├─ m: float32[1, 2] 0.1, 2
├─ p: P
│  └─ at: date 2024-01-02
└─ self: the same as the root
`;
    assert.equal(pmc(['inspect', '-'], { input }).stdout, tree);
    assert.equal(
      pmc(['inspect', '-', '--items', '1'], { input: '(1, 2, 3)' }).stdout,
      'tuple[3]\n├─ 0: int 1\n└─ ... 2 more\n',
    );
  });

  it('inspects any XML file, and takes --xpath', () => {
    const input = '<shelf><book year="2001"><title>A</title></book><book year="1999"/></shelf>';
    assert.equal(
      pmc(['inspect', '-'], { input }).stdout,
      'shelf\n├─ book @year="2001"\n│  └─ title "A"\n└─ book @year="1999"\n',
    );
    assert.equal(pmc(['inspect', '-', '--xpath', '//book[@year>2000]/title'], { input }).stdout, 'title "A"\n');
    assert.equal(pmc(['inspect', '-', '--xpath', 'count(//book)'], { input }).stdout, '2\n');
  });

  it('converts through files and pipes, losing nothing', () => {
    const cwd = project();
    const golden = join(root, 'test/formats/golden/v1.txt');
    assert.equal(pmc(['convert', golden, 'a.xml'], { cwd }).status, 0);
    const binary = pmc(['convert', 'a.xml', '-', '--to', 'binary'], { cwd }).bytes;
    assert.equal(pmc(['convert', '-', '-'], { input: binary }).stdout, readFileSync(golden, 'utf8'));
    pmc(['convert', '-', 'a.npz'], { cwd, input: '{"x": int16([[1], [2]])}' });
    assert.equal(pmc(['convert', 'a.npz', '-'], { cwd }).stdout, '{"x": int16([[1], [2]])}\n');
    pmc(['convert', '-', 'a.npy'], { cwd, input: 'uint8(7)' });
    assert.equal(pmc(['convert', 'a.npy', '-'], { cwd }).stdout, 'uint8(7)\n');
    assert.equal(pmc(['inspect', 'a.npy'], { cwd }).stdout, 'uint8 7\n');
  });

  it('checks the Python it would use, and gives the fix for a failure', () => {
    const healthy = pmc(['doctor']);
    assert.match(
      healthy.stdout,
      /python .*from (PMC_PYTHON|VIRTUAL_ENV|the nearest)[\s\S]*libpython[\s\S]*numpy +\d[\s\S]*OpenSSL +Node \d.*Python[\s\S]*ok +zero copy/,
    );
    const broken = pmc(['doctor'], { env: { PMC_PYTHON: 'no-such-python' } });
    assert.match(broken.stdout, /FAIL +python[\s\S]*no-such-python: not found[\s\S]*Install CPython/);
    assert.deepEqual([healthy.status, broken.status], [0, 1]);
  });
});
