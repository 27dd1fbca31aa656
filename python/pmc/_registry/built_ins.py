"""The value classes of the conversion table. ts/registry/built-ins.ts has the same names and encodings."""

from __future__ import annotations

from types import MethodType

from pmc import _native
from pmc._types.mismatch import Mismatch
from pmc._types.table import ARROW_TABLE, BUILT_IN_MODULES, Entry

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


# name -> (encode, decode), where no `encode` means `isoformat`.
# A module is imported only when a value of its class arrives.
_CODECS: dict[str, tuple[Callable[[Any], object] | None, Callable[[Any, Any], object]]] = {
    "datetime": (None, _from_iso),
    "date": (None, _from_iso),
    "time": (_iso, _from_iso),
    "timedelta": (lambda span: (span.days, span.seconds, span.microseconds), _from_parts),
    "Decimal": (str, _from_text),
    "Fraction": (lambda ratio: (ratio.numerator, ratio.denominator), _from_parts),
    "UUID": (str, _from_text),
    "range": (_bounds, _from_parts),
    "slice": (_bounds, _from_parts),
}

_entries: dict[str, Entry] = {}


def built_in_named(name: str) -> Entry | None:
    if name == ARROW_TABLE:
        from pmc._arrow.table import ENTRY

        return ENTRY
    if name in _CODECS and name not in _entries:
        encode, decode = _CODECS[name]
        cls = getattr(__import__(BUILT_IN_MODULES[name]), name)
        encode = encode or (MethodType(_native.isoformat, cls) if name == "datetime" else cls.isoformat)
        entry = Entry(name, cls, encode=encode, decode=lambda value: decode(cls, value))
        entry.from_text = cls.fromisoformat if decode is _from_iso else cls if decode is _from_text else None
        _entries[name] = entry
    return _entries.get(name)
