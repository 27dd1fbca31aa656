"""From a parsed value to one of the declared type. The type leads, so that a list can stand for a class at any depth.

ts/params/reader.ts is its twin.
"""

from __future__ import annotations

import dataclasses
import functools
import itertools
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import PurePath
from typing import Any, TypeGuard, TypeVar

from pmc._convert.plans import incoming_plan
from pmc._formats.codec import deserialize, serialize
from pmc._params.arrays import array_from
from pmc._params.suggest import suggestion
from pmc._registry.build import from_arguments, from_fields
from pmc._registry.lookup import entry_for, entry_named
from pmc._types.conform import check
from pmc._types.mismatch import Mismatch, describe
from pmc._types.model import ANY, Field, Type
from pmc._types.table import Entry, entries_under
from pmc._types.tagged import Tagged

C = TypeVar("C")

_MAX_DEPTH = 100
_SPELT_AS_TEXT = ("datetime", "date", "time", "Decimal", "UUID")
_RESPELLED = (*_SPELT_AS_TEXT, "timedelta", "Fraction", "range")
_OPEN = object()
_UNTYPED: dict[type, Type] = {
    list: Type("list", (ANY,)),
    tuple: Type("tuple", (ANY,), repeats=True),
    set: Type("set", (ANY,)),
    frozenset: Type("set", (ANY,), cls=frozenset),
    dict: Type("dict", (ANY, ANY)),
}


class _Refusal(Mismatch):
    """No other reading of the value can mend it."""


def _is_call(value: object) -> TypeGuard[Tagged]:
    """A constructor call as the TEXT parser leaves it for a command line: name, positional and named arguments."""
    return isinstance(value, Tagged) and value.name == "(call)"


def _unexpected(expected: object, value: object, hint: str = "") -> Mismatch:
    found = f"{value.value[0]}(...)" if _is_call(value) else describe(value)
    return Mismatch(f"expected {expected}, found {found}{hint}")


def _ambiguity(names: Iterable[str]) -> Mismatch:
    return _Refusal(f"expected one reading of the list, found {' and '.join(f'{name}([...])' for name in names)}")


def _attempt(choices: Iterable[C], read: Callable[[C], object]) -> tuple[list[tuple[C, Any]], list[Mismatch]]:
    """The results of those readings that work, and the errors of the rest."""
    readings, errors = [], []
    for choice in choices:
        try:
            readings.append((choice, read(choice)))
        except _Refusal:
            raise
        except Mismatch as error:
            errors.append(error)
    return readings, errors


def _built_in(name: str, *values: object) -> object:
    """Goes through a stored format, whose reader has the spellings that both languages take."""
    try:
        return deserialize(serialize(Tagged(name, values, form="arguments"), "TEXT"), "TEXT")
    except ValueError as error:
        raise Mismatch(re.sub(r"(?s) \(line \d+, column \d+\).*", "", str(error))) from None


@functools.lru_cache(maxsize=256)
def local_entry(cls: type) -> Entry | None:
    """A dataclass or NamedTuple that a field names needs no registration: the declaration vouches for it."""
    if dataclasses.is_dataclass(cls):
        return Entry(cls.__name__, cls, fields=[field.name for field in dataclasses.fields(cls) if field.init])
    return Entry(cls.__name__, cls) if issubclass(cls, tuple) and hasattr(cls, "_fields") else None


def constructors_of(base: type) -> list[Entry]:
    own = entry_for(base)
    alone = own if own and own.cls is base else local_entry(base)
    return entries_under(base) or ([alone] if alone else [])


def text_reader_of(cls: type) -> Callable[[str], object] | None:
    """For a class, such as date or Path, whose values are written as plain text."""
    entry = entry_for(cls)
    if entry:
        return functools.partial(_built_in, entry.name) if entry.name in _SPELT_AS_TEXT else None
    return cls if issubclass(cls, PurePath) else None


def list_field_of(entry: Entry) -> Field | None:
    """The only field, if it is a list."""
    if not entry.fields or len(entry.fields) > 1:
        return None
    type_ = entry.fields[0].type.resolved()
    return entry.fields[0] if type_.kind in ("list", "vector") or type_.repeats else None


def is_whole(type_: Type) -> bool:
    return type_.kind == "int" or (type_.kind in ("number", "vector") and "int" in str(type_.dtype))


