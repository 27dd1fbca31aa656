"""A whole file of declarations: a module, its submodules, and the classes that they mention."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable
from functools import partial
from types import ModuleType
from typing import Any

from pmc._stubs import exports
from pmc._stubs.annotations import class_of, importable_packages
from pmc._stubs.class_objects import class_object
from pmc._stubs.interfaces import Interfaces
from pmc._stubs.model import Class, Function
from pmc._stubs.names import Names, is_copied
from pmc._stubs.sources import unreadable
from pmc._stubs.spelling import HANDLE, identifier, member_key

_HEAD = """// Written by `pmc stubs`. Do not edit.
// @ts-nocheck: Python allows overrides that TypeScript would refuse. Code that uses these types is checked in full.

import type * as pmc from 'pmc-bridge';
import type { stubs as $ } from 'pmc-bridge';
"""


def _or_else(write: Callable[[], str], untyped: str, name: str) -> str:
    """Inspecting an object runs its code, and one that objects must not cost the others their types."""
    try:
        return write()
    except Exception as error:
        unreadable.append(f"{name}: {type(error).__name__}: {' '.join(str(error).split())}")
        return untyped


class Declarations:
    def __init__(self, root: ModuleType) -> None:
        self._root = root
        self._is_library = exports.is_installed(root)
        self._names = Names(exports.package_of(root.__name__), self._is_library)
        self._interfaces = Interfaces(self._names)
        self._module_names: dict[ModuleType, str] = {root: "Module"}
        # Where each function and class was first written, by identity.
        self._places: dict[int, str] = {}
        importable_packages.add(self._names.package)

    def _contents(self) -> dict[ModuleType, tuple[dict[str, Any], list[str]]]:
        """Loads every submodule before anything is written, so that each class's subclasses are known."""
        found, waiting = {}, [self._root]
        for module in waiting:
            found[module] = exports.contents_of(module, self._is_library)
            for value in found[module][0].values():
                is_inside = exports.is_module(value) and value.__name__.startswith(f"{self._root.__name__}.")
                if is_inside and value not in self._module_names:
                    self._module_names[value] = self._names.fresh(f"{identifier(value.__name__)}$Module")
                    waiting.append(value)
        return found

    def text(self) -> str:
        contents = self._contents()
        values = [value for exported, _ in contents.values() for value in exported.values()]
        classes = [class_of(value) for value in values if issubclass(type(value), type)]
        if self._names.package == "numpy":
            classes.append(class_of(sys.modules["numpy"].ndarray))
        self._names.exported.update(classes)
        # What is exported has the first claim to its name.
        for cls in classes:
            if self._names.is_handle(cls) or (is_copied(cls) and not self._is_library):
                self._names.of(cls)
        parts = [_HEAD, *(self._module(module, *found) for module, found in contents.items())]
        while self._names.pending:
            cls, role = self._names.pending.popleft()
            untyped = f"export type {self._interfaces.heading(cls, role)} = {HANDLE};\n"
            parts.append(_or_else(partial(self._interfaces.instances, cls, role), untyped, cls.name))
        aliases = "".join(f"type {name} = {text};\n" for text, name in self._names.aliases.items())
        return "\n".join(filter(None, [*parts, aliases]))

    def _module(self, module: ModuleType, exported: dict[str, Any], others: list[str]) -> str:
        text = ""
        for name, value in exported.items():
            untyped = f"  {member_key(name)}: {HANDLE};\n"
            text += _or_else(partial(self._member, module, name, value), untyped, f"{module.__name__}.{name}")
        text += "".join(f"  {member_key(name)}: {HANDLE};\n" for name in others)
        text += f"  [name: string]: {HANDLE};\n" if exports.takes_any_name(module, self._is_library) else ""
        heading = f"{self._module_names[module]} extends $.Module{self._interfaces.array_argument('<{}>')}"
        return f"{self._interfaces.comment(module.__doc__)}export interface {heading} {{\n{text}}}\n"

    def _member(self, module: ModuleType, name: str, value: Any) -> str:
        label = member_key(name)
        if exports.is_module(value):
            return f"  readonly {label}: {self._module_names.get(value, HANDLE)};\n"
        if id(value) in self._places and self._is_library:
            return f"  readonly {label}: {self._places[id(value)]};\n"
        member = exports.member_in(module, name, value, self._is_library)
        if isinstance(member, (Class, Function)) and value is not None and name != "then":
            self._places[id(value)] = f"{self._module_names[module]}[{json.dumps(name)}]"
        if isinstance(member, Class):
            type_ = class_object(member, self._interfaces, self._names)
            return f"{self._interfaces.comment(value.__doc__, '  ')}  readonly {label}: {type_};\n"
        return self._interfaces.member(name, member)
