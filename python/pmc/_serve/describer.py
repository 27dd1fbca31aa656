"""Types as ts/cli/python-types.ts reads them."""

from __future__ import annotations

import enum
import itertools
import re
from pathlib import PurePath
from typing import Any

from pmc._registry import registration
from pmc._serve.members import Member, is_model, kinds_of_literal, members_of, unwrapped
from pmc._types.model import Type, type_of
from pmc._types.table import BUILT_IN_MODULES, is_built_in


def has_record_keys(type_: Type) -> bool:
    """Such a dict is a list of pairs, and such a set a list: a record's plain form cannot be hashed."""

    def holds_record(declared: Type) -> bool:
        part = unwrapped(declared)
        return members_of(part) is not None or any(map(holds_record, part.parts))

    return holds_record(type_.parts[0])


class Describer:
    def __init__(self) -> None:
        self._members: dict[Any, list[object]] = {}
        self._names: dict[Any, str] = {}
        # The classes that a reader could not tell from their fields.
        self._ambiguous: set[type] = set()

    def records(self) -> dict[str, object]:
        named = self.named_classes()

        def base_of(key: Any) -> str | None:
            return next((named[base] for base in key.__mro__[1:] if base in named), None) if key in named else None

        return {
            self._names[key]: {"fields": members, "isNamed": key in named, "base": base_of(key)}
            for key, members in self._members.items()
        }

    def named_classes(self) -> dict[type, str]:
        return {cls: name for cls, name in self._names.items() if cls in self._ambiguous}

    def members(self, members: tuple[Member, ...]) -> list[object]:
        def described(member: Member) -> object:
            type_ = unwrapped(member.type)
            if not member.may_be_missing:
                return self.of(type_)
            return "defaulted", self.of(type_.parts[0] if type_.kind == "optional" else type_)

        return [(member.name, described(member)) for member in members]

    def of(self, declared: Type) -> object:
        type_ = unwrapped(declared)
        if (members := members_of(type_)) is not None:
            return "record", self._record(type_, members)
        if type_.kind == "class":
            if is_built_in(type_.cls):
                return "class", type_.cls.__name__
            return "int" if issubclass(type_.cls, enum.Flag) else "string" if issubclass(type_.cls, PurePath) else "any"
        if type_.kind == "any" and type_.members:
            return self.of(kinds_of_literal(type_))
        if type_.kind == "enum":
            name = self._name(type_.cls or tuple(type_.members), type_.cls.__name__ if type_.cls else "Choice")
            return "enum" if type_.cls else "literal", name, list(type_.members)
        if type_.kind == "union":
            records = [part for part in map(unwrapped, type_.parts) if members_of(part) is not None]
            self._ambiguous.update(part.cls for part in records if len(records) > 1 and _can_be_named(part))
        if type_.kind in ("set", "dict") and has_record_keys(type_):
            return "list", self.of(type_.parts[0] if type_.kind == "set" else Type("tuple", type_.parts))
        if type_.parts or type_.kind == "tuple":
            return "list" if type_.repeats else type_.kind, *map(self.of, type_.parts)
        return type_.kind if type_.kind == "ndarray" else str(type_)

    def _record(self, type_: Type, members: tuple[Member, ...]) -> str:
        key: Any = type_.cls or type_
        name = self._name(key, str(type_))
        if key not in self._members:
            self._members[key] = []  # for one that refers to itself
            self._members[key] = self.members(members)
            for subclass in key.__subclasses__() if _can_be_named(type_) else ():
                self._ambiguous.update((key, subclass))
                self.of(type_of(subclass))
        return name

    def _name(self, key: object, wanted: str) -> str:
        if key not in self._names:
            taken = {*self._names.values(), *BUILT_IN_MODULES, *registration.RESERVED}
            plain = re.sub(r"\W", "_", wanted, flags=re.ASCII)
            self._names[key] = next(n for n in (plain + "_" * i for i in itertools.count()) if n not in taken)
        return self._names[key]


def _can_be_named(record: Type) -> bool:
    """pydantic writes a model as its annotation has it, which is how programs keep a subclass's fields private."""
    return record.kind == "class" and not is_model(record.cls)
