import { python } from 'pmc-bridge';

/** The value of a Python expression that may use pa, pd, pl, np, duckdb, dt and Decimal. */
export function inPython(expression, variables = {}) {
  const modules = { pa: 'pyarrow', pd: 'pandas', pl: 'polars', np: 'numpy', duckdb: 'duckdb', dt: 'datetime' };
  const used = Object.entries(modules).filter(([name]) => new RegExp(`\\b${name}\\.`).test(expression));
  const imported = Object.fromEntries(used.map(([name, module]) => [name, python.import(module)]));
  return python.eval(expression, { ...imported, Decimal: python.import('decimal').Decimal, ...variables });
}

/** The type of each column, as pyarrow prints it. */
export const typesOf = (table) => inPython('{f.name: str(f.type) for f in pa.table(table).schema}', { table });
