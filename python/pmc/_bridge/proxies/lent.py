"""An Array, Map, Set or plain object held by reference. It stands for a list, dict or set, with their methods."""

from __future__ import annotations

import copy
import operator
import sys
from collections.abc import Callable, Iterable, Iterator, MutableMapping, MutableSequence, MutableSet
from typing import Any, TypeVar

from pmc._bridge.proxies.base import JsValue
from pmc._bridge.proxies.items import Indexed, Keyed, Members
from pmc._native import request
from pmc._protocol import Operation

C = TypeVar("C", bound=type)


class _Lent(JsValue):
    """It compares and pickles as the plain value."""

    __stands_for__: type

    @property  # type: ignore[misc]
    def __class__(self) -> type:  # for isinstance, by which libraries tell a dict from a list of its keys
        return self.__stands_for__

    def __plain__(self) -> Any:
        return request(self, Operation.COPY)

    def __len__(self) -> int:
        return int(request(self, Operation.LENGTH))

    def __bool__(self) -> bool:
        return len(self) > 0

    def __eq__(self, other: object) -> bool:
        return other is self or bool(self.__plain__() == _plain(other))

    def __repr__(self) -> str:
        try:
            return repr(self.__plain__())
        except (RuntimeError, TypeError, ValueError):
            return super().__repr__()

    def __str__(self) -> str:
        return repr(self)

    def __copy__(self) -> Any:
        return self.__plain__()

    def __deepcopy__(self, memo: Any) -> Any:
        """JavaScript's too, so that the copy of a subclass's instance can change its fields."""
        return request(self, Operation.LEND, copy.deepcopy(self.__plain__(), memo))

    def __reduce__(self) -> Any:
        return operator.getitem, ((self.__plain__(),), 0)

    def copy(self) -> Any:
        return self.__plain__()

    def clear(self) -> None:
        request(self, Operation.CLEAR)


def _plain(value: object) -> object:
    return value.__plain__() if isinstance(value, _Lent) else value


def _reading(*names: str) -> Callable[[C], C]:
    """Adds methods that change nothing, and so can work on a copy."""

    def method(name: str) -> Any:
        return lambda self, *others: getattr(self.__plain__(), name)(*map(_plain, others))

    def add(cls: C) -> C:
        for name in names:
            setattr(cls, name, method(name))
        return cls

    return add


@_reading("__lt__", "__le__", "__gt__", "__ge__", "__mul__", "__rmul__")
class LentList(_Lent, Indexed, MutableSequence[Any]):
    __stands_for__ = list

    def __iter__(self) -> Iterator[Any]:
        position = 0
        while found := request(self, Operation.GET_ITEM, position):
            yield found[0]
            position += 1

    def __contains__(self, value: object) -> bool:
        return any(item is value or item == value for item in self)

    def __add__(self, other: Any) -> Any:
        return list(self) + (list(other) if isinstance(other, LentList) else other)

    def __radd__(self, other: Any) -> Any:
        return other + list(self)

    def insert(self, index: int, value: object) -> None:
        request(self, Operation.SPLICE, index, 0, [value])

    def append(self, value: object) -> None:
        self.extend([value])

    def extend(self, values: Iterable[object]) -> None:
        request(self, Operation.SPLICE, float(sys.maxsize), 0, list(values))

    def sort(self, *, key: Any = None, reverse: bool = False) -> None:
        self[:] = sorted(self, key=key, reverse=reverse)

    def __imul__(self, times: int) -> Any:
        self[:] = list(self) * times
        return self


@_reading("union", "intersection", "difference", "symmetric_difference", "issubset", "issuperset")
class LentSet(_Lent, Members, MutableSet[Any]):
    __stands_for__ = set

    @classmethod
    def _from_iterable(cls, members: Iterable[Any]) -> Any:
        return set(members)

    def __iter__(self) -> Iterator[Any]:
        yield from request(self, Operation.KEYS)

    def add(self, value: object) -> None:
        request(self, Operation.ADD, value)

    def discard(self, value: object) -> None:
        request(self, Operation.DELETE_ITEM, value)

    def update(self, *collections: Iterable[object]) -> None:
        for members in collections:
            self |= set(members)

    def difference_update(self, *collections: Iterable[object]) -> None:
        self -= set().union(*collections)

    def intersection_update(self, *collections: Iterable[object]) -> None:
        self &= set(self).intersection(*collections)

    def symmetric_difference_update(self, members: Iterable[object]) -> None:
        self ^= set(members)


@_reading("__or__", "__ror__", "__reversed__")
class LentDict(_Lent, Keyed, MutableMapping[Any, Any]):
    __stands_for__ = dict

    def __ior__(self, other: Any) -> Any:
        MutableMapping.update(self, other)
        return self

    def __iter__(self) -> Iterator[Any]:
        yield from request(self, Operation.KEYS)

    def setdefault(self, key: object, default: object = None) -> Any:
        """Gives what is stored, since a write to `default` itself would reach nobody."""
        if key not in self:
            self[key] = default
        return self[key]


_DICT_METHODS = frozenset(name for name in dir(dict) if not name.startswith("_") and hasattr(LentDict, name))


class LentRecord(LentDict):
    def __getattribute__(self, name: str) -> Any:
        """The object's own function comes first, as the `get` of Node's http module must."""
        if name in _DICT_METHODS and (found := request(self, Operation.GET, name)) and callable(found[0]):
            return found[0]
        return super().__getattribute__(name)
