// The results as Markdown: a table for each suite.
import { formatFigure } from './format.mjs';

const line = (cells) => `| ${cells.join(' | ')} |`;
const status = (met) => (met ? 'met' : '**missed**');

function describeTarget({ target, met, aim }) {
  const main = `${target} ${status(met)}`;
  return aim ? `${main}; goal ${aim.target} ${status(aim.met)}` : main;
}

export function describeOutcomes({ row, outcomes }) {
  return Object.entries(outcomes).map(
    ([name, { value, failure }]) => `${name}: ${failure ?? formatFigure(value, row.unit)}`,
  );
}

function rowLine(result) {
  const { row, verdicts } = result;
  const columns = [describeOutcomes(result), verdicts.map(({ result }) => result), verdicts.map(describeTarget)];
  return line([row.work, ...columns.map((lines) => lines.join('<br>'))]);
}

export function markdownTables(results) {
  const suites = [...new Set(results.map(({ row }) => row.suite))];
  const table = (suite) => [
    `### ${suite.title}`,
    '',
    line(['Work', 'Measured', 'Result', 'Target']),
    line(['---', '---', '---', '---']),
    ...results.filter(({ row }) => row.suite === suite).map(rowLine),
  ];
  return suites.map((suite) => table(suite).join('\n')).join('\n\n');
}
