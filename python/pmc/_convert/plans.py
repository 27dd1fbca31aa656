"""Plans for native/python/named.cc, which moves most instances without running any Python code of ours.

A plan gives each field a guard: None for any value, a class for exactly that class, or (list, class) for a list of
items of exactly that class. Only a value that fails its guard comes back here for the full check.
"""

from __future__ import annotations

from pmc._registry.lookup import entry_for, entry_named
from pmc._types.mismatch import Mismatch
from pmc._types.table import Entry
from pmc._types.tagged import Tagged

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from pmc._types.model import Type

    # (name, version, field names, values): values beyond the names come first, by position.
    Parts = tuple[str, int, tuple[str, ...], tuple[object, ...]]


class _Unguarded:
    """No value is of this class, so every one gets the full check."""


_EXACT = {"bool": bool, "int": int, "string": str, "bytes": bytes, "float64": float, "complex128": complex}


def _guard(declared: Type) -> object:
    type_ = declared.resolved()
    if type_.kind == "optional":
        return _guard(type_.parts[0])
    if type_.kind == "list" and type_.min == 0 and type_.max == float("inf"):
        item = _guard(type_.parts[0])
        return list if item is None else (list, item) if isinstance(item, type) else _Unguarded
    if type_.kind == "class":
        return type_.cls
    return (
        None
        if type_.kind == "any" and not type_.members
        else _EXACT.get(str(type_.dtype) if type_.kind == "number" else type_.kind, _Unguarded)
    )


def _tagged_parts(tagged: Tagged) -> Parts:
    if tagged.form == "fields":
        if not all(type(name) is str for name in tagged.value):
            raise Mismatch(f"expected strings as the field names of {tagged.name}, found others")
        return str(tagged.name), tagged.version, tuple(tagged.value), tuple(tagged.value.values())
    return str(tagged.name), tagged.version, (), (tagged.value,) if tagged.form == "value" else tuple(tagged.value)


def outgoing_plan(cls: type) -> object:
    """None, a function from an instance to its Parts, (name, version, encode), or
    (name, version, field names, guards, check(index, value)).
    """
    if cls is Tagged:
        return _tagged_parts
    entry = entry_for(cls)
    if entry is None:
        return None
    name, version, encode, fields = entry.name, entry.version, entry.encode, entry.fields or ()
    if encode:
        return name, version, encode
    from pmc._types.conform import check

    names, guards = tuple(field.name for field in fields), tuple(_guard(field.type) for field in fields)
    return name, version, names, guards, lambda index, value: check(fields[index].type, value, True)


def _direct_guards(entry: Entry, names: tuple[str, ...]) -> tuple[object, ...] | None:
    """If these are the declared fields, and the constructor takes exactly them in order."""
    from pmc._registry.build import parameters_of

    fields, parameters = entry.fields or (), parameters_of(entry.cls)
    if entry.create or parameters is None or not names == tuple(parameters) == tuple(field.name for field in fields):
        return None
    if any(parameter.kind is not parameter.POSITIONAL_OR_KEYWORD for parameter in parameters.values()):
        return None
    return tuple(_guard(field.type) for field in fields)


def incoming_plan(
    name: str, version: int, count: int, names: tuple[str, ...]
) -> tuple[Callable[..., object], Callable[..., object] | None, tuple[object, ...] | None]:
    """(build(shell, *values), class, guards). Values that pass the guards, if any, go straight to the class, or to the
    function that stands in its place.
    """
    entry = entry_named(name)
    if len(set(names)) < len(names):
        raise Mismatch(f"expected each field of {name} once, found ({', '.join(names)})")
    if entry and entry.fields is not None:
        from pmc._registry.build import from_arguments

        def build(shell: object, *values: object) -> object:
            return from_arguments(entry, version, values[:count], dict(zip(names, values[count:], strict=True)), shell)

        return build, entry.cls, _direct_guards(entry, names) if count == 0 and version == entry.version else None
    if count and names:
        raise Mismatch(f"expected {name} with values by position or by name, found both")

    def decode(shell: Any, *values: object) -> object:
        value = dict(zip(names, values, strict=True)) if count == 0 else values[0] if count == 1 else values
        if entry and entry.decode:
            return entry.decode(entry.migrated(value, version))
        if name == "interned" and count == 1:  # only containers are interned
            return value
        tagged = Tagged.__new__(Tagged) if shell is None else shell
        Tagged.__init__(
            tagged,
            name,
            value,
            version=version,
            form="fields" if count == 0 else "value" if count == 1 else "arguments",
        )
        return tagged

    from_text = entry.from_text if entry and count == 1 else None
    return decode, from_text, from_text and (str,)


def _has_own_new(cls: Any) -> bool:
    return cls.__new__ is not object.__new__


def shell_of(name: str) -> object:
    """An instance without its fields yet, for a cycle that passes through it."""
    entry = entry_named(name)
    if entry is None:
        return Tagged(name, None)
    if entry.decode or entry.create or _has_own_new(entry.cls):
        raise Mismatch(f"expected no cycle through {name}, which must be built in one step, found one")
    return object.__new__(entry.cls)
