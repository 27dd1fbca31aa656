"""An Array, Map, Set or plain object held by reference. It stands for a list, dict or set, with their methods."""

from __future__ import annotations

import copy
import operator
import sys
from collections.abc import Iterable, Iterator, MutableMapping, MutableSequence, MutableSet
from typing import Any

from pmc._bridge.proxies.base import JsValue
from pmc._bridge.proxies.items import Indexed, Keyed, Members
from pmc._native import request
from pmc._protocol import Operation


class _Lent(JsValue):
    """It compares, copies and pickles as the plain value."""

    def __plain__(self) -> Any:
        return request(self, Operation.COPY)

    def __len__(self) -> int:
        return int(request(self, Operation.LENGTH))

    def __bool__(self) -> bool:
        return len(self) > 0

    def __eq__(self, other: object) -> bool:
        return other is self or bool(self.__plain__() == (other.__plain__() if isinstance(other, _Lent) else other))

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
        return copy.deepcopy(self.__plain__(), memo)

    def __reduce__(self) -> Any:
        return operator.getitem, ((self.__plain__(),), 0)

    def copy(self) -> Any:
        return self.__plain__()


class LentList(_Lent, Indexed, MutableSequence[Any]):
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

    def clear(self) -> None:
        del self[:]

    def sort(self, *, key: Any = None, reverse: bool = False) -> None:
        self[:] = sorted(self, key=key, reverse=reverse)


class LentSet(_Lent, Members, MutableSet[Any]):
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


class LentDict(_Lent, Keyed, MutableMapping[Any, Any]):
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
