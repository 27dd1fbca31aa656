import duckdb
import pandas as pd


def _library():
    db = duckdb.connect()
    db.execute("create table books (title text, pages integer, shelf text)")
    db.executemany("insert into books values (?, ?, ?)", [["Tides", 120, "a"], ["Moss", 310, "b"], ["Salt", 95, "a"]])
    return db


def query_with_parameters():
    with _library() as db:
        return db.execute("select title from books where pages > $least order by title", {"least": 100}).fetchall()


def chain_relations():
    books = _library().table("books")
    return [books.aggregate("shelf, sum(pages) as total").order("shelf").fetchall(), books["title"].fetchall()]


def build_expressions():
    pages = duckdb.ColumnExpression("pages")
    return _library().table("books").filter(pages < 200).select((pages * 2).alias("sides")).fetchall()


def query_a_data_frame():
    db = duckdb.connect()
    db.register("weights", pd.DataFrame({"kg": [1.5, 2.25, 4.0]}))
    return db.sql("select kg, sum(kg) over (order by kg) as running from weights").df()["running"].tolist()


def fetch_arrays():
    return duckdb.sql("select range as n, range / 4 as quarter from range(4)").fetchnumpy()


def rich_types():
    return duckdb.sql("select 19.90::decimal(5, 2), date '2024-02-29', [1, 2], {'a': 'b'}, 1::hugeint << 80").fetchall()


def define_a_function():
    db = _library()
    db.create_function("half", lambda x: x / 2, ["INTEGER"], "DOUBLE")
    return db.sql("select half(pages) from books order by pages").fetchall()


def roll_back_after_an_error():
    db = _library()
    db.begin()
    db.execute("delete from books")
    try:
        db.execute("select * from magazines")
    except duckdb.CatalogException:
        db.rollback()
    return db.sql("select count(*) from books").fetchall()
