// Cross-compiles the addon and the Python extension with zig, which brings every target's C and C++ library.
const { execFile } = require('node:child_process');
const { createHash } = require('node:crypto');
const { copyFileSync, existsSync, mkdirSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { promisify } = require('node:util');
const { CommandFailed, jobs, output, root } = require('../lib/run.js');
const { Venv } = require('../lib/venv.js');
const { sourcesOf } = require('../native-sources.js');
const { hashOfSources, isCurrent, stamp } = require('./stamp.js');
const TARGETS = require('./targets.js');
const { windowsImports } = require('./windows-imports.js');

const NAPI_VERSION = 8;
const cache = join(root, '.cache', 'zig');

const COMPILE = ['-std=c++20', '-g0', '-fvisibility=hidden', '-fvisibility-inlines-hidden', '-Inative', '-DNOMINMAX'];
// These headers are Node-API's alone, so a use of V8 or libuv does not compile.
const ADDON = [
  '-Inode_modules/node-api-headers/include',
  '-Inode_modules/node-addon-api',
  `-DNAPI_VERSION=${NAPI_VERSION}`,
  '-DNAPI_CPP_EXCEPTIONS',
  '-DNODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS',
];

const STANDARD =
  'algorithm atomic chrono condition_variable deque functional map memory mutex optional random span string thread unordered_map variant vector'.split(
    ' ',
  );

let zigPath;

/** zig's executable, and the environment to run it in. */
function zigCommand() {
  if (!zigPath) {
    const { python } = new Venv(cache).create().install(['ziglang==0.17.*']);
    zigPath = join(output(python, ['-c', 'import ziglang; print(ziglang.__path__[0])']), 'zig');
  }
  const results = join(cache, 'cache');
  return [zigPath, { ...process.env, ZIG_GLOBAL_CACHE_DIR: results, ZIG_LOCAL_CACHE_DIR: results }];
}

/** Runs zig's C++ compiler for a target. zig keeps its results, and compiles again only what has changed. */
async function zig(name, args, cwd = root) {
  const [command, env] = zigCommand();
  const all = ['c++', '-target', TARGETS[name], '-O2', '-s', '-fPIC', ...args];
  await promisify(execFile)(command, all, { cwd, env, maxBuffer: 2 ** 28 }).catch((error) => {
    throw new CommandFailed(`${name}: ${error.message}`);
  });
}

/** The flags that bring in headers which were parsed once. That takes over a second off each file. */
async function precompiled(name, headers, flags) {
  const text = headers.map((header) => `#include <${header}>\n`).join('');
  const stem = join(cache, name, `headers-${createHash('sha256').update(text).digest('hex').slice(0, 12)}`);
  if (!existsSync(`${stem}.h`)) writeFileSync(`${stem}.h`, text);
  await zig(name, [...COMPILE, ...flags, '-x', 'c++-header', `${stem}.h`, '-o', `${stem}.pch`]);
  // zig has compared the headers' contents. clang would go by their dates, which each `npm ci` changes.
  return [...flags, '-include-pch', `${stem}.pch`, '-Xclang', '-fno-validate-pch'];
}

async function compile(name, sources, flags) {
  const objectOf = (source) => join(cache, name, `${source.replace(/[\\/]/g, '-')}.o`);
  const waiting = [...sources];
  const compileRest = async () => {
    for (let source = waiting.pop(); source; source = waiting.pop()) {
      await zig(name, [...COMPILE, ...flags, '-c', source, '-o', objectOf(source)]);
    }
  };
  await Promise.all(Array.from({ length: jobs }, compileRest));
  return sources.map(objectOf);
}

async function compileAddon(name) {
  const isWindows = name.startsWith('win32');
  const imports = isWindows ? [`.cache/zig/${name}/imports.cc`] : [];
  if (isWindows) writeFileSync(join(root, imports[0]), windowsImports(NAPI_VERSION));
  const flags = await precompiled(name, [...STANDARD, 'napi.h'], isWindows ? [...ADDON, '-DNAPI_EXTERN='] : ADDON);
  return compile(name, [...sourcesOf('node'), ...imports], flags);
}

async function link(name, objects, file) {
  const flags = { darwin: ['-Wl,-undefined,dynamic_lookup'], win32: ['-lpsapi'] }[name.split('-')[0]] ?? [];
  await zig(name, ['-shared', ...objects, ...flags, '-o', file], join(cache, name));
  const destination = join(root, 'prebuilds', name, file);
  mkdirSync(dirname(destination), { recursive: true });
  copyFileSync(join(cache, name, file), destination);
}

/** Makes prebuilds/`name`, unless it is current. */
async function prebuild(name) {
  if (!TARGETS[name]) throw new CommandFailed(`expected one of ${Object.keys(TARGETS).join(', ')}, found ${name}`);
  if (isCurrent(name)) return;
  console.log(`Compiling for ${name}`);
  const hash = hashOfSources();
  mkdirSync(join(cache, name), { recursive: true });
  const flags = await precompiled(name, STANDARD, []);
  const common = await compile(name, ['core', 'os', 'transport', 'python'].flatMap(sourcesOf), flags);
  await link(name, [...common, ...(await compile(name, sourcesOf('extension'), flags))], 'pmc_extension.node');
  await link(name, [...common, ...(await compileAddon(name))], 'pmc.node');
  stamp(name, hash);
}

module.exports = { prebuild, zig, zigCommand };
