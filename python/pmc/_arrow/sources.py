"""Describes the table of any library that has Arrow's PyCapsule interface."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from typing import Any

from pmc import _native
from pmc._arrow.frames import from_pandas
from pmc._arrow.table import ENTRY, Description
from pmc._types.tagged import Tagged

_ALL = -1
# DuckDB exports these as other values: a large number turns negative, a time loses its offset, the rest are bytes.
_DUCKDB_ONLY = ("uhugeint", "time with time zone", "bit", "bignum", "varint")
_DUCKDB_NESTED = ("list", "array", "struct", "map", "union")


def _is_table(source: object) -> bool:
    # Of the class, since a proxy or a DataFrame may answer to any name.
    return (
        hasattr(type(source), "__arrow_c_stream__") or hasattr(type(source), "__arrow_c_array__") or _is_pandas(source)
    )


def _is_pandas(source: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(source, (pandas.DataFrame, pandas.Series))


def _not_a_table(source: object) -> TypeError:
    hint = ". Call its collect() first" if hasattr(type(source), "collect") else ""
    return TypeError(
        f"expected a table, with __arrow_c_stream__ or __arrow_c_array__, found {type(source).__name__}{hint}"
    )


def _check_duckdb_type(column: str, type_: Any) -> None:
    if type_.id in _DUCKDB_ONLY:
        raise TypeError(f'expected one of Arrow\'s types, found {type_} in the column "{column}". Cast it to VARCHAR')
    for _, child in type_.children if type_.id in _DUCKDB_NESTED else ():
        if not isinstance(child, int):  # an array's size
            _check_duckdb_type(column, child)


def _open_stream(source: Any) -> _native.ArrowStream:
    duckdb = sys.modules.get("duckdb")
    if duckdb is not None and isinstance(source, duckdb.DuckDBPyRelation):
        for name, type_ in zip(source.columns, source.types, strict=True):
            _check_duckdb_type(name, type_)
    polars = sys.modules.get("polars")
    if polars is not None and isinstance(source, (polars.DataFrame, polars.Series)):
        types = source.schema if isinstance(source, polars.DataFrame) else {source.name: source.dtype}
        for name, dtype in types.items():
            if dtype == polars.Object:  # it would export their addresses as bytes
                raise TypeError(f'expected one of Arrow\'s types, found Python objects in the column "{name}"')
    return _native.open_arrow_stream(source.__arrow_c_stream__())


def describe(source: Any) -> Description:
    if _is_pandas(source):
        table, nan_is_null = from_pandas(source)
        return describe(table) | {"nanIsNull": nan_is_null}
    if hasattr(type(source), "__arrow_c_stream__"):
        return _native.read_arrow_stream(_open_stream(source), _ALL)
    if _is_table(source):
        return _native.read_arrow_array(*source.__arrow_c_array__())
    raise _not_a_table(source)


def by_value(source: object) -> object:
    """For another process, which cannot be given a handle. Anything but a table stays as it is."""
    if not _is_table(source):
        return source
    return Tagged(ENTRY.name, describe(source), version=ENTRY.version, form="value")


def _batches_of(source: Any) -> Iterator[Description]:
    if _is_pandas(source) or not hasattr(type(source), "__arrow_c_stream__"):
        yield describe(source)
        return
    stream = _open_stream(source)
    while (description := _native.read_arrow_stream(stream, 1))["batches"]:
        yield description


def describe_batches(source: Any) -> Iterator[Description]:
    """Of a table, or of each table of an iterable. A stream is read no further than it is asked for."""
    if _is_table(source):
        yield from _batches_of(source)
    elif isinstance(source, Iterable):
        for table in source:
            yield from _batches_of(table)
    else:
        raise _not_a_table(source)
