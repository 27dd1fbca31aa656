"""Annotations as types, from syntax trees and from live objects. What cannot be understood is ANY."""

from __future__ import annotations

import ast
import contextlib
import enum
import sys
import types
import typing
from functools import cache
from typing import Any

from pmc._protocol import DTYPES
from pmc._stubs.model import (
    ANY,
    ELLIPSIS,
    NEVER,
    NONE,
    SELF,
    Class,
    Instance,
    Literal,
    Parameters,
    Scalar,
    Type,
    Union,
    Variable,
    replaced,
    union_of,
    variables_in,
)
from pmc._stubs.sources import Definition, Live, Scope, Target, definition_of, imported, resolve

# Only these are imported to find a class that an annotation names. Another package may be slow to load, or absent.
importable_packages: set[str] = set()

_SCALARS = {
    **{name: name for name in (*DTYPES, "intp", "floating", "complexfloating", "number", "inexact", "integer")},
    **{"bool_": "bool", "int_": "int64", "double": "float64", "single": "float32", "half": "float16"},
    **{"signedinteger": "integer", "unsignedinteger": "integer"},
}
_WRAPPERS = ("Annotated", "Required", "NotRequired", "ReadOnly", "Final", "ClassVar", "InitVar")
_SPECIAL = {"Self": SELF, "Never": NEVER, "NoReturn": NEVER, "Any": ANY}
_classes: dict[object, Class] = {}
_expanding: set[object] = set()


def _live_class(definition: Definition) -> type | None:
    module = definition.scope.module
    found = imported(module) if module.partition(".")[0] in importable_packages else sys.modules.get(module)
    for part in definition.name.split("."):
        found = getattr(found, "__dict__", {}).get(part)
    # A stub's class may stand for a plainer one at run time, as numpy's many kinds of ufunc do.
    return found if isinstance(found, type) and found.__name__ == definition.name.rpartition(".")[2] else None


def class_of(live: type) -> Class:
    # By identity, as a metaclass may redefine equality.
    if id(live) not in _classes:
        module = getattr(live, "__module__", "")
        cls = _classes[id(live)] = Class(module if isinstance(module, str) else "", live.__qualname__, live)
        if cls.package in importable_packages or cls.package not in sys.stdlib_module_names:
            found = definition_of(live)
            cls.definition = found if found and found.is_class and _live_class(found) in (live, None) else None
    return _classes[id(live)]


def class_defined(definition: Definition) -> Class:
    if definition not in _classes:
        live = _live_class(definition)
        cls = class_of(live) if live else Class(definition.scope.module, definition.name, None)
        cls.definition = cls.definition or definition
        _classes[definition] = cls
    return _classes[definition]


def instance_of(live: type, *args: Type) -> Instance:
    return Instance(class_of(live), args)


def special_name(target: Target) -> str:
    """`Literal` for `typing.Literal` under whatever name it was imported, and so on."""
    value = target.value if isinstance(target, Live) else None
    is_special = getattr(value, "__module__", "") in ("typing", "typing_extensions", "dataclasses")
    return str(getattr(value, "__name__", "")) if is_special else ""


def _literal(value: object) -> Type:
    if isinstance(value, enum.Enum):
        return instance_of(type(value))
    return Literal(value, type(value)) if isinstance(value, (str, int, type(None))) else instance_of(type(value))


def _with_arguments(alias: Type, args: tuple[Type, ...]) -> Type:
    given = dict(zip(variables_in(alias), args, strict=False))
    return replaced(alias, lambda part: given.get(part.name, ANY) if isinstance(part, Variable) else None)


def _applied(origin: Any, args: tuple[Type, ...], scope: Scope) -> Type:
    name = special_name(Live(origin))
    if name in _SPECIAL:
        return _SPECIAL[name]
    if name in _WRAPPERS:
        return args[0] if args else ANY
    if name in ("Union", "Optional") or origin is types.UnionType:
        return union_of((*args, NONE) if name == "Optional" else args) if args else ANY
    if name in ("LiteralString", "TypeGuard", "TypeIs"):
        return instance_of(str if name == "LiteralString" else bool)
    if name == "Unpack":
        return Parameters(args)
    if typing.get_args(origin):
        alias = of_object(origin, scope)
        return _with_arguments(alias, args)
    origin = typing.get_origin(origin) or origin
    if isinstance(origin, type):
        if getattr(origin, "__module__", "") == "numpy" and origin.__name__ in _SCALARS:
            return Scalar(_SCALARS[origin.__name__])
        return NONE if origin is type(None) else instance_of(origin, *args)
    if isinstance(origin, typing.TypeVar):
        options = origin.__constraints__ or (origin.__bound__ or Any,)
        return Variable(origin.__name__, union_of(of_object(option, scope) for option in options))
    if isinstance(origin, typing.NewType):
        return of_object(origin.__supertype__, scope)
    if type(origin).__name__ == "TypeAliasType":
        return _with_arguments(of_object(origin.__value__, scope), args)
    return ANY


