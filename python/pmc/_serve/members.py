"""Records (dataclasses, NamedTuples, TypedDicts, pydantic models) as a request or a reply spells them."""

from __future__ import annotations

import dataclasses
import functools
import sys
import typing
from collections.abc import Callable
from typing import Any, NamedTuple

from pmc._registry.lookup import entry_for
from pmc._types.model import ANY, Type, fields_of, hints_of, type_of

TYPE_KEY = "$type"


class Member(NamedTuple):
    name: str
    type: Type
    may_be_missing: bool
    is_input: bool = True
    """False for one that its class computes. A request may hold it, to no effect."""
    validate: Callable[[object], object] | None = None


def is_model(cls: object) -> bool:
    return hasattr(cls, "__pydantic_serializer__") and hasattr(cls, "model_fields")


def unwrapped(declared: Type) -> Type:
    """Also past a pydantic RootModel, which is spelt as its content."""
    type_ = declared.resolved()
    if getattr(type_.cls, "__pydantic_root_model__", False):
        return unwrapped(type_of(type_.cls.model_fields["root"].annotation))
    return type_


def _has_serializer(cls: Any, name: str, field: Any) -> bool:
    """Such a field may be written as another type than it is read as, so only pydantic checks it."""
    declared = cls.__pydantic_decorators__.field_serializers.values()
    is_noted = any(type(note).__name__.endswith("Serializer") for note in field.metadata)
    return is_noted or any({name, "*"} & set(serializer.info.fields) for serializer in declared)


def _model_members(cls: Any) -> list[Member]:
    members = []
    for name, field in cls.model_fields.items():
        type_ = ANY if _has_serializer(cls, name, field) else type_of(field.annotation)
        read = field.validation_alias if isinstance(field.validation_alias, str) else name
        read = next((one for one in getattr(field.validation_alias, "choices", ()) if isinstance(one, str)), read)
        written = None if field.exclude else field.serialization_alias or name
        members.append(Member(read, type_, not field.is_required() or read != written))
        if written not in (read, None):
            members.append(Member(written, type_, True, is_input=False))
    for name, field in cls.model_computed_fields.items():
        returns = hints_of(getattr(field.wrapped_property, "fget", None) or object).get("return", Any)
        members.append(Member(field.alias or name, type_of(returns), True, is_input=False))
    return members


@functools.cache
def members_of_class(cls: Any) -> tuple[Member, ...] | None:
    """None unless it is a record."""
    if is_model(cls):
        is_open = cls.model_config.get("extra") == "allow" or cls.__pydantic_decorators__.model_serializers
        return None if is_open else tuple(_model_members(cls))
    entry = entry_for(cls)
    if entry:
        fields = entry.fields
    else:
        fields = fields_of(cls) if dataclasses.is_dataclass(cls) or hasattr(cls, "_fields") else None
    if fields is None:
        return None
    computed = {name for name, field in getattr(cls, "__dataclass_fields__", {}).items() if not field.init}
    return tuple(Member(f.name, f.type, f.has_default or f.name in computed, f.name not in computed) for f in fields)


def members_of(type_: Type) -> tuple[Member, ...] | None:
    if type_.kind == "struct":
        return tuple(Member(*field) for field in type_.fields)
    return members_of_class(type_.cls) if type_.kind == "class" else None


def kinds_of_literal(type_: Type) -> Type:
    kinds = tuple(map(type_of, dict.fromkeys(map(type, type_.members.values()))))
    return kinds[0] if len(kinds) == 1 else Type("union", kinds)


def validator_for(hint: Any) -> Callable[[object], object]:
    pydantic = sys.modules["pydantic"]
    adapter = pydantic.TypeAdapter(hint, config={"arbitrary_types_allowed": True})
    return typing.cast("Callable[[object], object]", adapter.validate_python)


def _has_constraints(hint: object) -> bool:
    is_constraint = type(hint).__module__.startswith(("pydantic.", "annotated_types")) and not isinstance(hint, type)
    return is_constraint or any(map(_has_constraints, typing.get_args(hint)))


def constraints_of(hint: Any) -> Callable[[object], object] | None:
    """For such as `Annotated[int, Field(gt=0)]`, which pydantic checks."""
    return validator_for(hint) if "pydantic" in sys.modules and _has_constraints(hint) else None
