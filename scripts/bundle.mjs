// Joins ts/ into a few files, because Node takes half a millisecond to load each one. tsc writes the declarations.
import { rmSync, writeFileSync } from 'node:fs';
import { build } from 'rolldown';

const ENTRIES = ['arrow', 'params', 'pool', 'pythonia', 'service', 'xml'];
// Rolldown declares classes with var, which V8 cannot take for constants: `instanceof` would be a look-up each time.
const constantClasses = {
  name: 'constant-classes',
  renderChunk: (code) => code.replace(/^var(?= [\w$]+ = class )/gm, 'const'),
};
// Packages, and the entry that ts/formats/codec.ts loads on demand.
const external = [/^[^./]/, './xml-values.js'];
const common = {
  platform: 'node',
  external,
  makeAbsoluteExternalsRelative: false,
  transform: { target: 'node20' },
  plugins: [constantClasses],
};

rmSync(new URL('../dist', import.meta.url), { recursive: true, force: true });
await build([
  {
    ...common,
    input: {
      index: './ts/index.ts',
      cli: './ts/cli/main.ts',
      'arrow-tables': './ts/arrow/tables.ts',
      'xml-values': './ts/xml/value-events.ts',
      ...Object.fromEntries(ENTRIES.map((name) => [name, `./ts/${name}/index.ts`])),
    },
    output: {
      dir: 'dist',
      format: 'cjs',
      strict: true,
      chunkFileNames: 'part-[name].js',
      // Calls between two files go through getters, so all that the main entry needs stays in one.
      codeSplitting: {
        groups: [{ name: 'core', test: /[\\/]ts[\\/](bridge|containers|formats|registry|tape|types|values)[\\/]/ }],
      },
    },
  },
  // For `import`, which should get the same build of apache-arrow as the program that imports both.
  {
    ...common,
    input: { arrow: './ts/arrow/index.ts' },
    external: [...external, './tables.js'],
    output: { dir: 'dist', format: 'esm', entryFileNames: '[name].mjs', paths: { './tables.js': './arrow-tables.js' } },
  },
  // libxml2-wasm awaits at its top level, which only an ES module can.
  {
    ...common,
    input: { 'libxml2-thread': './ts/xml/libxml2/thread.ts' },
    output: { dir: 'dist', format: 'esm', entryFileNames: '[name].mjs', chunkFileNames: 'libxml2-[name].mjs' },
  },
]);
writeFileSync(new URL('../dist/arrow.d.mts', import.meta.url), "export * from './arrow/index.js';\n");