def _as_integer(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 2**53 else value


def _as_bool(value: object, takes_numbers: bool) -> object:
    """Spreadsheets write TRUE and FALSE, and a mask is often written as 0 and 1."""
    if type(value) is str and value in ("TRUE", "FALSE"):
        return value == "TRUE"
    return bool(value) if takes_numbers and type(value) in (int, float) and value in (0, 1) else value


def _frozen(value: Any) -> object:
    """A member or a key cannot change."""
    if type(value) in (list, tuple):
        return tuple(map(_frozen, value))
    return frozenset(value) if type(value) is set else value


def read_parsed(type_: Type, value: object) -> object:
    """Where nothing else fits, 1.0 stands for 1, as it does once JavaScript has parsed it."""
    try:
        return Reader().read(type_, value)
    except _Refusal:
        raise
    except Mismatch:
        pass
    return Reader(takes_whole_floats=True).read(type_, value)


class Reader:
    def __init__(self, *, takes_whole_floats: bool = False) -> None:
        self._takes_whole_floats = takes_whole_floats
        # What each part gave as each type: references stay shared, and trying several readings stays linear.
        self._outcomes: dict[tuple[int, Type], object] = {}
        self._depth = 0

    def read(self, declared: Type, value: object) -> Any:
        type_ = declared.resolved()
        key = (id(value), type_)
        if key in self._outcomes:
            known = self._outcomes[key]
            if known is _OPEN:
                raise _Refusal("expected a value with no cycle, found one")
            if isinstance(known, Mismatch):
                raise Mismatch(known.problem, known.path)
            return known
        if self._depth >= _MAX_DEPTH and (type(value) in _UNTYPED or _is_call(value)):
            raise _Refusal(f"expected at most {_MAX_DEPTH} levels of nesting, found more")
        outcomes = self._outcomes if type(value) in _UNTYPED or _is_call(value) else {}
        outcomes[key] = _OPEN
        self._depth += 1
        try:
            outcomes[key] = self._convert(type_, value)
        except Mismatch as error:
            outcomes[key] = Mismatch(error.problem, error.path)
            raise
        except Exception as error:  # from a constructor, or from hashing a set member
            outcomes[key] = Mismatch(str(error))
            raise Mismatch(str(error)) from error
        finally:
            self._depth -= 1
        return outcomes[key]

    def _convert(self, type_: Type, value: Any) -> object:
        if type_.kind == "any":
            if not type_.allows(value):
                raise _unexpected(type_, value)
            if _is_call(value):
                return self._call(entry_named(value.value[0]), value)
            type_ = _UNTYPED.get(type(value), type_)
        if type_.kind == "optional":
            return None if value is None else self.read(type_.parts[0], value)
        if type_.kind == "union":
            return self._union(type_, value)
        if type_.kind == "class":
            return self._instance(type_.cls, value)
        if type_.kind == "enum":
            return self._member(type_, value)
        if _is_call(value):
            raise _unexpected(type_, value)
        if type_.kind == "bool":
            value = _as_bool(value, False)
        if type_.kind == "vector" and type_.dtype == "bool" and type(value) in (list, tuple):
            value = [_as_bool(item, self._takes_whole_floats) for item in value]
        if type_.kind == "struct" and isinstance(value, dict):
            return check(type_, self._fields(type_.name or "the dict", type_.fields, value))
        if type_.kind == "dict" and isinstance(value, dict):
            return self._entries(type_, value)
        if type_.kind in ("list", "tuple", "set") and isinstance(value, (list, tuple, set, frozenset)):
            return self._items(type_, value)
        if type_.kind == "ndarray" and not type_.dtype and isinstance(value, (list, tuple)):
            return array_from(type_, value)
        if self._takes_whole_floats and is_whole(type_):
            value = (
                [*map(_as_integer, value)]
                if type(value) in (list, tuple) and type_.kind == "vector"
                else _as_integer(value)
            )
        return check(type_, value)

    def _items(self, type_: Type, value: Any) -> object:
        untyped = dataclasses.replace(type_, parts=(ANY,) * len(type_.parts))
        if type_.kind != "set":
            check(untyped, value)
        items: list[object] = []
        try:
            for item, item_type in zip(value, itertools.cycle(type_.parts), strict=False):
                items.append(self.read(item_type, item))
        except Mismatch as error:
            error.at(f"[{len(items)}]")
            raise
        return check(untyped, [*map(_frozen, items)] if type_.kind == "set" else items)

    def _entries(self, type_: Type, value: dict[object, object]) -> object:
        key_type, item_type = type_.parts
        entries = {
            _frozen(self._field(key, key_type, key)): self._field(key, item_type, item) for key, item in value.items()
        }
        if len(entries) < len(value):
            raise Mismatch("expected a dict, found a key twice")
        return entries

    def _field(self, name: object, type_: Type, value: object) -> Any:
        try:
            return self.read(type_, value)
        except Mismatch as error:
            error.at_field(name)
            raise

    def _fields(self, owner: str, fields: Sequence[Field] | None, given: Mapping[str, object]) -> dict[str, object]:
        types = dict.fromkeys(given, ANY) if fields is None else {field.name: field.type for field in fields}
        for name in given:
            if name not in types:
                hint = suggestion(str(name), types)
                raise Mismatch(f"expected a field of {owner} ({', '.join(types)}), found {name}{hint}")
        return {name: self._field(name, types[name], value) for name, value in given.items()}

    def _call(self, entry: Entry | None, call: Tagged) -> object:
        name, positional, named = call.value
        if name in _RESPELLED and not named:
            return _built_in(name, *positional)
        # A person types a value for the type as it is now.
        version = call.version or (entry.version if entry else 0)
        fields = entry.fields if entry and version == entry.version else None
        leading = [self._field(f.name, f.type, value) for f, value in zip(fields or (), positional, strict=False)]
        leading += [self.read(ANY, value) for value in positional[len(leading) :]]
        rest = self._fields(name, fields, named)
        if entry and entry.fields is not None:
            return from_arguments(entry, version, leading, rest)
        return incoming_plan(name, version, len(leading), tuple(rest))[0](None, *leading, *rest.values())

    def _member(self, type_: Type, value: Any) -> object:
        given = value
        if _is_call(value) and len(value.value[1]) == 1:
            # JavaScript names its enums as it likes, where Python may have a Literal or an unregistered Enum.
            entry = entry_for(type_.cls) if type_.cls else None
            given = value.value[1][0] if not entry or entry.name == value.value[0] else value
        if _is_call(given):
            raise _unexpected(type_, given)
        if type(given) is not str:
            return check(type_, given)
        name = given if given in type_.members else given.removeprefix(f"{type_.name}.")
        if name not in type_.members:
            raise _unexpected(type_, given, suggestion(name, type_.members))
        return type_.members[name]

    def _instance(self, cls: type, value: Any) -> object:
        entries = constructors_of(cls)
        by_name = {entry.name: entry for entry in entries}
        if _is_call(value):
            entry = by_name.get(value.value[0]) or entry_named(value.value[0])
            if entry and issubclass(entry.cls, cls):
                return self._call(entry, value)
        elif isinstance(value, cls):
            return value
        elif type(value) is str and (from_text := text_reader_of(cls)):
            return from_text(value)
        elif type(value) is dict and (local := local_entry(cls)) in entries and local:
            return from_fields(local, self._fields(local.name, local.fields, value))
        elif type(value) is list:
            wrappers = [(entry, field) for entry in entries if (field := list_field_of(entry))]
            readings, errors = _attempt(wrappers, lambda wrapper: self.read(wrapper[1].type, value))
            if len(readings) > 1:
                raise _ambiguity(entry.name for (entry, _), _ in readings)
            for (entry, field), items in readings:
                return from_fields(entry, {field.name: items})
            if len(errors) == 1:
                raise errors[0]
        word = value.value[0] if _is_call(value) else value
        is_plain = list(by_name) == [cls.__name__] or text_reader_of(cls)
        choices = "" if is_plain else f" ({', '.join(by_name) or 'not registered'})"
        near = suggestion(word, by_name) if type(word) is str else ""
        raise _unexpected(cls.__name__ + choices, value, near if _is_call(value) else near.replace("?", "(...)?"))

    def _union(self, type_: Type, value: Any) -> object:
        """An option that takes the value as it is written comes before one that converts it."""
        readings, errors = _attempt(type_.parts, lambda option: self.read(option, value))
        direct = [result for _, result in readings if type(result) is type(value)]
        direct += [result for option, result in readings if option.resolved().kind != "class"]
        if direct:
            return direct[0]
        classes = dict.fromkeys(type(result) for _, result in readings)
        if type(value) is list and len(classes) > 1:
            raise _ambiguity(cls.__name__ for cls in classes)
        if readings:
            return readings[0][1]
        inside = [error for error in errors if error.path]
        raise inside[0] if len(inside) == 1 else _unexpected(type_, value)
