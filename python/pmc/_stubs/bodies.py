"""What a function's body shows where nothing is annotated: the attributes that it sets, and what it returns."""

from __future__ import annotations

import ast
import inspect
from collections.abc import Iterator
from functools import cache
from typing import Any

from pmc._stubs.annotations import of_node
from pmc._stubs.model import ANY, SELF, Instance, Type
from pmc._stubs.sources import FUNCTIONS, Scope, scope_of, tree_of

_reading: set[object] = set()


def statements_in(node: Any) -> Iterator[Any]:
    """At any depth, but not those of the functions and classes that it defines."""
    for part in ("body", "handlers", "cases", "orelse", "finalbody"):
        for inner in getattr(node, part, ()):
            yield inner
            if not isinstance(inner, (ast.ClassDef, *FUNCTIONS)):
                yield from statements_in(inner)


@cache
def _functions_by_line(path: str) -> dict[int, Any]:
    found, waiting = {}, [tree_of(path)]
    while waiting:
        for node in statements_in(waiting.pop()):
            if isinstance(node, FUNCTIONS):
                found[min(one.lineno for one in (node, *node.decorator_list))] = node
            elif isinstance(node, ast.ClassDef):
                waiting.append(node)  # type: ignore[arg-type]
    return found


def node_of(function: Any) -> Any:
    code = getattr(function, "__code__", None)
    return _functions_by_line(code.co_filename).get(code.co_firstlineno) if inspect.iscode(code) else None


def scope_around(function: Any) -> Scope:
    """By its globals, as a library may have changed `__module__` to a public name."""
    return scope_of(str(getattr(function, "__globals__", {}).get("__name__", "builtins")))


def _receiver(node: Any) -> str | None:
    return next((one.arg for one in (*node.args.posonlyargs, *node.args.args)), None)


def attributes_set_by(method: Any) -> Iterator[tuple[str, ast.expr | None]]:
    """Each name in a `self.name = ...`, and its annotation."""
    receiver = _receiver(method)
    for node in statements_in(method):
        waiting = [*getattr(node, "targets", ()), getattr(node, "target", None)]
        for target in waiting:
            waiting += getattr(target, "elts", ())
            if isinstance(target, ast.Attribute) and getattr(target.value, "id", None) == receiver:
                yield target.attr, getattr(node, "annotation", None)


def sets_any_attribute(method: Any) -> bool:
    """By a name that only the caller knows, as argparse's Namespace does."""
    for node in statements_in(method):
        match node:
            case ast.Expr(ast.Call(ast.Name("setattr"), [ast.Name(name), ast.Name(), _])) if name == _receiver(method):
                return True
            case ast.Expr(ast.Call(ast.Attribute(ast.Attribute(ast.Name(name), "__dict__"), "update"))):
                return name == _receiver(method)
    return False


def returns_a_value(node: Any) -> bool:
    return any(isinstance(inner, ast.Return) and inner.value for inner in statements_in(node))


def _never_falls_off(body: list[ast.stmt]) -> bool:
    match body[-1:]:
        case [ast.If(body=first, orelse=second)]:
            return _never_falls_off(first) and _never_falls_off(second)
        case [ast.With(body=inner)]:
            return _never_falls_off(inner)
        case [ast.Return() | ast.Raise()]:
            return True
    return False


def makes_its_own_instances(cls: Any) -> bool:
    """A `__new__` or a metaclass that is written in Python may return anything."""
    return not inspect.isfunction(cls.__new__) and not inspect.isfunction(type(cls).__call__)


def _returned(value: ast.expr | None, function: Any, owner: Any) -> Type:
    receiver = _receiver(node_of(function)) if owner else None
    match value:
        case ast.Name(id=name) if name == receiver:
            return SELF
        case ast.Call(func=ast.Attribute(value=ast.Name(id=name), attr=method)) if name == receiver:
            return inferred_result(inspect.getattr_static(owner, method, None), owner)
        case ast.Call(func=ast.Attribute(value=ast.Call(func=ast.Name(id="super")), attr=method)) if owner:
            base = next((base for base in owner.__mro__[1:] if method in vars(base)), None)
            return inferred_result(vars(base)[method], base) if base else ANY
        case ast.Call(func=ast.Name(id=name) as callee) if name not in function.__code__.co_varnames:
            made = of_node(callee, scope_around(function))
            is_known = isinstance(made, Instance) and made.cls.live and made.cls.package != "builtins"
            if is_known and isinstance(made, Instance) and makes_its_own_instances(made.cls.live):
                return Instance(made.cls, is_exact=True)
    return ANY


def inferred_result(function: Any, owner: Any) -> Type:
    """`self` or a new instance, if every path returns that. `owner` is the class, for an instance's method."""
    function = inspect.unwrap(function) if inspect.isfunction(function) else None
    node = node_of(function)
    if not isinstance(node, ast.FunctionDef) or function in _reading or inspect.isgeneratorfunction(function):
        return ANY
    _reading.add(function)
    found = {_returned(one.value, function, owner) for one in statements_in(node) if isinstance(one, ast.Return)}
    _reading.remove(function)
    return found.pop() if len(found) == 1 and _never_falls_off(node.body) else ANY
