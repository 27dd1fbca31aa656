"""The classes of pandas and polars that a request or a reply can hold."""

from __future__ import annotations

from typing import Any

from pmc._types.model import ANY, Type, t

ROWS: Type = t.list(t.dict("string", ANY))


def library_class(cls: Any) -> str | None:
    """Such as "DataFrame", for a class of either library or a subclass of one."""
    own = (base for base in getattr(cls, "__mro__", ()) if base.__module__.partition(".")[0] in ("pandas", "polars"))
    return next((base.__name__ for base in own), None)


def is_built_from_plain(cls: type) -> bool:
    return library_class(cls) in ("DataFrame", "Series", "Timestamp", "Timedelta")


def from_plain(cls: Any, value: object) -> object:
    if library_class(cls) == "DataFrame" and cls.__module__.startswith("polars"):
        # By default it looks at the first rows only, and drops the columns that they lack.
        return cls(value, infer_schema_length=None)
    return cls(value)
