"""A type as the TypeScript type of what may be passed for it."""

from __future__ import annotations

import enum
import json
from collections import Counter, abc
from typing import NamedTuple

from pmc._protocol import DTYPES
from pmc._stubs import table
from pmc._stubs.hierarchy import is_named_tuple, is_typed_dict
from pmc._stubs.model import (
    ANY,
    NEVER,
    NONE,
    UNTYPED,
    Class,
    Instance,
    Literal,
    Parameters,
    Scalar,
    Type,
    Union,
    options_of,
    without_variables,
)
from pmc._stubs.names import Names, Role, brand_of, is_registered
from pmc._stubs.results import Results
from pmc._stubs.spelling import HANDLE, grouped, literal, union
from pmc._stubs.table import INTEGER, NDARRAY, PLAIN, Array, argument_at

_ITERATED = {
    # An Array is iterable, but Python's `next` refuses it.
    abc.Iterator: "globalThis.IterableIterator",
    abc.Generator: "globalThis.Generator",
    abc.AsyncIterator: "globalThis.AsyncIterableIterator",
    abc.AsyncGenerator: "globalThis.AsyncGenerator",
    abc.Iterable: "Iterable",
    abc.Collection: "Iterable",
    abc.AsyncIterable: "AsyncIterable",
}
_ANY_FUNCTION = f"((...args: {HANDLE}[]) => {HANDLE})"
_LONGEST_UNNAMED = 40
# The classes of defaults that stand for an argument left out.
_NOT_GIVEN = ("ellipsis", "_NoValueType", "_NoDefault", "NoDefault")
_WIDER = {"$.Integer": "$.Numeric", "true": "boolean", "false": "boolean", "$.Collection": "$.Dict"}


class Option(NamedTuple):
    text: str
    is_exact: bool = False
    """Every value that TypeScript takes for it is one that the annotation means."""


def _each(text: str, is_exact: bool = False) -> list[Option]:
    return [Option(part, is_exact) for part in text.split(" | ")]


def _simplest(texts: list[str]) -> list[str]:
    """Without those that another covers, and with null last."""
    present = {*texts, *(["boolean"] if "true" in texts and "false" in texts else [])}
    wider = ("string" if text.startswith('"') else _WIDER.get(text, text) for text in texts)
    chosen = [wide if wide in present else text for text, wide in zip(texts, wider, strict=True)]
    return sorted(chosen, key=lambda text: text in ("null", "undefined"))


