// npm run prebuilds: cross-compiles into prebuilds/, for `npm pack`. Arguments name the platforms; the default is all.
// The name is plural because npm would run a script named `prebuild` before every `build`.
const { main } = require('./lib/run.js');
const { installPackages } = require('./lib/setup.js');

main(async () => {
  installPackages();
  const { prebuild } = require('./prebuild/compile.js');
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(require('./prebuild/targets.js'));
  for (const name of names) await prebuild(name);
});
