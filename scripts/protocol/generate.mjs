// Checks that each language's copy of lists.mjs is current. With --write, makes it so.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { lists } from './lists.mjs';

const NOTICE = 'Generated from scripts/protocol/lists.mjs: edit that, and run `npm run lint -- --fix`.';
const NAMESPACES = { core: 'pmc', python: 'pmc::py', node: 'pmc::node' };

const upper = (name) => name.replace(/(?<=[a-z])(?=[A-Z])/g, '_').toUpperCase();
const capitalized = (name) => name[0].toUpperCase() + name.slice(1).toLowerCase();

function membersOf({ kind, members }) {
  return members.map((member, index) => {
    const [name, ...about] = [member].flat();
    return { name, about, value: kind === 'flags' ? 1 << index : index };
  });
}

/** A line for each member, under its description. */
function body(list, indent, comment, line) {
  return membersOf(list).flatMap((member) => [...member.about.map(comment), line(member)].map((text) => indent + text));
}

function inCpp(list) {
  const { name, kind, bits = 8 } = list;
  const each = (indent, line) => body(list, indent, (text) => `// ${text}`, line);
  if (kind === 'number') return [`inline constexpr uint32_t k${name} = ${list.value};`];
  if (kind === 'words') return [`#define PMC_${upper(name)}S(X) \\`, each('  ', (m) => `X(${m.name})`).join(' \\\n')];
  if (kind === 'flags') {
    const flags = each('    ', (m) => `${m.name} = ${m.value},`);
    return [`struct ${name} {`, `  enum : uint${bits}_t {`, ...flags, '  };', '};'];
  }
  const spelt = kind === 'names' ? capitalized : String;
  return [`enum class ${name} : uint${bits}_t {`, ...each('  ', (m) => `${spelt(m.name)},`), '};'];
}

function inTypeScript(list) {
  const { name, kind } = list;
  const each = (line) => body(list, '  ', (text) => `// ${text}`, line);
  if (kind === 'number') return [`export const ${upper(name)} = ${list.value};`];
  if (kind === 'words') return [`export type ${name} =`, `${each((m) => `| '${m.name}'`).join('\n')};`];
  if (kind === 'names') return [`export const ${list.constant} = [`, ...each((m) => `'${m.name}',`), '] as const;'];
  return [`export enum ${name} {`, ...each((m) => `${m.name} = ${m.value},`), '}'];
}

// Plain classes, because the enum module would slow Python's start.
function inPython(list) {
  const { name, kind } = list;
  const each = (indent, line) => body(list, indent, (text) => `# ${text}`, line);
  if (kind === 'number') return [`${upper(name)} = ${list.value}`];
  if (kind === 'names') return [`${list.constant}: tuple[str, ...] = (`, ...each('    ', (m) => `"${m.name}",`), ')'];
  if (kind !== 'words') return [`class ${name}:`, ...each('    ', (m) => `${upper(m.name)} = ${m.value}`)];
  const words = each('        ', (m) => `"${m.name}",`);
  return ['if TYPE_CHECKING:', '    from typing import Literal', '', `    ${name} = Literal[`, ...words, '    ]'];
}

function sections(chosen, comment, print) {
  return chosen.map((list) => [...(list.about ? [`${comment} ${list.about}`] : []), ...print(list)].join('\n'));
}

function header(folder) {
  const own = lists.filter((list) => list.cpp === folder);
  const start = `// ${NOTICE}\n// clang-format off\n#pragma once\n\n#include <cstdint>\n\nnamespace ${NAMESPACES[folder]} {`;
  return [start, ...sections(own, '//', inCpp), `}  // namespace ${NAMESPACES[folder]}`].join('\n\n');
}

const forTypeScript = lists.filter((list) => list.typescript !== false);
const forPython = lists.filter((list) => list.python);
const files = {
  ...Object.fromEntries(Object.keys(NAMESPACES).map((folder) => [`native/${folder}/protocol.h`, header(folder)])),
  'ts/protocol/index.ts': [
    `// ${NOTICE}\n// biome-ignore-all format: generated`,
    ...sections(forTypeScript, '//', inTypeScript),
  ].join('\n\n'),
  'python/pmc/_protocol.py': [`"""${NOTICE}"""\n\nTYPE_CHECKING = False`, ...sections(forPython, '#', inPython)].join(
    '\n\n\n',
  ),
};

for (const [name, content] of Object.entries(files)) {
  const path = new URL(`../../${name}`, import.meta.url);
  if (existsSync(path) && readFileSync(path, 'utf8').replaceAll('\r', '') === `${content}\n`) continue;
  if (process.argv.includes('--write')) {
    writeFileSync(path, `${content}\n`);
  } else {
    console.error(`${name} differs from scripts/protocol/lists.mjs. Run \`npm run lint -- --fix\`.`);
    process.exitCode = 1;
  }
}
