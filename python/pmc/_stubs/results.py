"""A type as the TypeScript type of what arrives from Python."""

from __future__ import annotations

from collections import Counter, abc
from collections.abc import Callable, Sequence

from pmc._stubs import table
from pmc._stubs.hierarchy import descendants_of, is_protocol, parameters_of
from pmc._stubs.members import is_public, own_members, owners_in
from pmc._stubs.model import (
    ANY,
    NEVER,
    NONE,
    Class,
    Instance,
    Literal,
    Parameters,
    Scalar,
    Type,
    Union,
    Variable,
    Verbatim,
    is_instance,
    options_of,
    union_of,
    without_variables,
)
from pmc._stubs.names import Names, Role, is_copied
from pmc._stubs.spelling import HANDLE, grouped, literal, union
from pmc._stubs.table import INTEGER, NDARRAY, PLAIN, Array, argument_at

THIS = Verbatim("this")
_ITERATED = {
    abc.Iterator: "$.PyIterator",
    abc.Generator: "$.PyGenerator",
    abc.AsyncIterator: "$.PyAsyncIterator",
    abc.AsyncGenerator: "$.PyAsyncGenerator",
    abc.Iterable: "Iterable",
    abc.Collection: "Iterable",
    abc.AsyncIterable: "AsyncIterable",
}
_MOST_IN_EITHER = 4


