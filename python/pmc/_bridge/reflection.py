"""What Object.keys, the REPL and deep comparisons see of a Python object."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from types import SimpleNamespace
from typing import Any

from pmc._bridge.members import has_item, is_keyed, is_sequence


def _fields(target: object) -> list[str]:
    """The public attributes that the object itself stores."""
    if hasattr(type(target), "__dataclass_fields__"):
        return [field.name for field in sys.modules["dataclasses"].fields(target)]
    return [name for name in getattr(target, "__dict__", ()) if type(name) is str and not name.startswith("_")]


def _has_rows(target: Any) -> bool:
    return is_sequence(target) and not (hasattr(target, "ndim") and target.ndim == 0)


def _keys(target: Any) -> list[str]:
    if is_keyed(target):
        return [str(key) for key in target.keys() if type(key) in (str, int)]  # noqa: SIM118 (a Series yields values)
    if _has_rows(target):
        return [str(index) for index in range(len(target))]
    return _fields(target)


def keys_tell_all(target: object) -> bool:
    """Whether two objects of this class are equal exactly when their keys and values are."""
    if isinstance(target, Mapping):
        return all(type(key) is str and key != "then" and not hasattr(type(target), key) for key in target)
    if type(target) is SimpleNamespace:
        return len(_fields(target)) == len(vars(target))
    compares_fields = getattr(getattr(type(target), "__dataclass_params__", None), "eq", False)
    return compares_fields or isinstance(target, Sequence)


def _is_hashable(target: object) -> bool:
    return hash_of(target) is not None


def needs_content(target: object) -> bool:
    """Whether a deep comparison must be given the content, since neither the keys nor `tag` tell."""
    return not keys_tell_all(target) and not _is_hashable(target)


def own_names(target: object) -> tuple[list[str], bool]:
    """The keys and then the other attributes, and `needs_content`."""
    return list(dict.fromkeys([*_keys(target), *dir(target)])), needs_content(target)


def kind_of_name(target: object, name: str) -> str | None:
    """A "key", a "field", an "attribute" that is not listed, or None. Runs no property."""
    attributes = getattr(target, "__dict__", ())
    if is_keyed(target) or _has_rows(target):
        if (is_keyed(target) or name.isdecimal()) and has_item(target, name):
            return "key"
    elif (name in attributes and name[:1] != "_") or name in _declared(target):
        return "field"
    return "attribute" if name in attributes or hasattr(type(target), name) or name in dir(target) else None


def _declared(target: object) -> list[str]:
    return _fields(target) if hasattr(type(target), "__dataclass_fields__") else []


def tag(target: object) -> str:
    """For Object.prototype.toString, which every deep comparison checks first. Equal objects have the same."""
    name = f"Python {type(target).__name__}"
    if keys_tell_all(target) or not _is_hashable(target):
        return name
    if not any("__eq__" in vars(level) for level in type(target).__mro__[:-1]):
        return f"{name} at {id(target):#x}"
    return f"{name} #{hash((target, repr(target))):x}"


def content(target: Any) -> object:
    """For python.toJS to convert. The numbers of a table's rows count too."""
    return [target, target.index if is_keyed(target) and hasattr(target, "index") else None]


def state(target: Any) -> object:
    """Of an object that python.toJS cannot convert: what a copy would be made from."""
    try:
        recipe = target.__reduce_ex__(2)
    except TypeError:
        return id(target)
    return [list(part) if hasattr(part, "__next__") else part for part in recipe]


def hash_of(target: object) -> str | None:
    """None for what cannot be a key."""
    try:
        return str(hash(target))
    except TypeError:
        return None


def are_equal(one: object, other: object) -> bool:
    """As a dict decides it."""
    return one in {other}
