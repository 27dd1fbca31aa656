"""The interfaces of a module and of the classes that it mentions."""

from __future__ import annotations

import dis
import enum
import functools
import inspect
import json
from types import ModuleType
from typing import Any, is_typeddict

from pmc._registry.lookup import entry_for
from pmc._stubs.annotations import HANDLE, Annotations
from pmc._stubs.signatures import signatures
from pmc._stubs.spelling import comment, identifier, key, union
from pmc._types.model import hints_of, is_optional_key

_HEAD = """// Written by `pmc stubs`. Do not edit.

import type * as pmc from 'pmc-bridge';

/** Only a handle has it, so no plain object passes for one. */
declare const classes: unique symbol;
"""


def _assigned_in_init(cls: Any) -> list[str]:
    inits = [vars(base).get("__init__") for base in cls.__mro__]
    steps = [step for init in inits if inspect.isfunction(init) for step in dis.get_instructions(init)]
    return [step.argval for step in steps if step.opname == "STORE_ATTR"]


def _is_public(name: object) -> bool:
    # A handle hides `then`, so that it can be awaited.
    return isinstance(name, str) and not name.startswith("_") and name != "then"


class Declarations:
    def __init__(self, module: ModuleType) -> None:
        self._module = module
        self._annotations = Annotations(self._declare)
        self._names: dict[tuple[type, bool], str] = {}
        self._pending: list[tuple[Any, bool]] = []
        self._exported = self._public_members()

    def text(self) -> str:
        hints = hints_of(self._module)
        members = "".join(self._member(name, value, hints) for name, value in self._exported.items())
        parts = [_HEAD, f"{comment(self._module)}export interface Module {{\n{members}}}\n"]
        while self._pending:
            parts.append(self._instances(*self._pending.pop(0)))
        return "\n".join(parts)

    def _is_ours(self, value: object) -> bool:
        home = getattr(value, "__module__", None)
        package = self._module.__name__.split(".")[0]
        # A file may be imported under a name inside pmc.
        return home == self._module.__name__ or (package != "pmc" and str(home).split(".")[0] == package)

    def _public_members(self) -> dict[str, Any]:
        listed = getattr(self._module, "__all__", None)
        members = {name: getattr(self._module, name, None) for name in listed or vars(self._module) if _is_public(name)}
        # Without __all__, what the module merely imported is left out. C modules name another home for their own.
        is_python = str(getattr(self._module, "__file__", "")).endswith(".py")
        return {
            name: value
            for name, value in members.items()
            if listed
            or self._is_ours(value)
            or isinstance(value, functools.partial)
            or not (inspect.ismodule(value) or (callable(value) and is_python) or name == "annotations")
        }

    def _declare(self, cls: type, incoming: bool) -> str:
        if not (
            self._is_ours(cls) or entry_for(cls) or is_typeddict(cls) or any(cls is v for v in self._exported.values())
        ):
            return HANDLE
        if getattr(cls, "_is_protocol", False):
            return HANDLE
        # Only what crosses by value differs by direction.
        incoming = incoming and (is_typeddict(cls) or (issubclass(cls, enum.Enum) and entry_for(cls) is not None))
        if (cls, incoming) not in self._names:
            name = identifier(cls.__name__ + ("Input" if incoming else ""))
            while name in self._names.values():
                name += "_"
            self._names[cls, incoming] = name
            self._pending.append((cls, incoming))
        return self._names[cls, incoming]

    def _instances(self, cls: Any, incoming: bool) -> str:
        name, hints, entry = self._names[cls, incoming], hints_of(cls), entry_for(cls)

        def field(member: str, optional: bool = False) -> str:
            return f"{key(member)}{'?' if optional else ''}: {self._annotations.of(hints.get(member, Any), incoming)}"

        if entry and issubclass(cls, enum.Enum):
            members = union([json.dumps(member) for member in cls.__members__])
            body = f"pmc.Tagged<{members}>" + ("" if incoming else f" | {members}")
        elif entry and entry.fields is None:
            body = HANDLE
        elif entry or is_typeddict(cls):
            names = [one.name for one in entry.fields or ()] if entry else list(hints)
            lines = "".join(f"  {field(one, not entry and is_optional_key(cls, one, hints[one]))};\n" for one in names)
            return f"{comment(cls)}export interface {name} {{\n{lines}}}\n"
        elif issubclass(cls, tuple) and hasattr(cls, "_fields"):
            items = self._annotations.tuple_of(
                [self._annotations.of(hints.get(f, Any), False) for f in cls._fields], False
            )
            named = "; ".join(f"readonly {field(one)}" for one in cls._fields if one != "length")
            body = f"{items} & {{ {named} }}"
        else:
            return (
                f"{comment(cls)}export interface {name} extends Disposable {{\n{self._handle_members(cls, hints)}}}\n"
            )
        return f"{comment(cls)}export type {name} = {body};\n"

    def _methods(self, name: str, member: Any, indent: str = "  ") -> str:
        function = member.__func__ if isinstance(member, (staticmethod, classmethod)) else member
        forms = signatures(function, self._annotations, is_method=not isinstance(member, staticmethod))
        return "".join(
            f"{comment(function, indent) if i == 0 else ''}{indent}{name}{form};\n" for i, form in enumerate(forms)
        )

    def _handle_members(self, cls: Any, hints: dict[str, Any]) -> str:
        family = "; ".join(
            f"{json.dumps(base.__qualname__)}: true" for base in {b.__qualname__: b for b in cls.__mro__}.values()
        )
        text = f"  readonly [classes]: {{ {family} }};\n"
        if issubclass(cls, enum.Enum):
            values = union([self._annotations.of(type(member.value), False) for member in cls])
            names = union([json.dumps(name) for name in cls.__members__])
            return f"{text}  readonly name: {names};\n  readonly value: {values};\n"
        for special, symbol, iterator in (
            ("__iter__", "iterator", "Iterator"),
            ("__aiter__", "asyncIterator", "AsyncIterator"),
        ):
            if hasattr(cls, special):
                text += f"  [Symbol.{symbol}](): globalThis.{iterator}<{HANDLE}>;\n"
        if hasattr(cls, "__getitem__"):
            text += f"  [index: number]: {HANDLE};\n"
        if inspect.isfunction(call := inspect.getattr_static(cls, "__call__", None)):
            text += self._methods("", call)
        for name in filter(_is_public, dict.fromkeys([*hints, *_assigned_in_init(cls), *dir(cls)])):
            member = inspect.getattr_static(cls, name, None)
            getter = getattr(member, "fget", None) or (
                member.func if isinstance(member, functools.cached_property) else None
            )
            if inspect.isfunction(getter):
                type_ = self._annotations.of(hints_of(getter).get("return", Any), False)
                modifier = "" if getattr(member, "fset", True) else "readonly "
                text += f"{comment(member, '  ')}  {modifier}{key(name)}: {type_};\n"
            elif name not in hints and (inspect.isfunction(member) or isinstance(member, (staticmethod, classmethod))):
                text += self._methods(key(name), member)
            else:
                text += f"  {key(name)}: {self._annotations.of(hints.get(name, Any), False)};\n"
        return text

    def _class_object(self, cls: Any) -> str:
        instance = self._annotations.of(cls, False)
        forms = signatures(cls, self._annotations, result=instance)
        text = "".join(f"    {prefix}{form};\n" for prefix in ("", "new ") for form in forms)
        if issubclass(cls, enum.Enum):
            text += "".join(f"    readonly {key(name)}: {instance};\n" for name in cls.__members__)
            text += f"    [Symbol.iterator](): globalThis.Iterator<{instance}>;\n"
        hints = hints_of(cls)
        for name in filter(_is_public, dir(cls)):
            if isinstance(member := inspect.getattr_static(cls, name, None), (staticmethod, classmethod)):
                text += self._methods(key(name), member, "    ")
            elif not hasattr(member, "__get__") and not issubclass(cls, enum.Enum):
                type_ = hints.get(name, Any if member is None or isinstance(member, type) else type(member))
                text += f"    {key(name)}: {self._annotations.of(type_, False)};\n"
        return f"{{\n{text}  }}"

    def _member(self, name: str, value: Any, hints: dict[str, Any]) -> str:
        if isinstance(value, type):
            return f"{comment(value, '  ')}  readonly {key(name)}: {self._class_object(value)};\n"
        if name not in hints and (inspect.isroutine(value) or (callable(value) and hasattr(value, "__wrapped__"))):
            return self._methods(key(name), staticmethod(value))
        return (
            f"  {key(name)}: {self._annotations.of(hints.get(name, Any if value is None else type(value)), False)};\n"
        )
