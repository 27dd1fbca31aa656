"""The members of a module. The live module says which there are, and its stubs what they are."""

from __future__ import annotations

import ast
import functools
import inspect
import os
import sys
import sysconfig
from types import ModuleType
from typing import Any

from pmc._stubs import functions
from pmc._stubs.annotations import class_defined, class_of, of_node, of_object
from pmc._stubs.members import attribute, function_of, is_public, member_named, type_of_value
from pmc._stubs.model import ANY, SMALL_INTEGER, Attribute, Class, Function, Instance, Member
from pmc._stubs.sources import Definition, Target, imported, member_of, resolve, scope_of
from pmc._types.annotations import own_annotations


def is_module(value: object) -> bool:
    """`isinstance` would ask a proxy for its class, which may fail."""
    return issubclass(type(value), ModuleType)


def is_installed(module: ModuleType) -> bool:
    """As against the user's own source, whose annotations are taken at their word."""
    path = os.path.realpath(getattr(module, "__file__", None) or next(iter(getattr(module, "__path__", ())), ""))
    is_standard = path.startswith(os.path.realpath(sysconfig.get_path("stdlib")) + os.sep)
    is_in_site = bool({"site-packages", "dist-packages"} & set(path.split(os.sep)))
    return is_standard or is_in_site or module.__name__ in sys.stdlib_module_names


def package_of(name: str) -> str:
    """A file may be imported under a name inside pmc, and is then a package to itself."""
    return name if name.startswith("pmc._by_path") else name.partition(".")[0]


def takes_any_name(module: ModuleType, is_library: bool) -> bool:
    """A library that lists its names has `__getattr__` only to load them late, or to warn of old ones."""
    if scope_of(module.__name__).is_stub:
        return "__getattr__" in scope_of(module.__name__).bindings
    return "__getattr__" in vars(module) and not (is_library and hasattr(module, "__all__"))


def _is_merely_imported(module: ModuleType, name: str, value: object) -> bool:
    home = str(attribute(value, "__name__" if is_module(value) else "__module__"))
    if package_of(home) == package_of(module.__name__) or issubclass(type(value), functools.partial):
        return False
    # C modules name another home for their own.
    is_python = str(getattr(module, "__file__", "")).endswith(".py")
    return is_module(value) or (callable(value) and is_python) or name == "annotations"


def contents_of(module: ModuleType, is_library: bool) -> tuple[dict[str, Any], list[str]]:
    """What it exports, and the other public names that it happens to have."""
    listed = attribute(module, "__all__")
    present = list(filter(is_public, dict.fromkeys([*vars(module), *dir(module)])))
    values = {name: attribute(module, name) for name in filter(is_public, listed or present)}
    for name in [name for name, value in values.items() if value is None and name not in vars(module)]:
        values[name] = imported(f"{module.__name__}.{name}")
    exported = {name: one for name, one in values.items() if listed or not _is_merely_imported(module, name, one)}
    others = [name for name in present if name not in exported]
    return exported, [
        name for name in others if is_library or not _is_merely_imported(module, name, attribute(module, name))
    ]


def _followed(found: Target) -> Target:
    """Through a stub's `abs = absolute`."""
    seen = []
    while isinstance(found, Definition) and found not in seen and isinstance(found.nodes[0], ast.Assign):
        seen.append(found)
        found = resolve(found.nodes[0].value, found.scope) or found
    return found


def _bound_method(stub: Definition, is_library: bool) -> Member | None:
    """For a stub's `seed = _generator.seed`."""
    match stub.nodes[0]:
        case ast.Assign(value=ast.Attribute(value=holder, attr=name)):
            found = resolve(holder, stub.scope)
            if isinstance(found, Definition) and isinstance(found.nodes[0], ast.AnnAssign):
                owner = of_node(found.nodes[0].annotation, found.scope)
                return member_named(owner.cls, name, is_library) if isinstance(owner, Instance) else None
    return None


def member_in(module: ModuleType, name: str, value: Any, is_library: bool) -> Member | Class:
    found = _followed(member_of(module.__name__, name))
    stub = found if isinstance(found, Definition) and found.scope.is_stub else None
    if isinstance(value, type):
        is_described = stub and stub.is_class and class_defined(stub).live is value
        return class_defined(stub) if stub and is_described else class_of(value)
    if is_library and type(value) is int and abs(value) < 2**53:
        return Attribute(SMALL_INTEGER)  # so that flags can be combined
    doc = attribute(value, "__doc__") if callable(value) else None
    if stub and stub.is_function:
        return Function(functions.of_stub(stub), ast.get_docstring(stub.nodes[0]) or doc)
    if stub and (method := _bound_method(stub, is_library)):
        return method
    if isinstance(found, Definition) and isinstance(node := found.nodes[0], ast.AnnAssign):
        if (type_ := of_node(node.annotation, found.scope)) != ANY or "Final" not in ast.unparse(node.annotation):
            return Attribute(type_, doc)
    elif name in (annotations := own_annotations(module)):
        return Attribute(of_object(annotations[name], scope_of(module.__name__)))
    if inspect.isroutine(value) or (callable(value) and attribute(value, "__wrapped__")):
        return Function(function_of(value, is_library), doc)
    return Attribute(type_of_value(value), doc)
