"""From a function's result to plain values, in the form that its annotation was described in."""

from __future__ import annotations

import enum
import itertools
from collections import abc
from pathlib import PurePath
from typing import Any

from pmc._registry.lookup import entry_for
from pmc._serve.describer import has_record_keys
from pmc._serve.members import is_model, kinds_of_literal, members_of, members_of_class, unwrapped
from pmc._types.model import ANY, Type
from pmc._types.table import is_built_in
from pmc._types.tagged import Tagged

_PLAIN = (bool, int, float, str)
_LISTED = ("list", "tuple", "set")
_AS_THEY_ARE = (str, bytes, bytearray, memoryview)


def _fits(option: Type, value: Any) -> bool:
    """Whether this is the option of a union that the value was meant as."""
    if option.kind in ("class", "enum") and option.cls and isinstance(value, option.cls):
        return True
    if type(value) is dict and (members := members_of(option)) is not None:
        types = {member.name: member.type for member in members}
        return all(name in types and (types[name].cls or types[name].allows(value[name])) for name in value)
    if option.kind == "list" and isinstance(value, list) and value and unwrapped(option.parts[0]).cls is None:
        return not isinstance(value[0], enum.Enum)
    return option.kind in (("dict",) if isinstance(value, dict) else _LISTED if isinstance(value, abc.Iterable) else ())


class Outgoing:
    def __init__(self, names: abc.Mapping[type, str]) -> None:
        """`names`: of the classes that Node has registered."""
        self._names = names

    def convert(self, declared: Type, value: Any) -> object:
        if value is None or (type(value) in _PLAIN and declared.kind not in ("enum", "optional")):
            return value
        type_ = unwrapped(declared)
        if type_.kind == "enum" and type_.cls and type(value) in _PLAIN:
            # A pydantic model may keep the member's value in its place.
            return next((name for name, member in type_.cls.__members__.items() if member.value == value), value)
        if type_.kind == "optional":
            return self.convert(type_.parts[0], value)
        if type_.kind == "any" and type_.members:
            return self.convert(kinds_of_literal(type_), value)
        if type_.kind == "union":
            return self.convert(next((part for part in type_.parts if _fits(unwrapped(part), value)), ANY), value)
        if isinstance(value, enum.Enum):
            by_name = not isinstance(value, enum.Flag) and (type_ is ANY or type_.cls is type(value))
            return value.name if by_name else value.value
        cls: Any = type(value)
        if is_model(cls):
            written_as = type_.cls if is_model(type_.cls) and isinstance(value, type_.cls) else cls
            return self.convert(type_, written_as.__pydantic_serializer__.to_python(value, by_alias=True))
        if (members := members_of_class(cls)) is not None:
            named = None if type_ is ANY else next((base for base in cls.__mro__ if base in self._names), None)
            fields = {m.name: self.convert(ANY if type_ is ANY else m.type, getattr(value, m.name)) for m in members}
            return Tagged(self._names[named], fields, form="fields") if named else fields
        if type(value) is tuple and hasattr(type_.cls, "_fields"):  # as pydantic writes a NamedTuple
            value = dict(zip(type_.cls._fields, value, strict=True))
        if isinstance(value, abc.Mapping):
            return self._mapping(type_, value)
        return self._other(type_, value)

    def _mapping(self, type_: Type, value: abc.Mapping[Any, object]) -> object:
        if (members := members_of(type_)) is not None:
            types = {member.name: member.type for member in members}
            fields = {name: self.convert(types.get(name, ANY), item) for name, item in value.items()}
            return Tagged(self._names[type_.cls], fields, form="fields") if type_.cls in self._names else fields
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
            return list(map(self.convert, types, value.tolist() if hasattr(value, "tolist") else value))
        if isinstance(value, PurePath):
            return str(value)
        if not is_built_in(cls) and (entry := entry_for(cls)) and entry.encode:
            return self.convert(ANY, entry.encode(value))
        # A URL or a secret, say.
        return str(value) if cls.__module__.startswith("pydantic") else value
