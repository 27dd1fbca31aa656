// Prints the C++ sources of one folder of native/, for binding.gyp.
const { readdirSync } = require('node:fs');
const { join } = require('node:path');

const folder = `native/${process.argv[2]}`;
for (const name of readdirSync(join(__dirname, '..', folder), { recursive: true }).sort()) {
  if (name.endsWith('.cc')) console.log(`${folder}/${name.replaceAll('\\', '/')}`);
}
