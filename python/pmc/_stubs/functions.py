"""The signatures of a function, from its stub or from the live object."""

from __future__ import annotations

import ast
import inspect
import typing
from collections import abc
from collections.abc import Sequence
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

from pmc._stubs.annotations import instance_of, of_node, of_object
from pmc._stubs.bodies import scope_around
from pmc._stubs.hierarchy import fields_of, is_typed_dict
from pmc._stubs.model import (
    ANY,
    NONE,
    SELF,
    UNKNOWN_SIGNATURE,
    Instance,
    Parameter,
    Parameters,
    Signature,
    Type,
    Variable,
    replaced,
    union_of,
)
from pmc._stubs.sources import Definition, Scope
from pmc._types.annotations import signature_of

_KIND = inspect.Parameter


def _parameters(name: str, kind: Any, type_: Type, has_default: bool, defaults_to_none: bool) -> list[Parameter]:
    match type_:
        case Parameters((Instance(cls),)) if kind is _KIND.VAR_KEYWORD and is_typed_dict(cls):
            return [Parameter(key, _KIND.KEYWORD_ONLY, *field) for key, field in fields_of(cls).items()]
    is_optional = has_default or kind in (_KIND.VAR_POSITIONAL, _KIND.VAR_KEYWORD)
    return [Parameter(name, kind, union_of([type_, NONE]) if defaults_to_none and type_ != ANY else type_, is_optional)]


def bound(signature: Signature) -> Signature:
    """As it is called on an instance or a class, which fills the first parameter."""
    if not signature.parameters or not signature.parameters[0].is_positional:
        return signature
    receiver, *rest = signature.parameters
    own = receiver.type
    # Before there was Self: `def copy(self: T) -> T` and `def make(cls: type[T]) -> T`.
    own = own.args[0] if isinstance(own, Instance) and own.cls.live is type and own.args else own
    if isinstance(own, Variable):
        shorter = Signature(tuple(rest), signature.result)
        return shorter.mapped(lambda type_: replaced(type_, lambda part: SELF if part == own else None))
    return Signature(tuple(rest), signature.result, own)


def decorators_of(node: Any) -> list[str]:
    """The last part of each one's name."""
    names = (getattr(one, "func", one) for one in node.decorator_list)
    return [getattr(name, "attr", getattr(name, "id", "")) for name in names]


def _written(node: Any, scope: Scope) -> Signature:
    args = node.args
    positional: list[tuple[ast.arg, Any]] = [(one, _KIND.POSITIONAL_ONLY) for one in args.posonlyargs]
    positional += [(one, _KIND.POSITIONAL_OR_KEYWORD) for one in args.args]
    defaults = [None] * (len(positional) - len(args.defaults)) + args.defaults
    rows: list[tuple[Any, Any, Any]] = [(*pair, default) for pair, default in zip(positional, defaults, strict=True)]
    rows += [(args.vararg, _KIND.VAR_POSITIONAL, None)]
    rows += [(one, _KIND.KEYWORD_ONLY, default) for one, default in zip(args.kwonlyargs, args.kw_defaults, strict=True)]
    rows += [(args.kwarg, _KIND.VAR_KEYWORD, None)]
    parameters = []
    for one, kind, default in rows:
        if one:
            is_none = isinstance(default, ast.Constant) and default.value is None
            parameters += _parameters(one.arg, kind, of_node(one.annotation, scope), default is not None, is_none)
    result = of_node(node.returns, scope)
    if any(name.endswith("contextmanager") for name in decorators_of(node)):
        result = ANY
    elif isinstance(node, ast.AsyncFunctionDef) and not _is_async_iterator(result):
        result = instance_of(abc.Coroutine, result)
    return Signature(tuple(parameters), result)


def _is_async_iterator(type_: Type) -> bool:
    return isinstance(type_, Instance) and type_.cls.live in (abc.AsyncIterator, abc.AsyncGenerator)


def of_stub(definition: Definition) -> tuple[Signature, ...]:
    overloads = [node for node in definition.nodes if "overload" in decorators_of(node)]
    return tuple(_written(node, definition.scope) for node in overloads or definition.nodes[:1])


def live_signature(callee: Any, scope: Scope | None = None) -> Signature:
    try:
        found, inner = signature_of(callee), inspect.unwrap(callee)
    except Exception:  # inspecting runs the object's own code
        return UNKNOWN_SIGNATURE
    home = scope or scope_around(inner)

    def read(annotation: object) -> Type:
        return ANY if annotation is _KIND.empty else of_object(annotation, home)

    parameters = []
    for one in found.parameters.values():
        has_default = one.default is not _KIND.empty
        parameters += _parameters(one.name, one.kind, read(one.annotation), has_default, one.default is None)
    signature = Signature(tuple(parameters), read(found.return_annotation))
    is_generator = inspect.isgeneratorfunction(inner) or inspect.isasyncgenfunction(inner)
    if is_generator and scope_around(callee).module == "contextlib":
        return replace(signature, result=ANY)  # a context manager, whatever its generator yields
    if inspect.iscoroutinefunction(callee):
        return replace(signature, result=instance_of(abc.Coroutine, signature.result))
    return signature


def of_live(callee: Any) -> tuple[Signature, ...]:
    overloads: Sequence[Any] = []
    if inspect.isfunction(callee):
        # They are filed under the module that defined them, which `__module__` may no longer name.
        home = scope_around(inspect.unwrap(callee)).module
        original: Any = SimpleNamespace(__module__=home, __qualname__=callee.__qualname__)
        overloads = typing.get_overloads(original)
    return tuple(map(live_signature, [getattr(one, "__func__", one) for one in overloads] or [callee]))
