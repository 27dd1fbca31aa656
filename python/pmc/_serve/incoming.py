"""From the plain values of a request, which Node has checked, to those of the annotations."""

from __future__ import annotations

import contextlib
import dataclasses
import enum
import functools
import itertools
import sys
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from pmc._registry.build import from_fields
from pmc._registry.lookup import entry_for
from pmc._serve.hints import ByValue, is_model, type_for
from pmc._serve.members import TYPE_KEY, Member, has_record_keys, kinds_of, members_of, unwrapped, validator_for
from pmc._serve.problems import MOST_PROBLEMS, Problems, built, each_of
from pmc._serve.tables import from_plain, is_built_from_plain
from pmc._types.conform import check
from pmc._types.mismatch import Mismatch, mismatch
from pmc._types.model import ANY, Type

_class_validator = functools.cache(validator_for)


def _instance(type_: Type, value: object) -> object:
    """Of a class that is no record."""
    cls = type_.cls
    if getattr(cls, "_is_protocol", False) or isinstance(value, cls):
        return value
    if is_model(cls):
        return built(cls.model_validate, value)
    if issubclass(cls, (enum.Flag, PurePath)):
        return built(cls, value)
    if (entry := entry_for(cls)) and entry.decode:
        return built(entry.decode, value)
    if is_built_from_plain(cls):
        return built(from_plain, cls, value)
    if "pydantic" in sys.modules:
        return built(_class_validator(cls), value)
    raise mismatch(type_, value)


def _array(type_: Type, value: Any) -> object:
    """JSON has no dtypes. The check refuses a number that does not fit."""
    if type_.dtype and hasattr(value, "dtype") and value.dtype != type_.dtype:
        is_whole = value.dtype.kind == "f" and (abs(value) < 2**53).all() and (value % 1 == 0).all()
        value = (value.astype("int64") if is_whole and "int" in type_.dtype else value).tolist()
    return check(type_, value)


def _member_by_value(type_: ByValue, value: object) -> object:
    members: Mapping[str, Any] = type_.members
    for member in members.values():
        spelt = type_.spelt(member.value)
        if spelt == value and isinstance(spelt, bool) == isinstance(value, bool):
            return member
    if isinstance(value, str) and value in members:
        return members[value]
    raise mismatch(f"{type_.name} ({', '.join(repr(member.value) for member in members.values())})", value)


def _others_refused_by(model: Any, fields: dict[str, object]) -> list[Mismatch]:
    """What a model has against those of its fields that could be converted."""
    try:
        # Its validators may not expect a field to be absent.
        with contextlib.suppress(LookupError, AttributeError):
            built(model.model_validate, fields)
    except Mismatch as error:
        starts = tuple(Mismatch("").at_field(name).path + end for name in fields for end in ".[")
        return [problem for problem in each_of(error) if f"{problem.path}.".startswith(starts)]
    return []


