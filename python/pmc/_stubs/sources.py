"""What a name means to a type checker: in a stub package, a .pyi file, or under `if TYPE_CHECKING`. Nothing is run."""

from __future__ import annotations

import ast
import contextlib
import importlib
import importlib.util
import operator
import os
import sys
import typing
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any

FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
_COMPARISONS = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}


@dataclass(frozen=True)
class Import:
    module: str
    name: str | None = None


@dataclass(eq=False)
class Scope:
    """The names of a module, or of a class's body."""

    module: str
    is_stub: bool = False
    package: str = ""
    bindings: dict[str, Definition | Import] = field(default_factory=dict)
    starred: list[str] = field(default_factory=list)


@dataclass(eq=False)
class Definition:
    """Its statement, or several for overloads and properties. `scope` is the module's, even inside a class."""

    scope: Scope
    name: str
    nodes: list[Any]

    @property
    def is_class(self) -> bool:
        return isinstance(self.nodes[0], ast.ClassDef)

    @property
    def is_function(self) -> bool:
        return isinstance(self.nodes[0], FUNCTIONS)


@dataclass(eq=False)
class Live:
    """An object of the running program."""

    value: Any


# An Import here is a whole module.
Target = Definition | Live | Import | None


def _holds(test: ast.expr) -> bool | None:
    """None for a condition that only running could decide."""
    match test:
        case ast.Name(id="TYPE_CHECKING") | ast.Attribute(attr="TYPE_CHECKING"):
            return True
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            return None if (inner := _holds(operand)) is None else not inner
        case ast.BoolOp(op=op, values=values):
            decisive, parts = isinstance(op, ast.Or), [_holds(value) for value in values]
            return decisive if decisive in parts else None if None in parts else not decisive
        case ast.Compare(ast.Attribute(ast.Name(id="sys"), "version_info" | "platform" as name), [sign], [right]):
            with contextlib.suppress(KeyError, TypeError, ValueError):
                return bool(_COMPARISONS[type(sign)](getattr(sys, name), ast.literal_eval(right)))
    return None


def _in_force(body: list[ast.stmt]) -> Iterator[ast.stmt]:
    """The preferred branch comes last, so that its names win."""
    for node in body:
        if isinstance(node, ast.If):
            holds = _holds(node.test)
            yield from _in_force(([] if holds else node.orelse) + ([] if holds is False else node.body))
        elif isinstance(node, (ast.Try, ast.With)):
            yield from _in_force(node.body + getattr(node, "orelse", []))
        else:
            yield node


def _bind_imports(scope: Scope, node: ast.Import | ast.ImportFrom) -> None:
    if isinstance(node, ast.Import):
        for alias in node.names:
            module = alias.name if alias.asname else alias.name.partition(".")[0]
            scope.bindings[alias.asname or module] = Import(module)
        return
    with contextlib.suppress(ImportError):
        module = importlib.util.resolve_name("." * node.level + (node.module or ""), scope.package)
        for alias in node.names:
            if alias.name == "*":
                scope.starred.append(module)
            else:
                scope.bindings[alias.asname or alias.name] = Import(module, alias.name)


def _names_defined(node: Any) -> list[str]:
    if isinstance(node, (ast.ClassDef, *FUNCTIONS)):
        return [node.name]
    targets = getattr(node, "targets", []) if isinstance(node, ast.Assign) else []
    targets = [node.target] if isinstance(node, ast.AnnAssign) else targets
    targets = [node.name] if type(node).__name__ == "TypeAlias" else targets
    return [target.id for target in targets if isinstance(target, ast.Name)]


def _bind(scope: Scope, body: list[ast.stmt], home: Scope, prefix: str = "") -> Scope:
    for node in _in_force(body):
        if isinstance(node, (ast.Import, ast.ImportFrom)):
            _bind_imports(scope, node)
        for name in _names_defined(node):
            earlier = scope.bindings.get(name)
            if isinstance(earlier, Definition) and earlier.is_function and isinstance(node, FUNCTIONS):
                earlier.nodes.append(node)
            else:
                scope.bindings[name] = Definition(home, prefix + name, [node])
    return scope


@cache
def body_of(cls: Definition) -> Scope:
    scope = Scope(cls.scope.module, cls.scope.is_stub, cls.scope.package)
    return _bind(scope, cls.nodes[0].body, cls.scope, f"{cls.name}.")


