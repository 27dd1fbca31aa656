"""The Python half of `pmc serve`: the functions of a file, and calls of them with plain values."""

from __future__ import annotations

import functools
import inspect
import typing
from collections import abc
from collections.abc import Callable
from typing import Any, NamedTuple

from pmc._imports import modules
from pmc._serve.describer import Describer
from pmc._serve.incoming import Incoming
from pmc._serve.members import Member, constraints_of
from pmc._serve.outgoing import Outgoing
from pmc._types.annotations import signature_of
from pmc._types.mismatch import Mismatch
from pmc._types.model import ANY, Type, hints_of, type_of

_VARIADIC = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
_STREAMS = (abc.Iterator, abc.Iterable, abc.Generator, abc.AsyncIterator, abc.AsyncGenerator)


class BadParameter(Exception):
    """The client's fault. ts/cli/commands/serve.ts knows it by name."""


class _Action(NamedTuple):
    function: Callable[..., object]
    params: tuple[Member, ...]
    positional: tuple[inspect.Parameter, ...]
    returns: Type


def _action_for(function: Any) -> _Action | None:
    """None unless every parameter is annotated."""
    hints = hints_of(inspect.unwrap(function))
    parameters = [p for p in signature_of(function).parameters.values() if p.kind not in _VARIADIC]
    if not hints or any(parameter.name not in hints for parameter in parameters):
        return None
    returns = hints.get("return", Any)
    if typing.get_origin(returns) in _STREAMS:
        returns = Type("list", (type_of((*typing.get_args(returns), Any)[0]),))
    params = tuple(
        Member(p.name, type_of(hints[p.name]), p.default is not p.empty, validate=constraints_of(hints[p.name]))
        for p in parameters
    )
    positional = tuple(parameter for parameter in parameters if parameter.kind is parameter.POSITIONAL_ONLY)
    return _Action(function, params, positional, ANY if returns is type(None) else type_of(returns))


class _File:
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
        describer = Describer()
        actions = [
            {
                "name": name,
                "description": inspect.getdoc(action.function) or "",
                "params": describer.members(action.params),
                "returns": describer.of(action.returns),
            }
            for name, action in self.actions.items()
        ]
        self.description = {
            "description": inspect.getdoc(module) or "",
            "actions": actions,
            "records": describer.records(),
            "skipped": [name for name in functions if name not in self.actions],
        }
        names = describer.named_classes()
        self.classes = {name: cls for cls, name in names.items()}
        self.outgoing = Outgoing(names)


_file_at = functools.cache(_File)


def describe(path: str) -> object:
    return _file_at(path).description


async def _finish(pending: Any, convert: Callable[[object], object]) -> object:
    return convert(await pending if isinstance(pending, abc.Coroutine) else [item async for item in pending])


def call(path: str, name: str, params: dict[str, object]) -> object:
    file = _file_at(path)
    action = file.actions[name]
    try:
        keywords = Incoming(file.classes).members(action.params, params)
    except Mismatch as error:
        raise BadParameter(f"{error.problem} at {error.path.removeprefix('.')}") from None
    args = [keywords.pop(parameter.name, parameter.default) for parameter in action.positional]
    result = action.function(*args, **keywords)
    if isinstance(result, (abc.Coroutine, abc.AsyncGenerator)):
        return _finish(result, functools.partial(file.outgoing.convert, action.returns))
    return file.outgoing.convert(action.returns, result)
