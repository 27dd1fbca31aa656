"""The Python half of `pmc serve`. Node sees dataclasses, NamedTuples and pydantic models as plain objects."""

from __future__ import annotations

import contextlib
import dataclasses
import enum
import functools
import inspect
import itertools
import typing
from collections import abc
from collections.abc import Callable, Coroutine
from typing import Any, NamedTuple

from pmc import _built_ins, _modules
from pmc._conform import check
from pmc._mismatch import Mismatch
from pmc._types import ANY, Field, Type, fields_of, hints_of, type_of

_VARIADIC = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)


class BadParameter(Exception):
    """The client's fault. ts/cli/commands/serve.ts knows it by name."""


class _Action(NamedTuple):
    function: Callable[..., object]
    params: tuple[Field, ...]
    positional: int
    returns: Type


@functools.cache
def _record_fields(cls: Any) -> tuple[Field, ...] | None:
    if hasattr(cls, "model_fields"):
        return tuple(Field(name, type_of(f.annotation), not f.is_required()) for name, f in cls.model_fields.items())
    return fields_of(cls) if dataclasses.is_dataclass(cls) or hasattr(cls, "_fields") else None


def _action_for(function: Any) -> _Action | None:
    """None unless every parameter is annotated."""
    inner = inspect.unwrap(function)
    hints = hints_of(inner)
    parameters = [p for p in inspect.signature(function).parameters.values() if p.kind not in _VARIADIC]
    if not hints or any(parameter.name not in hints for parameter in parameters):
        return None
    returns = hints.get("return", Any)
    if typing.get_origin(returns) in (abc.Iterator, abc.Iterable, abc.Generator, abc.AsyncIterator, abc.AsyncGenerator):
        returns = Type("list", (type_of((*typing.get_args(returns), Any)[0]),))
    fields = tuple(Field(p.name, type_of(hints[p.name]), p.default is not p.empty) for p in parameters)
    positional = sum(parameter.kind is parameter.POSITIONAL_ONLY for parameter in parameters)
    return _Action(function, fields, positional, ANY if returns is type(None) else type_of(returns))


@functools.cache
def _functions(path: str) -> dict[str, _Action | None]:
    module = _modules.import_file(path)
    return {
        name: _action_for(value)
        for name, value in vars(module).items()
        if not name.startswith("_")
        and name in getattr(module, "__all__", [name])
        and inspect.isfunction(inner := inspect.unwrap(value) if callable(value) else None)
        and inner.__globals__ is vars(module)
    }


def _kinds_of_literal(type_: Type) -> Type:
    kinds = tuple(map(type_of, dict.fromkeys(map(type, type_.members.values()))))
    return kinds[0] if len(kinds) == 1 else Type("union", kinds)


class _Describer:
    """Types as ts/cli/python-types.ts reads them."""

    def __init__(self) -> None:
        self.structs: dict[str, object] = {}
        self._names: dict[object, str] = {}

    def _name(self, key: object, wanted: str) -> str:
        if key not in self._names:
            taken = set(self._names.values())
            self._names[key] = next(n for n in (wanted + "_" * i for i in itertools.count()) if n not in taken)
        return self._names[key]

    def fields(self, fields: tuple[Field, ...]) -> list[object]:
        def described(field: Field) -> object:
            type_ = field.type.resolved()
            if not field.has_default:
                return self.of(type_)
            return "defaulted", self.of(type_.parts[0] if type_.kind == "optional" else type_)

        return [(field.name, described(field)) for field in fields]

    def of(self, declared: Type) -> object:
        type_ = declared.resolved()
        fields = (
            _record_fields(type_.cls) if type_.kind == "class" else type_.fields if type_.kind == "struct" else None
        )
        if fields is not None:
            name = self._name(type_.cls or type_, str(type_))
            if name not in self.structs:
                self.structs[name] = None
                self.structs[name] = self.fields(fields)
            return "struct", name
        if type_.kind == "class":
            return ("class", type_.cls.__name__) if _built_ins.entry_for(type_.cls) else "any"
        if type_.kind == "any" and type_.members:
            return self.of(_kinds_of_literal(type_))
        if type_.kind == "enum":
            return (
                "enum",
                self._name(type_.cls or tuple(type_.members), type_.cls.__name__ if type_.cls else "Choice"),
                list(type_.members),
            )
        if type_.parts or type_.kind == "tuple":
            return "list" if type_.repeats else type_.kind, *map(self.of, type_.parts)
        return type_.kind if type_.kind == "ndarray" else str(type_)