@cache
def _stems(top: str) -> list[str]:
    """The paths, less any extension, under which a top-level module's types may be. Stub packages come first."""
    stems = [path for entry in sys.path if os.path.isdir(path := os.path.join(entry, f"{top}-stubs"))]
    with contextlib.suppress(ImportError, ValueError):
        if (spec := importlib.util.find_spec(top)) is not None:
            beside = [os.path.join(os.path.dirname(spec.origin), top)] if spec.has_location and spec.origin else []
            stems += spec.submodule_search_locations or beside
    return stems


@cache
def _file_of(module: str) -> str | None:
    top, *rest = module.split(".")
    stems = [os.path.join(stem, *rest) for stem in _stems(top)]
    # One that was imported by its path may be anywhere.
    loaded = getattr(sys.modules.get(module), "__dict__", {}).get("__file__")
    stems += [loaded.removesuffix(".py")] if isinstance(loaded, str) else []
    endings = [f"{os.sep}__init__.pyi", ".pyi", f"{os.sep}__init__.py", ".py"]
    return next((stem + ending for stem in stems for ending in endings if os.path.isfile(stem + ending)), None)


@cache
def tree_of(path: str) -> ast.Module:
    try:
        with open(path, "rb") as file:
            return ast.parse(file.read(), path)
    except (OSError, SyntaxError, ValueError, RecursionError) as error:
        if path.endswith(".pyi"):
            unreadable.append(f"{path}: {error}")
        return ast.Module([], [])


unreadable: list[str] = []
"""What could not be read, and why, for the command to report. Each is one line."""


@cache
def scope_of(module: str) -> Scope:
    if (path := _file_of(module)) is None:
        return Scope(module)
    is_package = os.path.basename(path).startswith("__init__.")
    scope = Scope(module, path.endswith(".pyi"), module if is_package else module.rpartition(".")[0])
    return _bind(scope, tree_of(path).body, scope)


def imported(module: str) -> Any:
    """None if that fails, as it does for want of an optional dependency."""
    try:
        return importlib.import_module(module)
    except (Exception, SystemExit):
        return None


def _live(owner: object, name: str) -> Live | None:
    found = getattr(owner, "__dict__", {})
    return Live(found[name]) if name in found else None


_following: set[tuple[str, str]] = set()


def _first(targets: Iterable[Target]) -> Target:
    return next(filter(None, targets), None)


def _bound(scope: Scope, name: str) -> Target:
    if (scope.module, name) in _following:
        return None
    _following.add((scope.module, name))
    try:
        found = scope.bindings.get(name)
        if isinstance(found, Import) and found.name:
            return member_of(found.module, found.name)
        return found or _first(_starred(module, name) for module in reversed(scope.starred))
    finally:
        _following.remove((scope.module, name))


def _is_read_live(module: str) -> bool:
    return module.partition(".")[0] in sys.stdlib_module_names or module == "pmc"


def _starred(module: str, name: str) -> Target:
    return _live(imported(module), name) if _is_read_live(module) else _bound(scope_of(module), name)


def member_of(module: str, name: str) -> Target:
    if module == "typing_extensions":
        return _live(typing, name) or _live(imported(module), name)
    if _is_read_live(module):
        return _live(imported(module), name) or (Import(f"{module}.{name}") if _file_of(f"{module}.{name}") else None)
    submodule = f"{module}.{name}"
    found = _bound(scope_of(module), name)
    return found or (Import(submodule) if _file_of(submodule) else _live(sys.modules.get(module), name))


def _attribute(owner: Target, name: str) -> Target:
    match owner:
        case Import():
            return member_of(owner.module, name)
        case Live():
            return Live(getattr(owner.value, name)) if hasattr(owner.value, name) else None
        case Definition(is_class=True):
            return body_of(owner).bindings.get(name)
    return None


def resolve(node: ast.expr, scope: Scope) -> Target:
    """What a name, dotted or not, means in a module."""
    if isinstance(node, ast.Attribute):
        return _attribute(resolve(node.value, scope), node.attr)
    if not isinstance(node, ast.Name):
        return None
    found = _bound(scope, node.id) or (None if scope.is_stub else _live(sys.modules.get(scope.module), node.id))
    return found or member_of("builtins", node.id)


def definition_of(value: object) -> Definition | None:
    """Where a class or function says that it was defined."""
    module, name = getattr(value, "__module__", None), getattr(value, "__qualname__", None)
    if not isinstance(module, str) or not isinstance(name, str):
        return None
    first, *rest = name.split(".")
    found = _bound(scope_of(module), first)
    for part in rest:
        found = _attribute(found, part)
    return found if isinstance(found, Definition) else None
