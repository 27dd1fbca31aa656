// The C++ sources of one folder of native/. As a program it prints them, for binding.gyp.
const { readdirSync } = require('node:fs');
const { join } = require('node:path');

function sourcesOf(folder) {
  const names = readdirSync(join(__dirname, '..', 'native', folder), { recursive: true });
  return names
    .filter((name) => name.endsWith('.cc'))
    .map((name) => `native/${folder}/${name.replaceAll('\\', '/')}`)
    .sort();
}

module.exports = { sourcesOf };
if (require.main === module) console.log(sourcesOf(process.argv[2]).join('\n'));
