"""Length, items and membership, as each JavaScript object means them."""

from __future__ import annotations

import operator
import sys
from typing import cast

from pmc._bridge.proxies.base import JsValue
from pmc._native import request
from pmc._protocol import Operation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any


class Sized(JsValue):
    """It has a `length` or a `size`."""

    def __len__(self) -> int:
        return operator.index(request(self, Operation.LENGTH))

    def __bool__(self) -> bool:
        return True


class Single(Sized):
    """It has a length, but no items to go through."""

    def __array__(self, dtype: object = None, copy: object = None) -> Any:
        """Or numpy would take it for a sequence, and fail."""
        array = sys.modules["numpy"].empty((), object)
        array.fill(self)
        return array


class Collection(Sized):
    def __bool__(self) -> bool:
        return len(self) > 0


class Members(JsValue):
    def __contains__(self, member: object) -> bool:
        found = request(self, Operation.CONTAINS, member)
        # Items that are searched one by one compare as Python's do.
        return any(item == member for item in cast("Iterable[object]", self)) if found is None else bool(found)


class Keyed(Members):
    """The entries of a Map or the like, and the properties of anything else."""

    # Or Python would take anything with items for a sequence.
    __iter__: Any = None

    def __getitem__(self, key: Any) -> Any:
        found = request(self, Operation.GET_ITEM, key)
        if not found:
            raise KeyError(key)
        return found[0]

    def __setitem__(self, key: Any, value: object) -> None:
        request(self, Operation.SET_ITEM, key, value)

    def __delitem__(self, key: Any) -> None:
        if not request(self, Operation.DELETE_ITEM, key):
            raise KeyError(key)

    def __getattr__(self, name: str) -> Any:
        try:
            return super().__getattr__(name)
        except AttributeError:
            # For `dict(o)` and `**o`. An iterable gives its pairs by itself.
            if name != "keys" or type(self).__iter__ is not None:
                raise
        return lambda: request(self, Operation.KEYS)


class Indexed(JsValue):
    """An Array."""

    def __position(self, index: Any) -> int:
        length, position = request(self, Operation.LENGTH), operator.index(index)
        if not -length <= position < length:
            raise IndexError(f"expected an index into {length} items, found {position}")
        return int(position % length)

    def __positions(self, part: slice) -> range:
        return range(request(self, Operation.LENGTH))[part]

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[position] for position in self.__positions(index)]
        found = request(self, Operation.GET_ITEM, self.__position(index))
        return found[0] if found else None  # a hole

    def __setitem__(self, index: Any, value: Any) -> None:
        if not isinstance(index, slice):
            request(self, Operation.SET_ITEM, self.__position(index), value)
            return
        positions, items = self.__positions(index), list(value)
        if positions.step == 1:
            request(self, Operation.SPLICE, positions.start, len(positions), items)
        elif len(items) != len(positions):
            raise ValueError(f"expected {len(positions)} items for the slice, found {len(items)}")
        else:
            for position, item in zip(positions, items, strict=True):
                self[position] = item

    def __delitem__(self, index: Any) -> None:
        positions = self.__positions(index) if isinstance(index, slice) else [self.__position(index)]
        if isinstance(positions, range) and positions.step == 1:
            request(self, Operation.SPLICE, positions.start, len(positions), [])
        else:
            for position in sorted(positions, reverse=True):
                request(self, Operation.SPLICE, position, 1, [])
