import { type PyHandle, py, python } from 'pmc-bridge';

const duckdb = python.import('duckdb');
const pd = python.import('pandas');

function library() {
  const db = duckdb.connect();
  db.execute('create table books (title text, pages integer, shelf text)');
  db.executemany('insert into books values (?, ?, ?)', [
    ['Tides', 120, 'a'],
    ['Moss', 310, 'b'],
    ['Salt', 95, 'a'],
  ]);
  return db;
}

export function queryWithParameters() {
  return python.with(library(), (db: PyHandle) =>
    db.execute('select title from books where pages > $least order by title', { least: 100 }).fetchall(),
  );
}

export function chainRelations() {
  const books = library().table('books');
  return [books.aggregate('shelf, sum(pages) as total').order('shelf').fetchall(), books['title'].fetchall()];
}

export function buildExpressions() {
  const pages = duckdb.ColumnExpression('pages');
  return library().table('books').filter(py`${pages} < 200`).select(py`${pages} * 2`.alias('sides')).fetchall();
}

export function queryADataFrame() {
  const db = duckdb.connect();
  db.register('weights', pd.DataFrame({ kg: [1.5, 2.25, 4] }));
  return db.sql('select kg, sum(kg) over (order by kg) as running from weights').df()['running'].tolist();
}

export function fetchArrays() {
  return duckdb.sql('select range as n, range / 4 as quarter from range(4)').fetchnumpy();
}

export function richTypes() {
  return duckdb.sql("select 19.90::decimal(5, 2), date '2024-02-29', [1, 2], {'a': 'b'}, 1::hugeint << 80").fetchall();
}

export function defineAFunction() {
  const db = library();
  db.create_function('half', (x: number) => x / 2, ['INTEGER'], 'DOUBLE');
  return db.sql('select half(pages) from books order by pages').fetchall();
}

export function rollBackAfterAnError() {
  const db = library();
  db.begin();
  db.execute('delete from books');
  try {
    db.execute('select * from magazines');
  } catch (error) {
    if (!(error instanceof duckdb.CatalogException)) throw error;
    db.rollback();
  }
  return db.sql('select count(*) from books').fetchall();
}
