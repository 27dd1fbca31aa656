// npm run fuzz [-- SECONDS [binary|text|npy]...]: each reader for ten minutes by default. The first two need clang.
const { copyFileSync, mkdirSync } = require('node:fs');
const { join } = require('node:path');
const { buildWithCore } = require('./lib/compile.js');
const { main, root, run } = require('./lib/run.js');
const { build, installPackages } = require('./lib/setup.js');

const [seconds = '600', ...chosen] = process.argv.slice(2);

async function fuzzReader(format, seed) {
  const program = await buildWithCore({
    name: 'fuzz',
    program: 'readers',
    compiler: process.env.FUZZ_CXX ?? 'clang++',
    flags: ['-O1', '-g1', '-fsanitize=fuzzer-no-link,address,undefined', '-fno-sanitize-recover=all'],
    linkFlags: ['-fsanitize=fuzzer'],
    sources: ['test/fuzz/readers.cc'],
  });
  const corpus = join(root, '.cache', 'fuzz', format);
  mkdirSync(corpus, { recursive: true });
  copyFileSync(join(root, 'test/formats/golden', seed), join(corpus, seed));
  const limits = [`-max_total_time=${seconds}`, '-timeout=10', '-malloc_limit_mb=256', '-max_len=2048'];
  const options = [...limits, '-verbosity=0', '-print_final_stats=1', `-artifact_prefix=${corpus}-`];
  run(program, [...options, corpus], { env: { ...process.env, FUZZ_FORMAT: format } });
}

const targets = {
  binary: () => fuzzReader('binary', 'v1.cbor'),
  text: () => fuzzReader('text', 'v1.txt'),
  npy() {
    installPackages();
    build();
    run(process.execPath, ['test/fuzz/npy.mjs', seconds]);
  },
};

main(async () => {
  for (const name of chosen.length > 0 ? chosen : Object.keys(targets)) await targets[name]();
});
