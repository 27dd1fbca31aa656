"""From a function's result to plain values, in the form that its annotation was described in."""

from __future__ import annotations

import enum
import itertools
from collections import abc
from pathlib import PurePath
from typing import Any, NamedTuple

from pmc._convert.eager import eager_rule
from pmc._registry.lookup import entry_for
from pmc._serve.hints import ByValue, has_plain_values, is_model
from pmc._serve.members import TYPE_KEY, has_record_keys, kinds_of, members_of, members_of_class, unwrapped
from pmc._serve.tables import library_class
from pmc._types.model import ANY, Type
from pmc._types.table import is_built_in
from pmc._types.tagged import Tagged

_PLAIN = (bool, int, float, str)
_LISTED = ("list", "tuple", "set")
_AS_THEY_ARE = (str, bytes, bytearray, memoryview)


class Spelling(NamedTuple):
    names: abc.Mapping[type, str]
    """Of the classes that Node has registered."""
    erased: abc.Set[type]
    """The classes that Node knows without their type arguments."""


def _is_numeric(value: object) -> bool:
    """A plain array or scalar of numpy's, which crosses as it is."""
    return type(value).__module__ == "numpy" and getattr(getattr(value, "dtype", None), "kind", "O") in "biufc"


def items_of(value: Any) -> Any:
    if library_class(type(value)) == "DataFrame":
        return [{str(name): cell for name, cell in row.items()} for row in _adapted(value)]
    # numpy's own list would have an int for each time in nanoseconds, and no names for a record's fields.
    has_own_list = hasattr(value, "tolist") and getattr(getattr(value, "dtype", None), "kind", "O") not in "MmV"
    return value.tolist() if has_own_list else value


def _adapted(value: object) -> Any:
    """Its data as python.toJS gives it, or else the value itself."""
    adapter = eager_rule(type(value))[1]
    return adapter(value) if callable(adapter) else value


def _with_enum_values(value: Any) -> object:
    """For what a pydantic model has written."""
    if isinstance(value, enum.Enum):
        return value.value if has_plain_values(type(value)) else value
    if type(value) is dict:
        return {_with_enum_values(key): _with_enum_values(item) for key, item in value.items()}
    return type(value)(map(_with_enum_values, value)) if type(value) in (list, tuple, set, frozenset) else value


def _fits(option: Type, value: Any) -> bool:
    """Whether this is the option of a union that the value was meant as."""
    if option.kind in ("class", "enum") and option.cls and isinstance(value, option.cls):
        return True
    if type(value) is dict and (members := members_of(option)) is not None:
        types = {member.name: member.type.resolved() for member in members}
        return all(name in types and (types[name].cls or types[name].allows(value[name])) for name in value)
    if option.kind == "list" and isinstance(value, list) and value and unwrapped(option.parts[0]).cls is None:
        return not isinstance(value[0], enum.Enum)
    return option.kind in (("dict",) if isinstance(value, dict) else _LISTED if isinstance(value, abc.Iterable) else ())


class Outgoing:
    def __init__(self, spelling: Spelling, *, is_for_json: bool = False) -> None:
        """With `is_for_json`, a record names its class in a field and not by a tag."""
        self._names, self._erased = spelling
        self._is_for_json = is_for_json

    def convert(self, declared: Type, value: Any) -> object:
        if value is None or (type(value) in _PLAIN and declared.kind not in ("enum", "optional", "attribute")):
            return value
        type_ = unwrapped(declared)
        if isinstance(type_, ByValue):
            return self.convert(ANY, type_.spelt(value.value if isinstance(value, enum.Enum) else value))
        if type_.kind == "enum" and type_.cls and type(value) in _PLAIN:
            return next((name for name, member in type_.cls.__members__.items() if member.value == value), value)
        if type_.kind == "optional":
            return self.convert(type_.parts[0], value)
        if type_.kind == "any" and type_.members:
            return self.convert(kinds_of(type_.members.values()), value)
        if type_.kind == "union":
            return self.convert(next((part for part in type_.parts if _fits(unwrapped(part), value)), ANY), value)
        if isinstance(value, enum.Enum):
            by_name = not isinstance(value, enum.Flag) and (type_ is ANY or type_.cls is type(value))
            return value.name if by_name else value.value
        cls: Any = type(value)
        if is_model(cls):
            written_as = type_.cls if is_model(type_.cls) and isinstance(value, type_.cls) else cls
            written = written_as.__pydantic_serializer__.to_python(value, by_alias=True)
            return self.convert(type_, _with_enum_values(written))
        if (members := members_of(self._known(type_)) if type_.cls is cls else members_of_class(cls)) is not None:
            named = None if type_ is ANY else next((base for base in cls.__mro__ if base in self._names), None)
            fields = {
                member.name: self.convert(ANY if type_ is ANY else member.type, getattr(value, member.name))
                for member in members
                if member.is_output
            }
            return self._tagged(named, fields)
        if type(value) is tuple and hasattr(type_.cls, "_fields"):  # as pydantic writes a NamedTuple
            value = dict(zip(type_.cls._fields, value, strict=True))
        if isinstance(value, abc.Mapping):
            return self._mapping(type_, value)
        return self._other(type_, value)

    def _known(self, type_: Type) -> Type:
        """As Node has it."""
        return Type("class", cls=type_.cls) if type_.cls in self._erased else type_

    def _tagged(self, cls: type | None, fields: dict[str, object]) -> object:
        if cls is None or cls not in self._names:
            return fields
        name = self._names[cls]
        return {TYPE_KEY: name, **fields} if self._is_for_json else Tagged(name, fields, form="fields")

    def _mapping(self, type_: Type, value: abc.Mapping[Any, object]) -> object:
        if (members := members_of(self._known(type_))) is not None:
            types = {member.name: member.type for member in members}
            fields = {name: self.convert(types.get(name, ANY), item) for name, item in value.items()}
            return self._tagged(type_.cls, fields)
        key_type, item_type = type_.parts if type_.kind == "dict" else (ANY, ANY)
        pairs = [(self.convert(key_type, key), self.convert(item_type, item)) for key, item in value.items()]
        if type_.kind == "dict" and has_record_keys(type_):
            return pairs
        return {tuple(key) if isinstance(key, list) else key: item for key, item in pairs}

    def _other(self, type_: Type, value: Any) -> object:
        cls = type(value)
        is_listed = type_.kind in _LISTED and isinstance(value, abc.Iterable) and not isinstance(value, _AS_THEY_ARE)
        if is_listed or isinstance(value, (list, tuple, set, frozenset, abc.Iterator, abc.MutableSequence)):
            if isinstance(value, _AS_THEY_ARE):
                return value
            types = itertools.cycle(type_.parts if is_listed and type_.parts else (ANY,))
            return list(map(self.convert, types, items_of(value)))
        if isinstance(value, PurePath):
            return str(value)
        if cls in _PLAIN or is_built_in(cls) or _is_numeric(value) or isinstance(value, (bytes, memoryview, Tagged)):
            return value
        if (entry := entry_for(cls)) and entry.encode:
            return self.convert(ANY, entry.encode(value))
        if cls.__module__.startswith(("pydantic", "ipaddress")):  # a URL or a secret, say
            return str(value)
        if library_class(cls) == "DataFrame" or (cls.__name__ == "ndarray" and value.ndim > 0):
            return [self.convert(ANY, item) for item in items_of(value)]
        adapted = value[()] if cls.__name__ == "ndarray" else _adapted(value)
        return value if type(adapted) is cls else self.convert(type_, adapted)
