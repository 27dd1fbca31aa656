// The tests of native/core, under AddressSanitizer and UBSan, or with --threads under ThreadSanitizer.
const { buildWithCore, filesIn } = require('./lib/compile.js');
const { main, run } = require('./lib/run.js');

main(async () => {
  const sanitizers = process.argv.includes('--threads') ? 'thread' : 'address,undefined';
  const program = await buildWithCore({
    name: `core-${sanitizers.split(',')[0]}`,
    program: 'tests',
    compiler: process.env.CXX ?? 'c++',
    flags: ['-O0', '-g1', `-fsanitize=${sanitizers}`, '-fno-sanitize-recover=all'],
    sources: filesIn('test/core', '.cc'),
  });
  run(program);
});