def _of_object(annotation: Any, scope: Scope) -> Type:
    if annotation is None or annotation is ...:
        return NONE if annotation is None else ELLIPSIS
    if isinstance(annotation, typing.ForwardRef):
        annotation = annotation.__forward_arg__
    if isinstance(annotation, str):
        return of_node(ast.parse(f"({annotation})", mode="eval").body, scope)
    if isinstance(annotation, list):
        return Parameters(tuple(of_object(one, scope) for one in annotation))
    origin, args = typing.get_origin(annotation) or annotation, typing.get_args(annotation)
    if origin is typing.Literal:
        return union_of(map(_literal, args))
    args = args[:1] if origin is typing.Annotated else args
    return _applied(origin, tuple(of_object(arg, scope) for arg in args), scope)


def of_object(annotation: Any, scope: Scope) -> Type:
    """`scope` is where the names in its strings are looked up."""
    if id(annotation) in _expanding:
        return ANY
    _expanding.add(id(annotation))
    try:
        return _of_object(annotation, scope)
    except Exception:  # an annotation may be any object, and any text
        return ANY
    finally:
        _expanding.remove(id(annotation))


def _made_by(call: ast.Call, definition: Definition) -> Type:
    scope, maker = definition.scope, special_name(resolve(call.func, definition.scope))
    options = [*call.args[1:], *(one.value for one in call.keywords if one.arg == "bound")]
    if maker == "TypeVar":
        return Variable(definition.name, union_of(of_node(one, scope) for one in options) if options else ANY)
    if maker in ("NewType", "TypeAliasType") and options:
        return of_node(options[0], scope)
    live = vars(sys.modules[scope.module]).get(definition.name) if scope.module in sys.modules else None
    return instance_of(live) if isinstance(live, type) else ANY


@cache
def _aliased(definition: Definition) -> Type:
    value = getattr(definition.nodes[0], "value", None)
    if value is None:
        return ANY
    found = _made_by(value, definition) if isinstance(value, ast.Call) else of_node(value, definition.scope)
    return Union(found.options, definition.name) if isinstance(found, Union) else found


def _defined(definition: Definition, args: tuple[Type, ...]) -> Type:
    # numpy's stubs spell these as aliases of their families.
    if definition.scope.module == "numpy" and definition.name in _SCALARS:
        return Scalar(_SCALARS[definition.name])
    if definition.is_class:
        return Instance(class_defined(definition), args)
    if definition in _expanding:
        return ANY
    _expanding.add(definition)
    try:
        alias = _aliased(definition)
    finally:
        _expanding.remove(definition)
    if isinstance(alias, Instance) and not alias.args:
        return Instance(alias.cls, args)
    is_variable = isinstance(alias, Variable) and alias.name == definition.name
    return alias if is_variable else _with_arguments(alias, args)


def of_target(target: Target, args: tuple[Type, ...], scope: Scope) -> Type:
    if isinstance(target, Definition):
        return _defined(target, args)
    return _applied(target.value, args, scope) if isinstance(target, Live) else ANY


def _literal_node(node: ast.expr, scope: Scope) -> Type:
    with contextlib.suppress(ValueError, TypeError):
        return _literal(ast.literal_eval(node))
    # An enum's member, or another Literal.
    owner = resolve(node.value, scope) if isinstance(node, ast.Attribute) else None
    return of_target(owner, (), scope) if isinstance(owner, Definition) else of_node(node, scope)


def of_node(node: ast.expr | None, scope: Scope) -> Type:
    match node:
        case ast.Constant(value):
            return of_object(value, scope)
        case ast.BinOp(left, ast.BitOr(), right):
            return union_of([of_node(left, scope), of_node(right, scope)])
        case ast.List(items):
            return Parameters(tuple(of_node(item, scope) for item in items))
        case ast.Starred(inner):
            return Parameters((of_node(inner, scope),))
        case ast.Name() | ast.Attribute():
            return of_target(resolve(node, scope), (), scope)
        case ast.Subscript(generic, inside):
            target, items = resolve(generic, scope), inside.elts if isinstance(inside, ast.Tuple) else [inside]
            name = special_name(target)
            if name == "Literal":
                return union_of(_literal_node(item, scope) for item in items)
            items = items[:1] if name == "Annotated" else items
            return of_target(target, tuple(of_node(item, scope) for item in items), scope)
    return ANY
