"""For python.toJS, which also reads by value subclasses, look-alikes and the data of well-known libraries."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping, Sequence, Set, ValuesView
from typing import Any

from pmc._arrow.frames import has_labels
from pmc._convert.buffers import viewable
from pmc._convert.traits import loaded
from pmc._protocol import Reading

Adapter = Callable[[Any], object]


def _fields_of(instance: Any) -> dict[str, object]:
    return {field.name: getattr(instance, field.name) for field in sys.modules["dataclasses"].fields(instance)}


def _buffer_of(instance: Any) -> object:
    try:
        return viewable(instance)
    except TypeError:
        return instance


def _numpy_item(item: Any) -> object:
    """An element that no TypedArray holds. What Python's own classes would round is text."""
    kind = item.dtype.kind
    if item.dtype.names:
        return {name: item[name] for name in item.dtype.names}
    if kind in "Mm":
        plain = item.item()
        # numpy gives an int for a unit that the datetime module lacks.
        if type(plain) is int and item.dtype.str[-3:] in ("ns]", "ps]", "fs]", "as]"):
            rounded = item.astype(f"{kind}8[us]")
            plain = rounded.item() if rounded == item else plain
        return str(item) if type(plain) is int else plain
    if kind in "fc":
        narrow = float(item) if kind == "f" else complex(item)
        return narrow if narrow == item or item != item else str(item)
    return item.item()


def _pandas_series(series: Any) -> object:
    values = series.tolist()
    if not has_labels(series.index):
        return values
    pairs = list(zip(series.index, values, strict=True))
    return dict(pairs) if series.index.is_unique else pairs


def _pandas_frame(frame: Any) -> object:
    if has_labels(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    if not frame.columns.is_unique:
        twice = frame.columns[frame.columns.duplicated()][0]
        raise ValueError(f"expected columns with different names, found {twice!r} twice")
    return frame.to_dict("records")


def _pandas_time(value: Any) -> object:
    """A Timestamp or a Timedelta. One with nanoseconds is text."""
    if getattr(value, "nanosecond", 0) or getattr(value, "nanoseconds", 0):
        return value.isoformat()
    return value.to_pydatetime() if hasattr(value, "to_pydatetime") else value.to_pytimedelta()


def _plain_datetime(value: Any) -> object:
    base = sys.modules["datetime"].datetime
    return base.combine(base.date(value), base.timetz(value))


def _adapters() -> list[tuple[Any, Adapter]]:
    """The first that fits is used."""
    pandas = sys.modules.get("pandas")
    gaps = tuple(type(getattr(pandas, name)) for name in ("NA", "NaT") if hasattr(pandas, name))
    return [
        (loaded("numpy.ma", "MaskedArray"), lambda masked: masked.tolist()),  # its buffer holds the masked values too
        (loaded("numpy", "ndarray"), lambda array: sys.modules["numpy"].asarray(array)),
        (loaded("numpy", "generic"), _numpy_item),
        (gaps, lambda gap: None),
        ((loaded("pandas", "Timestamp"), loaded("pandas", "Timedelta")), _pandas_time),
        (loaded("pandas", "DataFrame"), _pandas_frame),
        (loaded("pandas", "Series"), _pandas_series),
        ((loaded("pandas", "Index"), loaded("pandas.api.extensions", "ExtensionArray")), list),
        (loaded("polars", "DataFrame"), lambda frame: frame.to_dicts()),
        (loaded("polars", "Series"), lambda series: series.to_list()),
        (loaded("pydantic.main", "BaseModel"), lambda model: getattr(model, "model_dump", model.dict)()),
        (loaded("datetime", "datetime"), _plain_datetime),
        (str, str.__str__),
        (loaded("collections", "UserString"), str),
        (int, int.__int__),
        (float, float.__float__),
        (complex, complex.__complex__),
        ((bytes, bytearray), bytes),
        (tuple, tuple),
        (frozenset, frozenset),
        (Mapping, lambda mapping: dict(mapping.items())),
        ((Sequence, ValuesView), list),
    ]


def eager_rule(cls: type) -> tuple[int, object]:
    for base, adapter in _adapters():
        if issubclass(cls, base):
            return Reading.ADAPTED, adapter
    if issubclass(cls, Set):
        return Reading.SET, None
    return Reading.ADAPTED, _fields_of if hasattr(cls, "__dataclass_fields__") else _buffer_of