class Results:
    def __init__(self, names: Names, argument: Callable[[Type], str]) -> None:
        """`argument` spells what goes the other way, for the parameters of a function that arrives."""
        self._names = names
        self._is_library = names.is_library
        self._argument = argument
        self._extras: dict[Class, list[str]] = {}

    def of(self, type_: Type) -> str:
        match type_:
            case Verbatim(text):
                return text
            case Literal(value):
                return literal(value)
            case Scalar(dtype):
                return HANDLE if self._is_library and dtype in ("number", "inexact") else table.scalar(dtype)
            case Variable(_, bound):
                return self.of(bound)
            case Union(options):
                return self._union(options)
            case Instance():
                return self._converted(type_) or self._class(type_)
        return "never" if type_ == NEVER else HANDLE

    def joined(self, types: Sequence[Type]) -> Type:
        """The result of a call that may match any of several overloads. No caller should have to narrow it."""
        if len({self.of(one) for one in types}) == 1:
            return types[0]
        may_be_none = {NONE in options_of(one) for one in types}
        return union_of(types) if self._is_library and len(may_be_none) == 1 else ANY

    def extras_of(self, cls: Class) -> list[str]:
        """The members that only its subclasses have, as a DatetimeIndex has `year`."""
        if cls not in self._extras:
            below = {name for one in descendants_of(cls) for name in owners_in(one, self._is_library)}
            self._extras[cls] = sorted(filter(is_public, below - owners_in(cls, self._is_library).keys()))
        return self._extras[cls]

    def _union(self, options: Sequence[Type]) -> str:
        if not self._is_library:
            return union(part for option in options for part in self._parts(option))
        present = [one for one in options_of(without_variables(union_of(options))) if one != NONE]
        return union([self._one_of(present), *(["null"] if NONE in options else [])])

    def _parts(self, type_: Type) -> list[str]:
        text = self.of(type_)
        return text.split(" | ") if text == INTEGER else [text]

    def _one_of(self, options: list[Type]) -> str:
        """A library's caller knows from the arguments which it will be, and does not check."""
        texts = list(dict.fromkeys(part for option in options for part in self._parts(option)))
        if len(texts) == 1 or all(isinstance(one, Literal) for one in options) or set(texts) <= {"number", "bigint"}:
            return union(texts)
        arrays = [Array.of(one) for one in options if isinstance(one, Instance) and is_instance(one, NDARRAY)]
        if len(arrays) == len(options):
            return "$.NumericArray" if all(one.is_numeric for one in arrays) else "$.AnyArray"
        classes = {one.cls if isinstance(one, Instance) else None for one in options}
        if len(classes) == 1 and (cls := classes.pop()) and self._names.is_handle(cls):
            return self.of(Instance(cls))
        are_handles = all(one == THIS or self._is_plain_handle(one) for one in options)
        return f"$.Either<[{', '.join(texts)}]>" if are_handles and len(texts) <= _MOST_IN_EITHER else HANDLE

    def _is_plain_handle(self, type_: Type) -> bool:
        is_handle = isinstance(type_, Instance) and self._names.is_handle(type_.cls)
        return isinstance(type_, Instance) and is_handle and "__call__" not in owners_in(type_.cls, self._is_library)

    def _class(self, instance: Instance) -> str:
        cls = instance.cls
        if is_copied(cls):
            return self._names.of(cls)
        # A stub describes a function that is written in C as an object with overloads.
        is_function = is_protocol(cls) and "__call__" in own_members(cls, self._is_library)
        if not (self._names.is_handle(cls) or (is_function and cls.package == self._names.package)):
            return HANDLE
        is_family = self._is_library and not instance.is_exact and self.extras_of(cls)
        return self._names.of(cls, Role.FAMILY if is_family else Role.INSTANCE) + self.type_arguments(instance)

    def type_arguments(self, instance: Instance) -> str:
        texts = [self.of(arg) for arg in instance.args[: len(parameters_of(instance.cls))]]
        return f"<{', '.join(texts)}>" if set(texts) - {HANDLE} else ""

    def _array(self, array: Array) -> str:
        if array.is_nested:
            return "$.AnyArray" if self._is_library else f"{HANDLE}[]"
        if not self._is_library:
            return union(array.forms())
        return "$.AnyArray" if not array.is_numeric else "$.NumericArray" if array.forms()[1:] else array.forms()[0]

    def _tuple(self, instance: Instance) -> str:
        if (items := table.items_of(instance)) is not None:
            return f"pmc.Tuple<[{', '.join(map(self.of, items))}]>"
        item = self.of(table.repeated_item(instance))
        # It may be a namedtuple whose fields are known only at run time.
        return HANDLE if self._is_library and item == HANDLE else f"pmc.Tuple<[...{grouped(item)}[]]>"

    def _mapping(self, instance: Instance) -> str:
        keys = [self.of(one) for one in options_of(without_variables(argument_at(instance, 0)))]
        value = INTEGER if instance.cls.live is Counter else self.of(argument_at(instance, 1))
        are_text = [one == "string" or one.startswith('"') for one in keys]
        record, mapping = f"Record<string, {value}>", f"Map<{union(keys)}, {value}>"
        if all(are_text):
            return record
        if HANDLE in keys or any(are_text):
            return HANDLE if self._is_library else f"{record} | {mapping}"
        return f"{mapping} | $.EmptyDict"

    def _callable(self, instance: Instance) -> str:
        given, result = argument_at(instance, 0), self.of(argument_at(instance, 1))
        if not isinstance(given, Parameters):
            return f"((...args: {HANDLE}[]) => {HANDLE})"
        parameters = ", ".join(f"arg{index}: {self._argument(one)}" for index, one in enumerate(given.types))
        return f"(({parameters}) => {result})"

    def _converted(self, instance: Instance) -> str | None:
        cls, first = instance.cls, argument_at(instance, 0)
        if cls.name in PLAIN:
            return PLAIN[cls.name].result
        if cls.name == NDARRAY:
            return self._array(Array.of(instance))
        if cls.live is tuple:
            return self._tuple(instance)
        if cls.live is abc.Callable:
            return self._callable(instance)
        if cls.live in table.MAPPINGS:
            return self._mapping(instance)
        if cls.live in table.SEQUENCES:
            return f"{grouped(self.of(first))}[]"
        if cls.live in table.SETS:
            return f"{'pmc.FrozenSet' if cls.live is frozenset else 'Set'}<{self.of(first)}>"
        if cls.live in (abc.Coroutine, abc.Awaitable):
            return f"Promise<{self.of(argument_at(instance, -1))}>"
        if self._is_library and cls.live in (abc.Iterator, abc.Generator):
            return f"$.Generating<{self.of(first)}>"
        return f"{_ITERATED[cls.live]}<{self.of(first)}>" if cls.live in _ITERATED else None
