"""From the plain values of a request, which Node has checked, to those of the annotations."""

from __future__ import annotations

import contextlib
import dataclasses
import enum
import functools
import itertools
import sys
from collections.abc import Callable, Mapping
from pathlib import PurePath
from typing import Any

from pmc._registry.build import from_fields
from pmc._registry.lookup import entry_for
from pmc._serve.describer import has_record_keys
from pmc._serve.members import TYPE_KEY, Member, is_model, kinds_of_literal, members_of, unwrapped, validator_for
from pmc._types.conform import check
from pmc._types.mismatch import Mismatch, mismatch
from pmc._types.model import ANY, Type, type_of

_class_validator = functools.cache(validator_for)


def _built(build: Callable[..., object], /, *args: object, **keywords: object) -> object:
    """What a class refuses is the client's fault."""
    try:
        return build(*args, **keywords)
    except (TypeError, ValueError) as error:
        raise Mismatch(str(error)) from None


def _instance(type_: Type, value: object) -> object:
    """Of a class that is no record."""
    cls = type_.cls
    if getattr(cls, "_is_protocol", False) or isinstance(value, cls):
        return value
    if is_model(cls):
        return _built(cls.model_validate, value)
    if issubclass(cls, (enum.Flag, PurePath)):
        return _built(cls, value)
    if (entry := entry_for(cls)) and entry.decode:
        return _built(entry.decode, value)
    if "pydantic" in sys.modules:
        return _built(_class_validator(cls), value)
    raise mismatch(type_, value)


def _array(type_: Type, value: Any) -> object:
    """JSON has no dtypes. The check refuses a number that does not fit."""
    if type_.dtype and hasattr(value, "dtype") and value.dtype != type_.dtype:
        is_whole = value.dtype.kind == "f" and (abs(value) < 2**53).all() and (value % 1 == 0).all()
        value = (value.astype("int64") if is_whole and "int" in type_.dtype else value).tolist()
    return check(type_, value)


class Incoming:
    """For one request."""

    def __init__(self, classes: Mapping[str, type]) -> None:
        self._classes = classes
        # Without it, a recursive union would try each part again at every level.
        self._failures: dict[tuple[Type, int], Mismatch] = {}

    def members(self, members: tuple[Member, ...], values: dict[str, object]) -> dict[str, object]:
        """A null where the annotation has no None stands for the default."""
        result = {}
        for name, type_, may_be_missing, is_input, validate in members:
            value = values.get(name)
            if value is None and may_be_missing:
                bare = unwrapped(type_)
                is_input = is_input and name in values and (bare.kind == "optional" or bare is ANY)
            if not is_input:
                continue
            try:
                value = self.convert(type_, value)
                result[name] = _built(validate, value) if validate else value
            except Mismatch as error:
                raise error.at_field(name) from None
        return result

    def convert(self, declared: Type, value: Any) -> object:
        type_ = declared.resolved()
        kind = type_.kind
        if kind in ("class", "struct"):
            if (content := unwrapped(type_)) is not type_:
                return _built(type_.cls, self.convert(content, value))
            return _instance(type_, value) if members_of(type_) is None else self._record(type_, value)
        if kind == "optional":
            return None if value is None else self.convert(type_.parts[0], value)
        if kind == "union":
            return self._union(type_, value)
        if kind == "ndarray":
            return _array(type_, value)
        if kind == "any" and type_.members:
            # A URL has only text.
            is_spelt = isinstance(value, str) and not type_.allows(value) and value in type_.members
            return type_.members[value] if is_spelt else check(type_, self.convert(kinds_of_literal(type_), value))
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
        try:
            for type_, value in zip(itertools.cycle(types or (ANY,)), values):
                items.append(self.convert(type_, value))
        except Mismatch as error:
            raise error.at(f"[{len(items)}]") from None
        return items

    def _record(self, type_: Type, value: Any) -> object:
        if not isinstance(value, dict):
            raise mismatch(type_, value)
        if TYPE_KEY in value:
            cls = self._classes[value[TYPE_KEY]]
            if type_.kind != "class" or not issubclass(cls, type_.cls):
                raise Mismatch(f"expected {type_}, found {cls.__name__}")
            type_ = type_of(cls)
        members = members_of(type_) or ()
        if not value.keys() <= {TYPE_KEY, *(member.name for member in members)}:
            raise Mismatch(f"expected the fields of {type_}, found others")
        fields = self.members(members, value)
        if type_.kind == "struct":
            return fields
        if is_model(type_.cls):
            return _built(type_.cls.model_validate, fields)
        entry = entry_for(type_.cls)
        if entry and (entry.create or not dataclasses.is_dataclass(type_.cls)):
            return _built(from_fields, entry, fields)
        return _built(type_.cls, **fields)

    def _union(self, type_: Type, value: object) -> object:
        if known := self._failures.get((type_, id(value))):
            raise Mismatch(known.problem, known.path)
        # A value keeps its own kind if it can: an int before a float, and text before a class built from text.
        *first, last = sorted(type_.parts, key=lambda part: (part.kind == "class", part.kind == "number"))
        for option in first:
            with contextlib.suppress(Mismatch):
                return self.convert(option, value)
        try:
            return self.convert(last, value)
        except Mismatch as error:
            self._failures[type_, id(value)] = Mismatch(error.problem, error.path)
            raise
