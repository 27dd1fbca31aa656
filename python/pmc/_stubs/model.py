"""Python's types and members, whether they were read from source or from live objects."""

from __future__ import annotations

import dataclasses
import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from pmc._stubs.sources import Definition


@dataclass(eq=False)
class Class:
    """One that only a stub describes has no `live` class, and one written in C may have no `definition`."""

    module: str
    qualname: str
    live: Any
    definition: Definition | None = None

    @property
    def name(self) -> str:
        return f"{self.module}.{self.qualname}"

    @property
    def package(self) -> str:
        return self.module.partition(".")[0]

    @property
    def stub(self) -> Definition | None:
        return self.definition if self.definition and self.definition.scope.is_stub else None


@dataclass(frozen=True)
class Special:
    name: str


ANY, SELF, NEVER, ELLIPSIS = Special("Any"), Special("Self"), Special("Never"), Special("...")


UNTYPED = Special("Untyped")
"""For an argument whose type in TypeScript is `any`."""


@dataclass(frozen=True)
class Instance:
    cls: Class
    args: tuple[Type, ...] = ()
    is_exact: bool = False
    """It is known not to be of a subclass."""


@dataclass(frozen=True)
class Scalar:
    """A numpy number: a dtype, `intp`, or a family such as `floating`."""

    dtype: str


SMALL_INTEGER = Scalar("intp")
"""An int that never crosses as a bigint."""


@dataclass(frozen=True)
class Literal:
    value: object
    # True equals 1.
    kind: type


NONE = Literal(None, type(None))


@dataclass(frozen=True)
class Union:
    options: tuple[Type, ...]
    alias: str = field(default="", compare=False)


@dataclass(frozen=True)
class Variable:
    name: str
    bound: Type


@dataclass(frozen=True)
class Parameters:
    """The list in `Callable[[...], R]`."""

    types: tuple[Type, ...]


@dataclass(frozen=True)
class Verbatim:
    """`this`, or a type parameter of the interface that is being written."""

    text: str


Type = Special | Instance | Scalar | Literal | Union | Variable | Parameters | Verbatim


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: inspect._ParameterKind
    type: Type
    is_optional: bool = False

    @property
    def is_positional(self) -> bool:
        return self.kind <= inspect.Parameter.POSITIONAL_OR_KEYWORD

    @property
    def is_named(self) -> bool:
        return self.kind in (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)


@dataclass(frozen=True)
class Signature:
    parameters: tuple[Parameter, ...]
    result: Type
    receiver: Type = ANY
    """What an overload demands of `self`."""

    def mapped(self, change: Callable[[Type], Type]) -> Signature:
        parameters = tuple(dataclasses.replace(one, type=change(one.type)) for one in self.parameters)
        return Signature(parameters, change(self.result), self.receiver)


UNKNOWN_SIGNATURE = Signature((Parameter("args", inspect.Parameter.VAR_POSITIONAL, ANY, True),), ANY)


@dataclass(frozen=True)
class Function:
    overloads: tuple[Signature, ...]
    doc: object = None
    is_static: bool = False


@dataclass(frozen=True)
class Attribute:
    type: Type
    doc: object = None
    is_writable: bool = True
    is_static: bool = False


Member = Function | Attribute


def options_of(type_: Type) -> tuple[Type, ...]:
    return type_.options if isinstance(type_, Union) else (type_,)


def union_of(types: Iterable[Type]) -> Type:
    options = tuple(dict.fromkeys(option for one in types for option in options_of(one) if option != NEVER))
    return Union(options) if len(options) > 1 else options[0] if options else NEVER


def replaced(type_: Type, change: Callable[[Type], Type | None]) -> Type:
    """With each part for which `change` gives a type exchanged for that."""
    if (changed := change(type_)) is not None:
        return changed
    match type_:
        case Instance(args=args) if args:
            return dataclasses.replace(type_, args=tuple(replaced(arg, change) for arg in args))
        case Parameters(types):
            return Parameters(tuple(replaced(one, change) for one in types))
        case Union(options):
            new = tuple(replaced(option, change) for option in options)
            return type_ if new == options else union_of(new)
    return type_


def variables_in(type_: Type) -> list[str]:
    names: list[str] = []
    replaced(type_, lambda part: names.append(part.name) if isinstance(part, Variable) else None)
    return list(dict.fromkeys(names))


def without_variables(type_: Type) -> Type:
    return replaced(type_, lambda part: without_variables(part.bound) if isinstance(part, Variable) else None)


def is_instance(type_: Type, *names: str) -> bool:
    return isinstance(type_, Instance) and type_.cls.name in names