class Arguments:
    def __init__(self, names: Names) -> None:
        self._names = names
        self._is_library = names.is_library
        self._options: dict[Type, list[Option]] = {}
        self.results = Results(names, self.of)

    def of(self, type_: Type) -> str:
        text = union(_simplest([option.text for option in self.options(type_)]))
        is_long = isinstance(type_, Union) and len(text) > _LONGEST_UNNAMED * (1 if type_.alias else 3)
        return self._names.alias(type_.alias or "Argument", text) if is_long and isinstance(type_, Union) else text

    def options(self, type_: Type) -> list[Option]:
        if type_ not in self._options:
            found = [option for one in options_of(without_variables(type_)) for option in self._single(one)]
            self._options[type_] = found or [Option("never" if type_ == NEVER else HANDLE, True)]
        return self._options[type_]

    def _single(self, type_: Type) -> list[Option]:
        match type_:
            case Literal(None):
                return _each("null | undefined", True)
            case Literal(value):
                return [Option(literal(value), True)]
            case Scalar(dtype) if self._is_library:
                return _each("boolean" if dtype == "bool" else "$.Numeric")
            case Scalar(dtype):
                named = f"pmc.Scalar<'{dtype}'>" if dtype in DTYPES else "pmc.Scalar"
                return _each(f"{table.scalar(dtype)} | {named}")
            case Instance():
                loose = self._loosened(type_) if self._is_library else None
                return loose or self._converted(type_) or self._class(type_.cls)
        if type_ == UNTYPED:
            return [Option("$.Untyped")]
        return [] if type_ == NEVER else [Option(HANDLE, type_ == ANY)]

    def _loosened(self, instance: Instance) -> list[Option] | None:
        """A library takes more than it says: a list for a tuple, an array or a Series for a list."""
        cls = instance.cls
        if cls.live in (int, float, complex) or cls.name in ("typing.SupportsIndex", "typing.SupportsInt"):
            is_whole = cls.live not in (float, complex)
            return [Option("$.Integer" if is_whole else "$.Numeric", cls.live is not int)]
        if cls.live in (abc.Iterable, abc.Collection, abc.Sequence):
            may_be_text = {"string", HANDLE} & {option.text for option in self.options(argument_at(instance, 0))}
            return _each("$.Collection | string" if may_be_text else "$.Collection")
        if cls.live in (*table.SEQUENCES, *table.SETS, tuple, range) or cls.name == NDARRAY:
            return _each("$.Collection")
        if cls.live in table.MAPPINGS or is_typed_dict(cls):
            return _each("$.Dict")
        if cls.live is abc.Callable:
            return [Option(_ANY_FUNCTION)]
        if (cls.module == "datetime" and cls.name in PLAIN) or (cls.live and issubclass(cls.live, type)):
            return _each("$.Dict")
        return _each("null | undefined", True) if cls.qualname in _NOT_GIVEN else None

    def _class(self, cls: Class) -> list[Option]:
        is_enum = cls.live is not None and issubclass(cls.live, enum.Enum)
        if is_typed_dict(cls) or (is_enum and is_registered(cls)):
            return [Option(self._names.of(cls, Role.INPUT), True)]
        if is_registered(cls):
            return [Option(self._names.of(cls), True)]
        # A copy of a namedtuple goes back as a plain tuple, so only a handle will do.
        if not (self._names.is_handle(cls) or is_named_tuple(cls)):
            return [Option(HANDLE, cls.live is object)]
        self._names.of(cls)
        options = [Option(f"$.{'Like' if self._is_library else 'Instance'}<{json.dumps(brand_of(cls))}>", True)]
        if self._is_library and cls.live is not None:
            # Such an enum's members equal their values.
            options += _each("string") if is_enum and issubclass(cls.live, str) else []
            options += _each("$.Integer") if is_enum and issubclass(cls.live, int) else []
        return options

    def _callback(self, instance: Instance) -> str:
        given, result = argument_at(instance, 0), argument_at(instance, 1)
        if not isinstance(given, Parameters):
            return _ANY_FUNCTION
        parameters = ", ".join(f"arg{index}: {self.results.of(one)}" for index, one in enumerate(given.types))
        return f"(({parameters}) => {'void' if result == NONE else self.of(result)})"

    def _mapping(self, instance: Instance) -> list[str]:
        keys = [option.text for option in self.options(argument_at(instance, 0))]
        value = INTEGER if instance.cls.live is Counter else self.of(argument_at(instance, 1))
        has_text = any(one in ("string", HANDLE) or one.startswith('"') for one in keys)
        return [f"Record<string, {value}>" if has_text else "$.EmptyDict", f"ReadonlyMap<{union(keys)}, {value}>"]

    def _container(self, instance: Instance) -> list[str]:
        cls, first = instance.cls, argument_at(instance, 0)
        if cls.name == NDARRAY:
            array = Array.of(instance)
            return [*([f"{HANDLE}[]"] if array.is_nested else array.forms()), f'$.Instance<"{NDARRAY}">']
        if cls.live is tuple:
            items, item = table.items_of(instance), self.of(table.repeated_item(instance))
            return [f"readonly [{', '.join(map(self.of, items))}]" if items else f"readonly {grouped(item)}[]"]
        if cls.live is abc.Callable:
            return [self._callback(instance)]
        if cls.live in table.MAPPINGS:
            return self._mapping(instance)
        if cls.live in table.SEQUENCES:
            return [f"readonly {grouped(self.of(first))}[]"]
        if cls.live in table.SETS:
            return [f"ReadonlySet<{self.of(first)}>"]
        if cls.live in (abc.Coroutine, abc.Awaitable):
            return [f"Promise<{self.of(argument_at(instance, -1))}>"]
        return [f"{_ITERATED[cls.live]}<{self.of(first)}>"] if cls.live in _ITERATED else []

    def _converted(self, instance: Instance) -> list[Option]:
        if instance.cls.name in PLAIN:
            # TypeScript cannot tell a whole number from any other.
            return _each(PLAIN[instance.cls.name].argument, instance.cls.live is not int)
        return [Option(text, not self._is_library) for text in self._container(instance)]
