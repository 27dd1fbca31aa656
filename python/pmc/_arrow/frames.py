"""pandas as Arrow. Its own export leaves out an index that is a range, and reads every float to look for NaN."""

from __future__ import annotations

import json
import sys
from importlib import import_module
from typing import Any

from pmc._arrow.objects import check_objects


def has_labels(index: Any) -> bool:
    """Whether a pandas index holds data, and not just the numbers of the rows."""
    return index.name is not None or not index.equals(sys.modules["pandas"].RangeIndex(len(index)))


def _index_names(index: Any, taken: list[str]) -> list[str]:
    """As reset_index names them, and never the name of a column."""
    names: list[str] = []
    for level, label in enumerate(index.names):
        name = str(label) if label is not None else "index" if index.nlevels == 1 else f"level_{level}"
        names.append(f"__index_level_{level}__" if name in taken or name in names else name)
    return names


def _metadata(pyarrow: Any, frame: Any, names: list[str], index_names: list[str]) -> dict[str, str]:
    """From which pandas restores the index, the labels of the columns and its own dtypes."""
    empty = frame.iloc[:0] if index_names else frame.iloc[:0].reset_index(drop=True)
    schema = pyarrow.Table.from_pandas(empty, preserve_index=True if index_names else None, nthreads=1).schema
    metadata = schema.pandas_metadata
    metadata["index_columns"] = index_names
    for column, name in zip(metadata["columns"], names + index_names, strict=True):
        column["field_name"] = name
    return {"pandas": json.dumps(metadata)}


def _is_plain_float(values: Any) -> bool:
    return isinstance(values.dtype, sys.modules["numpy"].dtype) and values.dtype.char in "fd"


def _array(pyarrow: Any, name: str, values: Any) -> object:
    try:
        if _is_plain_float(values):
            return pyarrow.array(values.to_numpy(), from_pandas=False)
        array = pyarrow.array(values, from_pandas=True)
        if values.dtype == object:
            check_objects(array.type, values.to_numpy())
        elif values.dtype == "category" and values.dtype.categories.dtype == object:
            check_objects(array.type.value_type, values.dtype.categories.to_numpy())
        return array
    except (pyarrow.ArrowException, OverflowError, TypeError, ValueError) as error:
        if isinstance(error, MemoryError):
            raise
        raise TypeError(f'expected values of one of Arrow\'s types in the column "{name}": {error}') from error


def from_pandas(source: Any) -> tuple[object, list[int]]:
    """A pyarrow Table with any index first, and the positions of its columns in which NaN stands for null."""
    try:
        pyarrow = import_module("pyarrow")
    except ModuleNotFoundError as error:
        raise ImportError("pandas needs pyarrow to share a table. Install it with: pip install pyarrow") from error
    frame = source if source.ndim == 2 else source.to_frame("values" if source.name is None else source.name)
    names = [str(tuple(map(str, label)) if isinstance(label, tuple) else label) for label in frame.columns]
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise TypeError(f'expected columns with different names, found "{twice}" twice')
    index_names = _index_names(frame.index, names) if has_labels(frame.index) else []
    levels = [frame.index.get_level_values(level) for level in range(len(index_names))]
    columns = dict(zip(index_names + names, [*levels, *(series for _, series in frame.items())], strict=True))
    arrays = {name: _array(pyarrow, name, values) for name, values in columns.items()}
    # A table with no columns still has its rows.
    table = pyarrow.table(arrays) if arrays else pyarrow.table({"": pyarrow.nulls(len(frame))}).select([])
    floats = [position for position, values in enumerate(columns.values()) if _is_plain_float(values)]
    return table.replace_schema_metadata(_metadata(pyarrow, frame, names, index_names)) if arrays else table, floats