class Incoming:
    """For one request."""

    def __init__(self, classes: Mapping[str, type]) -> None:
        self._classes = classes
        # Without it, a recursive union would try each part again at every level.
        self._failures: dict[tuple[Type, int], Mismatch] = {}
        # While an option of a union is only being tried, its first problem is enough.
        self._is_trying = False
        # Within what pydantic will check as a whole. Its validators must not run twice.
        self._is_checked_later = False

    def members(self, members: tuple[Member, ...], values: dict[str, object], cls: Any = None) -> dict[str, object]:
        """A null where the annotation has no None stands for the default. `cls` is what they are the fields of."""
        result: dict[str, object] = {}
        problems: list[Mismatch] = []
        outer = is_checked_later = self._is_checked_later
        if cls is not None:
            # pydantic takes an instance of a plain dataclass as it is.
            is_checked_later = hasattr(cls, "__pydantic_validator__") or (outer and issubclass(cls, tuple))
        for name, type_, may_be_missing, is_input, _, is_needed, validate, make_default in members:
            value = values.get(name)
            if value is None and may_be_missing:
                bare = unwrapped(type_)
                is_input = is_input and name in values and (bare.kind == "optional" or bare is ANY)
            try:
                if is_input:
                    self._is_checked_later = is_checked_later or validate is not None
                    value = self.convert(type_, value)
                    result[name] = built(validate, value) if validate and not is_checked_later else value
                elif is_needed:
                    raise Mismatch(f"expected {type_}, found nothing")
                elif make_default:
                    result[name] = make_default()
            except Mismatch as error:
                problems.append(error.at_field(name))
                if self._is_trying:
                    break
        self._is_checked_later = outer
        if problems:
            others = _others_refused_by(cls, result) if is_model(cls) and not self._is_trying else []
            raise Problems(problems + others)
        return result

    def convert(self, declared: Type, value: Any) -> object:
        type_ = declared.resolved()
        kind = type_.kind
        if kind in ("class", "struct"):
            if (content := unwrapped(type_)) is not type_:
                return built(type_.cls, self.convert(content, value))
            return _instance(type_, value) if members_of(type_) is None else self._record(type_, value)
        if kind == "optional":
            return None if value is None else self.convert(type_.parts[0], value)
        if kind == "union":
            return self._union(type_, value)
        if kind == "enum" and isinstance(type_, ByValue):
            return _member_by_value(type_, value)
        if kind == "ndarray":
            return _array(type_, value)
        if kind == "any" and type_.members:
            # A URL has only text.
            is_spelt = isinstance(value, str) and not type_.allows(value) and value in type_.members
            kinds = kinds_of(type_.members.values())
            return type_.members[value] if is_spelt else check(type_, self.convert(kinds, value))
        if kind in ("list", "tuple", "set") and isinstance(value, (list, tuple, set, frozenset)):
            items = self._items(type_.parts, value)
        elif kind == "dict" and isinstance(value, list if has_record_keys(type_) else dict):
            pairs = value.items() if isinstance(value, dict) else value
            items = dict(self._items((Type("tuple", type_.parts),), pairs))
            if len(items) < len(pairs):
                raise Mismatch("expected a dict, found a key twice")
        else:
            return check(type_, value)
        # The parts are done.
        return check(dataclasses.replace(type_, parts=(ANY,) * len(type_.parts)), items)

    def _items(self, types: tuple[Type, ...], values: Any) -> Any:
        items: list[object] = []
        problems: list[Mismatch] = []
        for type_, value in zip(itertools.cycle(types or (ANY,)), values):
            try:
                items.append(self.convert(type_, value))
            except Mismatch as error:
                problems += each_of(error.at(f"[{len(items)}]"))
                items.append(None)
                if self._is_trying or len(problems) >= MOST_PROBLEMS:
                    break
        if problems:
            raise Problems(problems)
        return items

    def _record(self, type_: Type, value: Any) -> object:
        if not isinstance(value, dict):
            raise mismatch(type_, value)
        if TYPE_KEY in value:
            cls = self._classes.get(str(value[TYPE_KEY]))
            if cls is None or type_.kind != "class" or not issubclass(cls, type_.cls):
                raise Mismatch(f"expected {type_}, found {value[TYPE_KEY]}")
            type_ = type_ if cls is type_.cls else type_for(cls)
        members = members_of(type_) or ()
        if not value.keys() <= {TYPE_KEY, *(member.name for member in members)}:
            raise Mismatch(f"expected the fields of {type_}, found others")
        fields = self.members(members, value, type_.cls)
        if type_.kind == "struct":
            return fields
        if is_model(type_.cls):
            return built(type_.cls.model_validate, fields)
        entry = entry_for(type_.cls)
        if entry and (entry.create or not dataclasses.is_dataclass(type_.cls)):
            return built(from_fields, entry, fields)
        return built(type_.cls, **fields)

    def _union(self, type_: Type, value: object) -> object:
        if known := self._failures.get((type_, id(value))):
            raise Problems([known])
        # A value keeps its own kind if it can: an int before a float, and text before a class built from text.
        options = sorted(map(Type.resolved, type_.parts), key=lambda one: (one.kind == "class", one.kind == "number"))
        if isinstance(value, dict) and (cls := self._classes.get(str(value.get(TYPE_KEY, "")))):
            options = [one for one in options if one.cls in cls.__mro__] or options
        *first, last = options
        was_trying, self._is_trying = self._is_trying, True
        try:
            for option in first:
                with contextlib.suppress(Mismatch):
                    return self.convert(option, value)
        finally:
            self._is_trying = was_trying
        try:
            return self.convert(last, value)
        except Mismatch as error:
            self._failures[type_, id(value)] = Problems([error])
            raise
