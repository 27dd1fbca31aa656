"""The functions of a file that can be served."""

from __future__ import annotations

import inspect
import typing
from collections import abc
from collections.abc import Callable
from typing import Any, NamedTuple

from pmc._imports import modules
from pmc._serve.describer import Describer
from pmc._serve.hints import type_for
from pmc._serve.members import Member, constrained, member_for
from pmc._serve.outgoing import Outgoing
from pmc._types.annotations import signature_of
from pmc._types.model import ANY, MISSING, Type, hints_of

_VARIADIC = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
_STREAMS = (abc.Iterator, abc.Iterable, abc.Generator, abc.AsyncIterator, abc.AsyncIterable, abc.AsyncGenerator)


class Action(NamedTuple):
    function: Callable[..., object]
    params: tuple[Member, ...]
    positional: tuple[inspect.Parameter, ...]
    returns: Type
    yields: Type | None


def _parameter(parameter: inspect.Parameter, hint: Any) -> Member:
    default = MISSING if parameter.default is parameter.empty else parameter.default
    return constrained(member_for(parameter.name, hint, default), hint, default)


def _result_types(function: Any, hint: Any) -> tuple[Type, Type | None]:
    """That of the whole result, and that of each item if it can be streamed."""
    if typing.get_origin(hint) in _STREAMS:
        item = type_for((*typing.get_args(hint), Any)[0])
        return Type("list", (item,)), item
    returns = ANY if hint is type(None) or hint in _STREAMS else type_for(hint)
    is_generator = hint in _STREAMS or inspect.isgeneratorfunction(function) or inspect.isasyncgenfunction(function)
    item_types = {"any": (ANY,), "list": returns.parts}.get(returns.kind)
    return returns, item_types[0] if is_generator and item_types else None


def _action_for(function: Any) -> Action | None:
    """None unless every parameter is annotated."""
    hints = hints_of(inspect.unwrap(function))
    parameters = [p for p in signature_of(function).parameters.values() if p.kind not in _VARIADIC]
    if not hints or any(parameter.name not in hints for parameter in parameters):
        return None
    params = tuple(_parameter(parameter, hints[parameter.name]) for parameter in parameters)
    positional = tuple(parameter for parameter in parameters if parameter.kind is parameter.POSITIONAL_ONLY)
    return Action(function, params, positional, *_result_types(function, hints.get("return", Any)))


def _is_async(function: Any) -> bool:
    tests = (inspect.iscoroutinefunction, inspect.isasyncgenfunction)
    return any(test(one) for test in tests for one in (function, inspect.unwrap(function)))


class ServedFile:
    def __init__(self, path: str) -> None:
        module = modules.import_file(path)
        functions = {
            name: _action_for(value)
            for name, value in vars(module).items()
            if not name.startswith("_")
            and name in getattr(module, "__all__", [name])
            and inspect.isfunction(inner := inspect.unwrap(value) if callable(value) else None)
            and inner.__globals__ is vars(module)
        }
        self.actions = {name: action for name, action in functions.items() if action}
        self._describe(survey := Describer())
        actions = self._describe(describer := Describer(survey))
        records, spelling = describer.finish()
        self.description = {
            "description": inspect.getdoc(module) or "",
            "actions": actions,
            "records": records,
            "skipped": [name for name in functions if name not in self.actions],
        }
        self.classes = {name: cls for cls, name in spelling.names.items()}
        self.outgoing = Outgoing(spelling)

    def _describe(self, describer: Describer) -> list[object]:
        return [
            {
                "name": name,
                "description": inspect.getdoc(action.function) or "",
                "params": describer.members(action.params),
                "returns": describer.of(action.returns),
                "yields": action.yields and describer.of(action.yields),
                "isAsync": _is_async(action.function),
            }
            for name, action in self.actions.items()
        ]
