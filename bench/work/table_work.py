"""The Python side of bench/suites/tables.mjs."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

MAKERS = {"pyarrow": pa.table, "polars": pl.DataFrame, "pandas": pd.DataFrame}


def numeric(library, count):
    return MAKERS[library]({"id": np.arange(count), "x": np.arange(count) + 0.5, "y": np.ones(count, np.float32)})


def last_in_pyarrow(table):
    return pa.table(table)["x"][-1].as_py()


def last_in_polars(table):
    return pl.DataFrame(table)["x"][-1]


def as_stream(table):
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    return np.frombuffer(sink.getvalue(), np.uint8)


def last_in_stream(content):
    return pa.ipc.open_stream(pa.py_buffer(content)).read_all()["x"][-1].as_py()


def from_table(table):
    return pd.DataFrame.from_arrow(table)


def from_objects(rows):
    return pd.DataFrame(rows)


def summary(frame):
    return [len(frame), list(frame.columns), frame["name"].iloc[-1], float(frame["score"].iloc[-1])]


def as_json(frame):
    # Times as numbers, which is several times quicker than as text.
    return (frame.astype({"seen": "int64"}) if "seen" in frame else frame).to_json(orient="records")
