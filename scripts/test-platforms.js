// npm run test:platforms: runs the tests of the bridge, the containers and the pool on other platforms and runtimes.
// Arguments name the platforms, and the default is all. From the first option or path, they go to mocha.
// All but Bun and Deno need Debian on x64, and root if a system package is missing.
const { cpSync, existsSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { CommandFailed, main, root, run, tool } = require('./lib/run.js');
const { build, installPackages } = require('./lib/setup.js');
const { runSideBySide } = require('./lib/side-by-side.js');
const linux = require('./platforms/linux.js');
const { bun, deno } = require('./platforms/runtimes.js');
const { cache } = require('./platforms/sources.js');
const { windows } = require('./platforms/windows.js');

// The slowest come first, so that the others run beside them.
const PLATFORMS = {
  arm64: linux.arm64,
  windows,
  bun,
  deno,
  'python-3.14': () => linux.newPython('3.14', 24),
  'python-3.15': () => linux.newPython('3.15', 26),
  'old-glibc': linux.oldGlibc,
  musl: linux.musl,
};
const SUITES = ['test/bridge', 'test/containers', 'test/pool', 'test/platforms/everywhere'];
const NODE_FLAGS = ['--expose-gc', '--no-concurrent-recompilation'];

/** A copy of the package with only the binaries that the platform should choose among. */
function stage(name, binaries) {
  const folder = join(cache, 'staged', name);
  rmSync(folder, { recursive: true, force: true });
  const filter = (path) => !/[\\/](node_modules|__pycache__|obj\.target|\.deps)$/.test(path);
  for (const part of ['package.json', 'dist', 'python', 'scripts', 'test', 'examples', binaries]) {
    cpSync(join(root, part), join(folder, part), { recursive: true, filter });
  }
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
  // The compiler is a binary for this machine, and test/pool/dask.test.mjs runs this example.
  const options = ['--ignoreConfig', '--noCheck', '--target', 'es2023', '--module', 'node20'];
  run(...tool('typescript', 'tsc', ...options, join(folder, 'examples/pool/index.mts')));
  return folder;
}

/** For test/support/project.mjs, since a program under Wine cannot make links. */
function makeWorkspace(staged) {
  const folder = `${staged}-workspace`;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  symlinkSync(staged, join(folder, 'node_modules/pmc-bridge'));
  for (const name of readdirSync(join(root, 'node_modules'))) {
    symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name));
  }
  return folder;
}

async function test(name, mochaArguments, runTests) {
  const { node, nodeArguments = [], flags = NODE_FLAGS, python, prebuilt, env, pathOf } = PLATFORMS[name]();
  if (prebuilt) run(process.execPath, ['scripts/prebuild.js', prebuilt]);
  const cwd = stage(name, prebuilt ? 'prebuilds' : 'build/Release');
  const suites = mochaArguments.some((argument) => existsSync(join(root, argument))) ? [] : SUITES;
  const mocha = ['node_modules/mocha/bin/mocha.js', '--config', 'test/platforms/mocharc.json'];
  const variables = {
    ...process.env,
    ...env,
    PMC_PYTHON: python,
    PMC_TEST_PLATFORM: name,
    // These Pythons come without bytecode, and would compile all that they import at each start.
    PYTHONDONTWRITEBYTECODE: undefined,
    PYTHONUNBUFFERED: undefined,
  };
  const command = [...nodeArguments, ...flags, ...mocha, ...mochaArguments, ...suites];
  if (!pathOf) return runTests(node, command, { cwd, env: variables });
  variables.PMC_TEST_WORKSPACE = pathOf(makeWorkspace(cwd));
  // Only files that Wine has opened itself will do as standard streams.
  const line = command.map((word) => `"${word.startsWith('/') ? pathOf(word) : word}"`).join(' ');
  writeFileSync(join(cwd, 'test.bat'), `@${line} <NUL >output 2>&1\r\n@exit %ERRORLEVEL%\r\n`);
  try {
    await runTests(node, ['cmd', '/c', 'test.bat'], { cwd, env: variables });
  } finally {
    run('cat', ['output'], { cwd });
  }
}

/** Nothing here can run them, so they are compiled, and the one part that is peculiar to macOS is tried on Linux. */
function compileTheRest() {
  run(process.execPath, ['scripts/prebuild.js', 'darwin-arm64', 'darwin-x64', 'linux-arm64-musl']);
  const [zig, env] = require('./prebuild/compile.js').zigCommand();
  const program = join(cache, 'host-pointer');
  const options = [
    '-target',
    'x86_64-linux-gnu.2.28',
    '-O2',
    '-s',
    '-fPIC',
    '-fno-strict-aliasing',
    '-std=c++20',
    '-Inative',
  ];
  run(zig, ['c++', ...options, 'test/platforms/host_pointer.cc', '-o', program], { env });
  run(program);
}

main(async () => {
  const args = process.argv.slice(2);
  const split = [...args, '-'].findIndex((argument) => /^-|\//.test(argument));
  const names = split > 0 ? args.slice(0, split) : Object.keys(PLATFORMS);
  const unknown = names.find((name) => !Object.hasOwn(PLATFORMS, name));
  if (unknown) throw new CommandFailed(`expected one of ${Object.keys(PLATFORMS).join(', ')}, found ${unknown}`);
  installPackages();
  build();
  const steps = Object.fromEntries(names.map((name) => [name, (runTests) => test(name, args.slice(split), runTests)]));
  await runSideBySide(args.length > 0 ? steps : { ...steps, 'the rest': compileTheRest });
});