def describe(path: str) -> dict[str, object]:
    describer = _Describer()
    actions = [
        {
            "name": name,
            "description": inspect.getdoc(action.function) or "",
            "params": describer.fields(action.params),
            "returns": describer.of(action.returns),
        }
        for name, action in _functions(path).items()
        if action
    ]
    return {
        "description": inspect.getdoc(_modules.import_file(path)) or "",
        "actions": actions,
        "structs": describer.structs,
        "skipped": [name for name, action in _functions(path).items() if not action],
    }


def _given(fields: tuple[Field, ...], values: dict[str, object]) -> dict[str, object]:
    """A null where the annotation has no None stands for the default."""
    result = {}
    for name, type_, has_default in fields:
        takes_none = type_.resolved().kind == "optional" or type_.resolved() is ANY
        if has_default and (name not in values or (values[name] is None and not takes_none)):
            continue
        try:
            result[name] = _from_plain(type_, values.get(name))
        except Mismatch as error:
            raise error.at_field(name) from None
    return result


def _from_plain(declared: Type, value: Any) -> object:
    type_ = declared.resolved()
    if type_.kind == "class" and (fields := _record_fields(type_.cls)) is not None:
        if not isinstance(value, dict) or not value.keys() <= {field.name for field in fields}:
            raise Mismatch(f"expected the fields of {type_}, found others")
        arguments = _given(fields, value)
        try:
            return type_.cls(**arguments)
        except (TypeError, ValueError) as error:
            raise Mismatch(str(error)) from None
    if type_.kind == "struct" and isinstance(value, dict):
        return _given(type_.fields, value)
    if type_.kind in ("optional", "union") and value is not None:
        # An int takes its own kind before a wider one.
        *first, last = sorted(type_.parts, key=lambda part: part.kind == "number")
        for option in first:
            with contextlib.suppress(Mismatch):
                return _from_plain(option, value)
        return _from_plain(last, value)
    if type_.kind == "any" and type_.members:
        value = _from_plain(_kinds_of_literal(type_), value)
    elif type_.kind in ("list", "tuple", "set") and isinstance(value, (list, tuple, set, frozenset)):
        value = list(map(_from_plain, itertools.cycle(type_.parts), value))
    elif type_.kind == "dict" and isinstance(value, dict):
        value = {_from_plain(type_.parts[0], key): _from_plain(type_.parts[1], item) for key, item in value.items()}
    elif type_.kind == "ndarray" and type_.dtype and hasattr(value, "dtype") and value.dtype != type_.dtype:
        # JSON has no dtypes. The check refuses a number that does not fit.
        value = value.tolist()
    return check(type_, value)


def _to_plain(value: Any) -> object:
    if value is None or type(value) in (bool, int, float, str):
        return value
    if isinstance(value, enum.Enum):
        return value.name
    if (fields := _record_fields(value.__class__)) is not None:
        return {field.name: _to_plain(getattr(value, field.name)) for field in fields}
    if isinstance(value, dict):
        return {key.name if isinstance(key, enum.Enum) else key: _to_plain(item) for key, item in value.items()}
    return list(map(_to_plain, value)) if isinstance(value, (list, tuple, set, frozenset, abc.Iterator)) else value


async def _finish(pending: Any) -> object:
    return _to_plain(await pending if isinstance(pending, Coroutine) else [item async for item in pending])


def call(path: str, name: str, params: dict[str, object]) -> object:
    action = _functions(path)[name]
    assert action is not None
    try:
        keywords = _given(action.params, params)
    except Mismatch as error:
        raise BadParameter(f"{error.problem} at {error.path.removeprefix('.')}") from None
    defaults = inspect.signature(action.function).parameters if action.positional else {}
    args = [keywords.pop(field.name, defaults[field.name].default) for field in action.params[: action.positional]]
    result = action.function(*args, **keywords)
    return _finish(result) if isinstance(result, (Coroutine, abc.AsyncGenerator)) else _to_plain(result)
