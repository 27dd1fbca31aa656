"""Checks a pandas column of Python objects. pyarrow gives it one type, and changes the values of any other to fit."""

from __future__ import annotations

import sys
from collections.abc import Collection
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import chain
from typing import Any

# A column of just one of these is converted exactly, or refused.
_EXACT = (bool, int, float, bytes, Decimal, date, timedelta)


def _is_aware(value: object) -> bool:
    return isinstance(value, datetime) and value.tzinfo is not None


def _is_same(stored: Any, given: Any) -> bool:
    if _is_aware(stored) and _is_aware(given):
        return not stored - given  # in a repeated hour, times of two zones are never equal
    return bool(stored == given) and isinstance(stored, bool) == isinstance(given, (bool, sys.modules["numpy"].bool_))


def _items_of(lists: Collection[Any], item_type: Any) -> list[Any]:
    """Without those of arrays that keep their dtype, which may be many."""
    pyarrow, ndarray = sys.modules["pyarrow"], sys.modules["numpy"].ndarray
    dtypes = {one.dtype for one in lists if isinstance(one, ndarray)}
    kept = {dtype for dtype in dtypes if dtype.kind in "biufmM" and pyarrow.from_numpy_dtype(dtype) == item_type}
    doubtful = (one for one in lists if not (isinstance(one, ndarray) and one.dtype in kept))
    return list(chain.from_iterable(one for one in doubtful if hasattr(one, "__iter__")))


def check_objects(type_: Any, objects: Collection[Any]) -> None:
    """Raises a ValueError for the first that a column of this Arrow type would change, at any depth."""
    pyarrow = sys.modules["pyarrow"]
    if pyarrow.types.is_list(type_):
        check_objects(type_.value_type, _items_of(objects, type_.value_type))
    elif pyarrow.types.is_struct(type_):
        records = [one for one in objects if isinstance(one, dict)]
        for field in type_:
            name = field.name
            check_objects(field.type, [record.get(name) for record in records])
    elif not (pyarrow.types.is_string(type_) or pyarrow.types.is_interval(type_)):
        classes = set(map(type, objects)) - {type(None)}
        if len(classes) < 2 and classes.issubset(_EXACT):
            return
        for stored, given in zip(pyarrow.array(objects, type_, from_pandas=True).to_pylist(), objects, strict=True):
            if stored is not None and not _is_same(stored, given):
                raise ValueError(f"{given!r} would become {stored!r}")
