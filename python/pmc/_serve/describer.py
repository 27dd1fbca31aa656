"""Types as ts/cli/serving/python-types.ts reads them."""

from __future__ import annotations

import contextlib
import datetime
import enum
import itertools
import re
from collections import abc
from pathlib import PurePath
from typing import Any

from pmc._formats.codec import serialize
from pmc._registry import registration
from pmc._serve.hints import ByValue, Record, is_model, record_for, split_notes, type_for
from pmc._serve.members import TYPE_KEY, Member, has_record_keys, kinds_of, members_of, model_members, unwrapped
from pmc._serve.notes import Notes, notes_on_class, text_format_of
from pmc._serve.outgoing import Outgoing, Spelling
from pmc._serve.tables import ROWS, library_class
from pmc._types.model import Type
from pmc._types.table import BUILT_IN_MODULES, is_built_in

_LARGEST_VALUE = 10_000
_LIBRARY_NOTES: dict[str | None, Notes] = {
    "Timestamp": {"type": "string", "format": "date-time"},
    "Timedelta": {"sample": "1s"},
    "Series": {"sample": [1]},
}


class Describer:
    """`earlier` has described the same functions, and so knows how each class is used in all of them."""

    def __init__(self, earlier: Describer | None = None) -> None:
        self._members: dict[Type, list[object]] = {}
        self._names: dict[Any, str] = {}
        # The classes that a reader could not tell from their fields.
        self._ambiguous: set[type] = set()
        self._uses: dict[type, set[Record]] = {}
        self._by_name: set[type] = earlier._by_name if earlier else set()
        # What is being described, for one that refers to itself.
        self._open: set[object] = set()
        self._with_values: list[tuple[Type, Notes]] = []
        self._varied = {cls for cls, uses in earlier._uses.items() if len(uses) > 1} if earlier else set()
        # One "$type" stands for every use of such a class, so Node has it without type arguments.
        self._erased = {c for c in earlier._ambiguous if c in self._varied or c.__subclasses__()} if earlier else set()

    def finish(self) -> tuple[dict[str, object], Spelling]:
        """The records by name, and how to write their instances."""
        named = {key.cls: self._names[key] for key in self._members if key.cls in self._ambiguous}
        records: dict[str, object] = {}
        for key, members in self._members.items():
            bases = key.cls.__mro__[1:] if key.cls in named else ()
            records[self._names[key]] = {
                "fields": members,
                "isNamed": key.cls in named,
                "base": next((named[base] for base in bases if base in named), None),
                "notes": self._notes(key, notes_on_class(key.owner) if isinstance(key, Record) else {}),
            }
        spelling = Spelling(named, self._erased)
        writer = Outgoing(spelling, is_for_json=True)
        for type_, notes in self._with_values:
            if "default" in notes:
                notes["default"] = _stored(writer, type_, notes["default"])
            notes["examples"] = [_stored(writer, type_, example) for example in notes.get("examples", ())]
        return records, spelling

    def members(self, members: abc.Iterable[Member]) -> list[object]:
        def described(member: Member) -> object:
            if not member.may_be_missing:
                return self.of(member.type)
            declared, notes = split_notes(member.type)
            type_ = unwrapped(declared)
            notes["isNullable"] = type_.kind == "optional" or notes.get("default", ...) is None
            inner = self.of(type_.parts[0] if type_.kind == "optional" else type_)
            return "noted", ("defaulted", inner), self._notes(type_, notes)

        return [(member.name, described(member)) for member in members]

    def of(self, declared: Type) -> object:
        type_, notes = split_notes(declared)
        described = self._bare(unwrapped(type_))
        return ("noted", described, self._notes(type_, notes)) if notes else described

    def _notes(self, type_: Type, notes: Notes) -> Notes:
        if "like" in notes:
            notes["like"] = self.of(notes["like"])
        if "default" in notes or "examples" in notes:
            self._with_values.append((type_, notes))
        return notes

    def _bare(self, type_: Type) -> object:
        if members_of(type_) is not None:
            return self._with_arguments(type_, self._record(type_))
        if type_.kind == "class":
            return self._class(type_.cls)
        if type_.kind == "any" and type_.members:
            values = list(type_.members.values())
            is_plain = all(type(one) in (str, bool) or (type(one) is int and abs(one) < 2**53) for one in values)
            notes = {"enum": values} if is_plain else self._notes(type_, {"examples": values})
            return "noted", self.of(kinds_of(values)), notes
        if isinstance(type_, ByValue):
            return self._by_value(type_)
        if type_.kind == "enum":
            self._by_name.add(type_.cls)
            name = self._name(type_.cls or tuple(type_.members), type_.cls.__name__ if type_.cls else "Choice")
            return "enum" if type_.cls else "literal", name, list(type_.members)
        if type_.kind == "union":
            records = [part for part in map(unwrapped, type_.parts) if members_of(part) is not None]
            self._ambiguous.update(part.cls for part in records if len(records) > 1 and _can_be_named(part))
            # XML takes the first option that reads a text, and a datetime reads a bare date too.
            classes = [part.resolved().cls for part in type_.parts]
            if datetime.date in classes and datetime.datetime in classes[: classes.index(datetime.date)]:
                options = list(type_.parts)
                options.insert(classes.index(datetime.datetime), options.pop(classes.index(datetime.date)))
                return "union", *map(self.of, options)
        if type_.kind in ("set", "dict") and has_record_keys(type_):
            return "list", self.of(type_.parts[0] if type_.kind == "set" else Type("tuple", type_.parts))
        if type_.parts or type_.kind == "tuple":
            return "list" if type_.repeats else type_.kind, *map(self.of, type_.parts)
        return type_.kind if type_.kind == "ndarray" else str(type_)

    def _with_arguments(self, type_: Type, name: str) -> object:
        """An example must fit the type arguments, also where Node does not know them."""
        if not (isinstance(type_, Record) and type_.args and type_.owner in self._erased) or type_ in self._open:
            return "record", name
        self._open.add(type_)
        fields = [(TYPE_KEY, ("noted", "string", {"sample": name})), *self.members(members_of(type_) or ())]
        self._open.remove(type_)
        return "noted", ("record", name), {"like": ("struct", fields)}

    def _class(self, cls: Any) -> object:
        """One that is no record."""
        if is_built_in(cls):
            return "class", cls.__name__
        if issubclass(cls, enum.Flag):
            return "noted", "int", {"sample": 0}
        if issubclass(cls, PurePath):
            return "string"
        if library_class(cls) == "DataFrame":
            return self.of(ROWS)
        if is_model(cls) and cls not in self._open:
            self._open.add(cls)
            fields = self.members(member for member in model_members(cls) if not member.may_be_missing)
            self._open.remove(cls)
            return "noted", "any", {"like": ("struct", fields)}
        notes = _LIBRARY_NOTES.get(library_class(cls)) or text_format_of(cls)
        return ("noted", "any", notes) if notes else "any"

    def _by_value(self, type_: ByValue) -> object:
        """A member's name is read too, though only the values are published."""
        members: abc.Mapping[str, Any] = type_.members
        values = list(dict.fromkeys(type_.spelt(member.value) for member in members.values()))
        texts = list(dict.fromkeys([*(value for value in values if type(value) is str), *type_.members]))
        others = [value for value in values if type(value) is not str]
        name = type_.cls.__name__ + ("Value" if type_.cls in self._by_name else "")
        literal = "literal", self._name((type_.cls, *texts), name), texts
        exact = [str(value) if type(value) is int and abs(value) >= 2**53 else value for value in values]
        return "noted", ("union", self.of(kinds_of(others)), literal) if others else literal, {"enum": exact}

    def _record(self, type_: Type) -> str:
        key = type_ if isinstance(type_, Record) or not type_.cls else record_for(type_.cls)
        wanted = str(key)
        if isinstance(key, Record):
            self._uses.setdefault(key.owner, set()).add(key)
            if key.owner in self._erased:
                key = record_for(key.owner)
            elif key.owner in self._varied:
                arguments = (part.name or str(part) for part in map(type_for, key.args))
                wanted = "_".join([wanted, *arguments, *["InModel"] * key.in_model])
        name = self._name(key, wanted)
        if key not in self._members:
            self._members[key] = []  # for one that refers to itself
            self._members[key] = self.members(members_of(key) or ())
            for subclass in key.cls.__subclasses__() if _can_be_named(key) else ():
                self._ambiguous.update((key.cls, subclass))
                self.of(type_for(subclass))
        return name

    def _name(self, key: object, wanted: str) -> str:
        if key not in self._names:
            taken = {*self._names.values(), *BUILT_IN_MODULES, *registration.RESERVED}
            plain = re.sub(r"\W", "_", wanted, flags=re.ASCII)
            self._names[key] = next(n for n in (plain + "_" * i for i in itertools.count()) if n not in taken)
        return self._names[key]


def _stored(writer: Outgoing, type_: Type, value: object) -> bytes | None:
    """A default or an example as BINARY. One that is no data, such as a sentinel or a model's weights, is left out."""
    if isinstance(value, abc.Iterator):  # reading it would use it up
        return None
    with contextlib.suppress(Exception):
        data = serialize(writer.convert(type_, value))
        return data if len(data) < _LARGEST_VALUE else None
    return None


def _can_be_named(record: Type) -> bool:
    """pydantic writes a model as its annotation has it, which is how programs keep a subclass's fields private."""
    return record.kind == "class" and not is_model(record.cls)
