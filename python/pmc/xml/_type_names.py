"""Names for types that have none, and the types of plain values."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable

from pmc._protocol import DTYPES
from pmc._registry.lookup import entry_for
from pmc._types.model import Type, type_of
from pmc.xml._members import unwrap
from pmc.xml._tree import is_local_name

_NAMED_LEVELS = 3
_COLLECTIONS = (list, tuple, set, frozenset, dict)


def _joined(words: Iterable[str]) -> str:
    return "".join(word[:1].upper() + word[1:] for word in words)


def made_up_name(type_: Type, depth: int = 0) -> str:
    """Such as `listOfInt32`."""
    bare = unwrap(type_)[0]
    if bare.kind in ("list", "set", "dict", "tuple", "union"):
        if depth >= _NAMED_LEVELS or all(part.kind == "any" for part in bare.parts):
            return bare.kind
        return f"{bare.kind}Of{_joined(made_up_name(part, depth + 1) for part in bare.parts)}"
    if bare.cls:
        return entry.name if (entry := entry_for(bare.cls)) else str(bare.cls.__name__)
    if bare.name and is_local_name(bare.name):
        return bare.name
    if bare.kind == "struct":
        return "with" + _joined(re.sub(r"\W", "", field.name, flags=re.ASCII) for field in bare.fields)
    return f"{bare.dtype}Array" if bare.kind == "vector" else str(bare) if bare.kind == "number" else bare.kind


def type_name_of(value: object) -> str | None:
    """The built-in type that a value has, by the rules that take it to JavaScript."""
    if type(value) in _COLLECTIONS:
        return type(value).__name__
    if type(value).__module__ == "builtins":
        plain = type_of(bytes if type(value) is bytearray else type(value))
        return None if plain.kind in ("class", "any") else str(plain)
    if type(value).__module__ == "collections" and isinstance(value, dict):
        return "dict"
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return "tuple"
    numpy = sys.modules.get("numpy")
    if not (numpy and isinstance(value, (numpy.ndarray, numpy.generic)) and value.dtype.name in DTYPES):
        return None
    if isinstance(value, numpy.generic):
        return str(value.dtype.name)
    return f"{value.dtype.name}[]" if value.ndim == 1 else "ndarray"
