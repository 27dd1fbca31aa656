"""Annotations as types, with what only a service needs of them: notes, type arguments, and how an Enum is spelt."""

from __future__ import annotations

import contextlib
import dataclasses
import enum
import json
import threading
import types
import typing
from collections.abc import Mapping
from typing import Any

from pmc._serve.notes import Notes, notes_from
from pmc._types.annotations import own_annotations
from pmc._types.model import Type, hints_of, t, type_of

# A class may refer to itself with ever longer arguments.
_LONGEST_ARGUMENTS = 500
_COUNTED = {"list": "Items", "set": "Items", "tuple": "Items", "vector": "Items", "dict": "Properties"}


@dataclasses.dataclass(frozen=True, eq=False)
class Noted(Type):
    """The same values as its one part, so `resolved` passes it."""

    notes: Mapping[str, Any] = dataclasses.field(default_factory=dict)


@dataclasses.dataclass(frozen=True, eq=False)
class ByValue(Type):
    """An Enum within a pydantic model, where a member is spelt as its value."""

    is_key: bool = False
    """Of a dict. JSON and XML have only text there."""

    def spelt(self, value: object) -> object:
        return json.dumps(value) if self.is_key and type(value) in (int, float, bool) else value


@dataclasses.dataclass(frozen=True, eq=False)
class Record(Type):
    """One use of a class that has fields. Equal uses are one object."""

    owner: Any = None
    args: tuple[Any, ...] = ()
    in_model: bool = False


_records: dict[type, list[Record]] = {}
_records_lock = threading.Lock()


def is_model(cls: object) -> bool:
    return hasattr(cls, "__pydantic_serializer__") and hasattr(cls, "model_fields")


def is_typed_dict(cls: object) -> bool:
    """Also that of typing_extensions, which pydantic asks for."""
    return isinstance(cls, type) and issubclass(cls, dict) and hasattr(cls, "__optional_keys__")


def _has_fields(cls: object) -> bool:
    return isinstance(cls, type) and (dataclasses.is_dataclass(cls) or hasattr(cls, "_fields") or is_typed_dict(cls))


def has_plain_values(cls: Any) -> bool:
    """Whether JSON can spell the members of this Enum by value."""
    return all(type(member.value) in (str, int, float, bool) for member in cls.__members__.values())


def _holds_enum(hint: Any, seen: set[type]) -> bool:
    if isinstance(hint, (enum.Enum, enum.EnumType)):
        return True
    cls = typing.get_origin(hint) or hint
    parts = list(typing.get_args(hint))
    if _has_fields(cls) and cls not in seen:
        seen.add(cls)
        parts += hints_of(cls).values()
    return any(_holds_enum(part, seen) for part in parts)


def record_for(cls: Any, args: tuple[Any, ...] = (), in_model: bool = False) -> Record:
    args = args if len(repr(args)) < _LONGEST_ARGUMENTS else ()
    in_model = in_model and any(_holds_enum(hint, set()) for hint in (cls, *args))
    with _records_lock:
        known = _records.setdefault(cls, [])
        for record in known:
            if record.args == args and record.in_model == in_model:
                return record
        kind, instances = ("struct", None) if is_typed_dict(cls) else ("class", cls)
        known.append(Record(kind, name=cls.__name__, cls=instances, owner=cls, args=args, in_model=in_model))
        return known[-1]


def split_notes(type_: Type) -> tuple[Type, Notes]:
    return (type_.parts[0], dict(type_.notes)) if isinstance(type_, Noted) else (type_, {})


def noted(declared: Type, notes: Notes) -> Type:
    type_, earlier = split_notes(declared)
    kind = (type_.parts[0] if type_.kind == "optional" else type_).kind
    for keyword, value in notes.items():
        if keyword in ("minLength", "maxLength"):
            keyword = keyword[:3] + _COUNTED.get(kind, "Bytes" if kind == "bytes" else "Length")
        earlier[keyword] = value
    return Noted("attribute", (type_,), notes=earlier) if earlier else type_


def _is_type_name(note: object) -> bool:
    """As in `Annotated[int, "int32"]`. Other text describes the value."""
    with contextlib.suppress(TypeError):
        return isinstance(note, (str, Type)) and bool(type_of(note))
    return False


def _by_value(members: Mapping[str, Any]) -> Type | None:
    classes = {type(member) for member in members.values()}
    cls: Any = classes.pop() if len(classes) == 1 else object
    if not issubclass(cls, enum.Enum) or issubclass(cls, enum.Flag) or not has_plain_values(cls):
        return None
    return ByValue("enum", name=cls.__name__, members=members, cls=cls)


def _union(options: tuple[Any, ...], in_model: bool) -> Type:
    parts = [type_for(option, in_model) for option in options if option is not type(None)]
    if len(parts) > 1:
        return t.union(*parts, *[None] * (len(options) - len(parts)))
    inner, notes = split_notes(parts[0])
    return noted(t.optional(inner), notes)


def type_for(hint: Any, in_model: bool = False) -> Type:
    origin, args = typing.get_origin(hint), typing.get_args(hint)
    if origin is typing.Annotated:
        inner = type_of(hint) if any(map(_is_type_name, args[1:])) else type_for(args[0], in_model)
        return noted(inner, notes_from(note for note in args[1:] if not _is_type_name(note)))
    if origin in (typing.Required, typing.NotRequired, typing.Final):
        return type_for(args[0], in_model)
    if origin in (typing.Union, types.UnionType):
        return _union(args, in_model)
    if _has_fields(origin or hint) and not isinstance(hint, enum.EnumType):
        return record_for(origin or hint, args, in_model)
    type_ = type_of(hint)
    if args and isinstance(origin, type) and type_.kind in ("list", "tuple", "set", "dict"):
        parts = tuple(arg if arg is ... or isinstance(arg, str) else type_for(arg, in_model) for arg in args)
        if type_.kind == "dict" and isinstance(parts[0], ByValue):
            parts = (dataclasses.replace(parts[0], is_key=True), *parts[1:])
        return type_of(types.GenericAlias(origin, parts))
    if in_model and origin is typing.Literal:
        return _by_value({getattr(arg, "name", repr(arg)): arg for arg in args}) or type_
    return (_by_value(type_.members) if in_model and type_.kind == "enum" else None) or type_


def _applied(hint: Any, arguments: Mapping[object, object]) -> Any:
    if isinstance(hint, dataclasses.InitVar):
        return _applied(hint.type, arguments)
    if isinstance(hint, typing.TypeVar):
        return arguments.get(hint, Any)
    variables = () if isinstance(hint, type) else getattr(hint, "__parameters__", ())
    if variables and all(isinstance(variable, typing.TypeVar) for variable in variables):
        return hint[tuple(arguments.get(variable, Any) for variable in variables)]
    return hint


def field_hints(cls: Any, args: tuple[Any, ...] = ()) -> dict[str, Any]:
    """The annotations of a class, with its type arguments and those that it gives its bases applied."""
    arguments = dict(zip(getattr(cls, "__parameters__", ()), args, strict=False))
    inherited: dict[str, Any] = {}
    for base in reversed(vars(cls).get("__orig_bases__", cls.__bases__)):
        if _has_fields(origin := typing.get_origin(base) or base):
            inherited |= field_hints(origin, tuple(_applied(arg, arguments) for arg in typing.get_args(base)))
    # A TypedDict lists the annotations of its bases among its own.
    own = () if is_typed_dict(cls) else own_annotations(cls)
    return {
        name: inherited[name] if name in inherited and name not in own else _applied(hint, arguments)
        for name, hint in hints_of(cls).items()
    }
