// Wrote names.json, with release 0.1.0 (dedcce8) installed as pmc-bridge. It lists what the declarations make public.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { API, SymbolFlags } from 'typescript/unstable/sync';

const require = createRequire(import.meta.url);
const manifest = require.resolve('pmc-bridge/package.json');
const entries = Object.entries(require(manifest).exports).filter(([, { types }]) => types);
const fileOf = ({ types }) => join(dirname(manifest), types);

const config = join(dirname(new URL(import.meta.url).pathname), 'tsconfig.json');
const { compilerOptions } = JSON.parse(readFileSync(join(dirname(manifest), 'test/types/tsconfig.json')));
writeFileSync(config, JSON.stringify({ compilerOptions, files: entries.map(([, entry]) => fileOf(entry)) }));
const api = new API();
const { checker, program } = api.updateSnapshot({ openProjects: [config] }).getProject(config);

function isPublic(member) {
  const [handle] = member.declarations;
  if (!handle?.path.includes('/dist/') || /^[#_]|^constructor$/.test(member.name)) return false;
  const node = handle.resolve();
  return !/^(private|protected) /.test(node.getText());
}

/** Symbols are written as `Symbol.iterator`. */
function membersOf(type) {
  const members = checker.getPropertiesOfType(type);
  const wellKnown = members.map(({ name }) =>
    /^__@(iterator|asyncIterator|dispose|asyncDispose|toPrimitive)@/.exec(name),
  );
  const symbols = wellKnown.filter(Boolean).map(([, name]) => `Symbol.${name}`);
  return [...members.filter(isPublic).map(({ name }) => name), ...symbols].sort();
}

/** Where a declared member is at run time, unless it is a field of each instance. */
const has = (object, name) => (name.startsWith('Symbol.') ? Symbol[name.slice(7)] : name) in object;

const names = {};
for (const [path, entry] of entries) {
  const specifier = join('pmc-bridge', path);
  const { values, types } = Object.assign(names, { [specifier]: { values: {}, types: {} } })[specifier];
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(fileOf(entry))));
  for (const alias of exported.toSorted((left, right) => (left.name < right.name ? -1 : 1))) {
    const symbol = alias.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    const value = require(specifier)[alias.name];
    let members = [];
    if (symbol.flags & SymbolFlags.Type) {
      const type = checker.getDeclaredTypeOfSymbol(symbol);
      members = type.isObjectType() || type.isIntersectionType() ? membersOf(type) : [];
      const parameters = Math.max(...symbol.declarations.map((handle) => handle.resolve().typeParameters?.length ?? 0));
      types[alias.name] = { parameters, members: members.join(' ') };
    }
    if (value === undefined) continue;
    const prototype = members.filter((name) => value.prototype && has(value.prototype, name));
    values[alias.name] = {
      members: membersOf(checker.getTypeOfSymbol(symbol)).join(' '),
      prototype: prototype.join(' '),
    };
  }
}
api.close();
rmSync(config);
writeFileSync(
  new URL('names.json', import.meta.url),
  JSON.stringify(names, (_, value) => value || undefined, 2),
);
