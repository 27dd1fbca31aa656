"""The value classes of the conversion table. ts/registry/built-ins.ts has the same names and encodings."""

from __future__ import annotations

from pmc._mismatch import Mismatch
from pmc._registry import Entry

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


def _iso(value: Any) -> object:
    if getattr(value, "tzinfo", None) is not None and value.utcoffset() is None:
        raise Mismatch(f"expected a fixed offset or none, found the zone {value.tzinfo}, whose offset needs a date")
    return value.isoformat()


def _from_iso(cls: Any, value: object) -> object:
    return cls(*value) if type(value) is tuple else cls.fromisoformat(value)


def _from_parts(cls: Any, value: object) -> object:
    return cls(*value) if isinstance(value, (tuple, list)) else cls(value)


def _from_text(cls: Any, value: object) -> object:
    if type(value) is float:  # it has lost digits by now
        raise ValueError(f"expected a {cls.__name__}'s digits in quotes, found {value!r}")
    try:
        return cls(str(value))
    except (ValueError, ArithmeticError):
        raise ValueError(f"expected a {cls.__name__}, found {value!r}") from None


def _bounds(value: Any) -> object:
    return value.start, value.stop, value.step


# name -> (module, encode, decode). A module is imported only when a value of its class arrives.
_CODECS: dict[str, tuple[str, Callable[[Any], object], Callable[[Any, Any], object]]] = {
    "datetime": ("datetime", _iso, _from_iso),
    "date": ("datetime", _iso, _from_iso),
    "time": ("datetime", _iso, _from_iso),
    "timedelta": ("datetime", lambda span: (span.days, span.seconds, span.microseconds), _from_parts),
    "Decimal": ("decimal", str, _from_text),
    "Fraction": ("fractions", lambda ratio: (ratio.numerator, ratio.denominator), _from_parts),
    "UUID": ("uuid", str, _from_text),
    "range": ("builtins", _bounds, _from_parts),
    "slice": ("builtins", _bounds, _from_parts),
}

NAMES = frozenset(_CODECS)
_entries: dict[str, Entry] = {}


def entry_named(name: str) -> Entry | None:
    if name in _CODECS and name not in _entries:
        module, encode, decode = _CODECS[name]
        cls = getattr(__import__(module), name)
        _entries[name] = Entry(name, cls, encode=encode, decode=lambda value: decode(cls, value))
    return _entries.get(name)


def entry_for(cls: type) -> Entry | None:
    is_built_in = cls.__name__ in _CODECS and _CODECS[cls.__name__][0] == cls.__module__
    entry = entry_named(cls.__name__) if is_built_in else None
    return entry if entry and entry.cls is cls else None
