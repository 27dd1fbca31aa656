// npm run lint: every formatter, linter and type checker. A warning fails it. `-- --fix` mends what can be mended.
const { readdirSync } = require('node:fs');
const { join } = require('node:path');
const { main, root, run, runAll, tool } = require('./lib/run.js');
const { installTools } = require('./lib/setup.js');

const fix = process.argv.includes('--fix');

const cppFiles = () =>
  ['native', 'test', 'examples'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true })
      .filter((name) => /\.(cc|h)$/.test(name) && !name.includes('node_modules'))
      .map((name) => join(folder, name)),
  );

main(() => {
  const { env, bin } = installTools();
  const fromVenv = (name, ...args) => run(join(bin, name), args, { env });
  runAll({
    protocol: () => run(process.execPath, ['scripts/protocol/generate.mjs', ...(fix ? ['--write'] : [])]),
    biome: () => run(...tool('@biomejs/biome', 'biome', 'check', '--error-on-warnings', ...(fix ? ['--write'] : []))),
    'ruff check': () => fromVenv('ruff', 'check', ...(fix ? ['--fix'] : [])),
    'ruff format': () => fromVenv('ruff', 'format', ...(fix ? [] : ['--check'])),
    'clang-format': () => fromVenv('clang-format', ...(fix ? ['-i'] : ['--dry-run', '--Werror']), ...cppFiles()),
    tsc: () => run(...tool('typescript', 'tsc', '--noEmit')),
    'import-linter': () => run(join(bin, 'lint-imports'), ['--no-cache'], { env: { ...env, PYTHONPATH: 'python' } }),
    mypy: () => fromVenv('mypy'),
  });
});
