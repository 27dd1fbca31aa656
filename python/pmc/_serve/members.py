"""Parameters, and the fields of records: dataclasses, NamedTuples, TypedDicts and pydantic models."""

from __future__ import annotations

import contextlib
import dataclasses
import functools
import importlib.util
import typing
import warnings
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from pmc._registry.lookup import entry_for
from pmc._serve.hints import Record, field_hints, is_model, is_typed_dict, noted, record_for, type_for
from pmc._serve.notes import Notes, is_constraint, is_field, notes_from
from pmc._types.model import ANY, MISSING, Type, fields_of, hints_of, is_optional_key, type_of

TYPE_KEY = "$type"

Validator = Callable[[object], object]


class Member(NamedTuple):
    name: str
    type: Type
    may_be_missing: bool
    is_input: bool = True
    """False for one that its class computes. A request may hold it, to no effect."""
    is_output: bool = True
    is_needed: bool = False
    """A request must have it, though a reply does not."""
    validate: Validator | None = None
    make_default: Callable[[], object] | None = None
    """For a default that a pydantic `Field` holds, where Python would pass the Field itself."""


def unwrapped(declared: Type) -> Type:
    """Also past a pydantic RootModel, which is spelt as its content."""
    type_ = declared.resolved()
    if getattr(type_.cls, "__pydantic_root_model__", False):
        return unwrapped(_root_of(type_.cls))
    return type_


@functools.cache
def _root_of(cls: Any) -> Type:
    return type_for(cls.model_fields["root"].annotation, in_model=True)


def validator_for(hint: Any) -> Validator:
    pydantic = importlib.import_module("pydantic")
    with warnings.catch_warnings():
        # That a Field's default means nothing here. It is applied elsewhere.
        warnings.simplefilter("ignore")
        try:
            adapter = pydantic.TypeAdapter(hint, config={"arbitrary_types_allowed": True})
        except pydantic.PydanticUserError:  # a record has a configuration of its own
            adapter = pydantic.TypeAdapter(hint)
    return typing.cast("Validator", adapter.validate_python)


def _has_constraints(hint: object) -> bool:
    return is_constraint(hint) or any(map(_has_constraints, typing.get_args(hint)))


def _default_note(default: object, factory: object) -> Notes:
    """Any other factory might give something new each time, or take long."""
    if factory in (list, dict, set, tuple, frozenset):
        return {"default": factory()}
    return {} if default is MISSING else {"default": default}


def _field_default_note(field: Any) -> Notes:
    return _default_note(
        MISSING if field.is_required() or field.default_factory else field.default, field.default_factory
    )


def member_for(
    name: str, hint: Any, default: object = MISSING, factory: object = MISSING, in_model: bool = False
) -> Member:
    """A pydantic `Field` may be the default, or a note in `Annotated`."""
    if is_field(default):
        hint, default = typing.Annotated[hint, default], MISSING
    has_default = default is not MISSING or factory is not MISSING
    notes, make_default = _default_note(default, factory), None
    for field in filter(is_field, getattr(hint, "__metadata__", ())):
        if not has_default and not field.is_required():
            notes = _field_default_note(field)
            make_default = functools.partial(field.get_default, call_default_factory=True)
    type_ = noted(type_for(hint, in_model), notes)
    return Member(name, type_, has_default or make_default is not None, make_default=make_default)


def constrained(member: Member, hint: Any, default: object = MISSING) -> Member:
    """With the check of such as `Annotated[int, Field(gt=0)]`, which is pydantic's."""
    hint = typing.Annotated[hint, default] if is_field(default) else hint
    is_checked = _has_constraints(hint) and importlib.util.find_spec("pydantic")
    return member._replace(validate=validator_for(hint)) if is_checked else member


def _one_way(member: Member, *, is_input: bool) -> Member:
    """One type describes a record in requests and in replies, so there this member may be missing."""
    is_needed = is_input and not member.may_be_missing
    notes = {"writeOnly" if is_input else "readOnly": True, **({"isNeeded": True} if is_needed else {})}
    return member._replace(
        type=noted(member.type, notes),
        may_be_missing=True,
        is_input=is_input,
        is_output=not is_input,
        is_needed=is_needed,
    )


def _has_serializer(cls: Any, name: str, field: Any) -> bool:
    """Such a field may be written as another type than it is read as, so only pydantic checks it."""
    declared = cls.__pydantic_decorators__.field_serializers.values()
    is_noted = any(type(note).__name__.endswith("Serializer") for note in field.metadata)
    return is_noted or any({name, "*"} & set(serializer.info.fields) for serializer in declared)


