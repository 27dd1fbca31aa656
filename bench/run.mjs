// npm run bench. See bench/README.md.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { CommandFailed, main, root } from '../scripts/lib/run.js';
import { measureRow } from './harness/measure.mjs';
import { describeMachine, publish } from './harness/publish.mjs';
import { setUp } from './harness/setup.mjs';
import { describeOutcomes, markdownTables } from './harness/table.mjs';
import { judge } from './harness/targets.mjs';

const SAVED = join(root, '.cache/bench.json');

async function loadRows() {
  const folder = new URL('suites/', import.meta.url);
  const suites = [];
  for (const file of readdirSync(folder).filter((name) => name.endsWith('.mjs'))) {
    const url = new URL(file, folder).href;
    suites.push({ name: file.replace(/\.mjs$/, ''), url, order: 100, ...(await import(url)) });
  }
  suites.sort((a, b) => a.order - b.order || a.name.localeCompare(b.name));
  return suites.flatMap((suite) => suite.rows.map((row) => ({ ...row, suite, id: `${suite.name}/${row.name}` })));
}

function select(rows, names) {
  const matches = (row, name) => [row.id, row.name, row.suite.name].includes(name);
  const unknown = names.find((name) => !rows.some((row) => matches(row, name)));
  if (unknown) throw new CommandFailed(`No suite or row is named ${unknown}. \`npm run bench -- --list\` shows them.`);
  return rows.filter((row) => names.length === 0 || names.some((name) => matches(row, name)));
}

const resultOf = (row, outcomes) => ({ row, outcomes, verdicts: judge(row, outcomes) });

/** Keeps the latest outcomes of every row, so that some rows can be measured again without losing the others. */
function save(results) {
  const saved = existsSync(SAVED) ? JSON.parse(readFileSync(SAVED, 'utf8')) : {};
  for (const { row, outcomes } of results) saved[row.id] = outcomes;
  mkdirSync(dirname(SAVED), { recursive: true });
  writeFileSync(SAVED, JSON.stringify(saved, null, 2));
  return saved;
}

await main(async () => {
  const { values: options, positionals: names } = parseArgs({
    allowPositionals: true,
    options: {
      list: { type: 'boolean' },
      'no-build': { type: 'boolean' },
      only: { type: 'string' },
      rounds: { type: 'string', default: '1' },
      write: { type: 'boolean' },
    },
  });
  const rounds = Number(options.rounds);
  if (!Number.isInteger(rounds) || rounds < 1) throw new CommandFailed('--rounds takes a whole number from 1.');
  if (options.only && options.write) throw new CommandFailed('--write needs every contender: leave out --only.');

  const machine = setUp({ skipBuild: options['no-build'] || options.list });
  const rows = await loadRows();
  const selected = select(rows, names);
  if (options.list) return console.log(selected.map((row) => `${row.id.padEnd(36)} ${row.work}`).join('\n'));

  const results = [];
  for (const row of selected) {
    results.push(resultOf(row, await measureRow(row, { ...machine, rounds, only: options.only })));
    console.error(`${row.id}: ${describeOutcomes(results.at(-1)).join(', ')}`);
  }
  if (options.only) return;

  const description = describeMachine(machine.python);
  const verdicts = results.flatMap((result) => result.verdicts);
  console.log(`\n${description}\n\n${markdownTables(results)}\n`);
  console.log(`${verdicts.filter(({ met }) => met).length} of ${verdicts.length} targets met.`);

  const saved = save(results);
  const everyResult = rows.filter((row) => saved[row.id]).map((row) => resultOf(row, saved[row.id]));
  if (options.write) publish(everyResult, description);

  const broken = results.filter(({ outcomes }) => Object.values(outcomes)[0].failure);
  if (broken.length > 0) throw new CommandFailed(`Could not measure ${broken.map(({ row }) => row.id).join(', ')}`);
});