def model_members(cls: Any) -> Iterator[Member]:
    for name, field in cls.model_fields.items():
        type_ = noted(type_for(field.annotation, in_model=True), notes_from([field]) | _field_default_note(field))
        if _has_serializer(cls, name, field):
            type_ = noted(ANY, {"like": type_})
        read = field.validation_alias if isinstance(field.validation_alias, str) else name
        read = next((one for one in getattr(field.validation_alias, "choices", ()) if isinstance(one, str)), read)
        written = None if field.exclude else field.serialization_alias or name
        member = Member(read, type_, not field.is_required())
        # pydantic itself says what is missing, and may know other names for it.
        yield member if read == written else _one_way(member, is_input=True)._replace(is_needed=False)
        if written not in (read, None):
            yield _one_way(member._replace(name=written), is_input=False)
    for name, field in cls.model_computed_fields.items():
        returns = hints_of(getattr(field.wrapped_property, "fget", None) or object).get("return", Any)
        yield _one_way(Member(field.alias or name, type_for(returns, in_model=True), True), is_input=False)


def _declared_members(record: Record) -> Iterator[Member]:
    """Of a dataclass, a NamedTuple or a TypedDict."""
    cls, hints = record.owner, field_hints(record.owner, record.args)

    def member(name: str, default: object = MISSING, factory: object = MISSING) -> Member:
        hint = hints.get(name, Any)
        hint = typing.get_args(hint)[0] if typing.get_origin(hint) in (typing.Required, typing.NotRequired) else hint
        plain = member_for(name, hint, default, factory, record.in_model)
        # A dataclass of pydantic's checks itself, and pydantic cannot take every annotation.
        with contextlib.suppress(TypeError, RuntimeError):
            return plain if hasattr(cls, "__pydantic_validator__") else constrained(plain, hint, default)
        return plain

    if is_typed_dict(cls):
        for name, hint in hints.items():
            yield member(name)._replace(may_be_missing=is_optional_key(cls, name, hint))
    elif not dataclasses.is_dataclass(cls):
        yield from (member(name, getattr(cls, "_field_defaults", {}).get(name, MISSING)) for name in cls._fields)
    else:
        stored = {field.name for field in dataclasses.fields(cls)}
        for name, field in cls.__dataclass_fields__.items():
            if name in stored:
                found = member(name, field.default, field.default_factory)
                yield found if field.init else _one_way(found, is_input=False)
            elif repr(getattr(field, "_field_type", None)) == "_FIELD_INITVAR":
                yield _one_way(member(name, field.default), is_input=True)


@functools.cache
def _members_of_record(record: Record) -> tuple[Member, ...] | None:
    cls = record.owner
    if is_model(cls):
        is_open = cls.model_config.get("extra") == "allow" or cls.__pydantic_decorators__.model_serializers
        return None if is_open else tuple(model_members(cls))
    is_declared = dataclasses.is_dataclass(cls) or hasattr(cls, "_fields") or is_typed_dict(cls)
    declared = {member.name: member for member in _declared_members(record)} if is_declared else {}
    if (entry := entry_for(cls)) is None:
        return tuple(declared.values()) if is_declared else None
    if entry.fields is None:
        return None
    # A registration may choose the fields, and give them other types.
    annotated = {field.name: str(field.type) for field in fields_of(cls)}
    members = []
    for name, type_, has_default in entry.fields:
        own = declared.get(name, Member(name, type_, has_default))
        members.append(own if annotated.get(name) == str(type_) and _is_alike(type_) else own._replace(type=type_))
    return (*members, *(member for member in declared.values() if not member.is_output and not entry.create))


def _is_alike(type_: Type) -> bool:
    """Whether its text says all that there is to say of it."""
    return (type_.min, type_.max, type_.fallback) == (ANY.min, ANY.max, MISSING) and all(map(_is_alike, type_.parts))


@functools.cache
def members_of_class(cls: Any) -> tuple[Member, ...] | None:
    """None unless it is a record."""
    return _members_of_record(record_for(cls))


def members_of(type_: Type) -> tuple[Member, ...] | None:
    if isinstance(type_, Record):
        return _members_of_record(type_)
    if type_.kind == "struct":
        return tuple(Member(*field) for field in type_.fields)
    return members_of_class(type_.cls) if type_.kind == "class" else None


def has_record_keys(type_: Type) -> bool:
    """Such a dict is a list of pairs, and such a set a list: a record's plain form cannot be hashed."""

    def holds_record(declared: Type) -> bool:
        part = unwrapped(declared)
        return members_of(part) is not None or any(map(holds_record, part.parts))

    return holds_record(type_.parts[0])


def kinds_of(values: typing.Iterable[object]) -> Type:
    """The type that these values of a Literal or an Enum have."""
    kinds = tuple(map(type_of, dict.fromkeys(map(type, values))))
    return kinds[0] if len(kinds) == 1 else Type("union", kinds)
