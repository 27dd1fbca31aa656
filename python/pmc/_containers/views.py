"""Live views of what a container holds: a write shows in every holder, in every language."""

from __future__ import annotations

import sys
from collections.abc import (
    ItemsView,
    Iterable,
    Iterator,
    MutableMapping,
    MutableSequence,
    MutableSet,
    ValuesView,
)
from typing import Any

from pmc._containers.fields_view import class_for
from pmc._containers.parts import UNTYPED, Parts
from pmc._containers.view import MISSING, View
from pmc._native import has_part, layout_of, operate, part_at, part_count, parts_of
from pmc._protocol import Layout
from pmc._registry.lookup import entry_named

_MOST_LAYOUTS = 1024


def _typed_part(part: Any, parts: Parts) -> Any:
    """A part as it was read, made to check its writes against the declared type."""
    if not parts.type:
        return part
    if type(part) is tuple:
        return tuple(_typed_part(item, parts.at(index)) for index, item in enumerate(part))
    if issubclass(type(part), _Collection):
        part._parts = parts
    return part


class _Collection(View):
    _parts: Parts

    def __init_subclass__(cls) -> None:
        # json's error for a type that it does not know has nothing of the object but this name.
        cls.__name__ += " (its .copy() is the plain value)"

    def __len__(self) -> int:
        return part_count(self._container)

    def __iter__(self) -> Iterator[Any]:
        """Over the items, members or keys as they are now."""
        return iter(parts_of(self._container, True, False, self._parts.of_items))

    def copy(self) -> Any:
        """The plain value."""
        return self._container()


class ListView(_Collection, MutableSequence[Any]):
    def _index(self, index: Any) -> int:
        return range(len(self))[index.__index__()]  # type: ignore[no-any-return]

    def _splice(self, start: int, count: int, items: Iterable[object] = ()) -> Any:
        added = [self._parts.stored(0, item) for item in items]
        self._parts.check_length(lambda: len(self) + len(added) - len(range(len(self))[start:][:count]))
        return operate("splice", self._container, start, count, added)

    def _run(self, part: slice) -> tuple[int, int]:
        start, stop, step = part.indices(len(self))
        if step != 1:
            raise ValueError("expected a slice with a step of 1 to change a container's list")
        return start, max(stop - start, 0)

    def __getitem__(self, index: Any) -> Any:
        if type(index) is not int:
            return list(self)[index] if isinstance(index, slice) else self[int(index.__index__())]
        item = part_at(self._container, index, self._parts.of_items, MISSING)
        if item is MISSING:
            raise IndexError("list index out of range")
        return item

    def __add__(self, other: Any) -> Any:
        return self.copy() + (other.copy() if isinstance(other, ListView) else other)

    def __radd__(self, other: Any) -> Any:
        return other + self.copy()

    def __setitem__(self, index: Any, value: Any) -> None:
        if isinstance(index, slice):
            self._splice(*self._run(index), value)
        else:
            operate("put", self._container, self._index(index), self._parts.stored(0, value))

    def __delitem__(self, index: Any) -> None:
        self._splice(*(self._run(index) if isinstance(index, slice) else (self._index(index), 1)))

    # Each of these is one step, so that threads do not lose each other's items.
    def insert(self, index: int, value: object) -> None:
        self._splice(index, 0, [value])

    def append(self, value: object) -> None:
        self.extend([value])

    def extend(self, values: Iterable[object]) -> None:
        self._splice(sys.maxsize, 0, values)

    def clear(self) -> None:
        self._splice(0, sys.maxsize)

    def pop(self, index: int = -1) -> Any:
        removed = self._splice(index if index == -1 else self._index(index), 1)
        if not removed:
            raise IndexError("pop from an empty list")
        return removed[0]

    def reverse(self) -> None:
        operate("reorder", self._container, list(range(len(self)))[::-1])

    def sort(self, *, key: Any = None, reverse: bool = False) -> None:
        keys = list(map(key, self._container())) if key else self._container()
        operate("reorder", self._container, sorted(range(len(keys)), key=keys.__getitem__, reverse=reverse))


class SetView(_Collection, MutableSet[Any]):
    @classmethod
    def _from_iterable(cls, members: Iterable[Any]) -> Any:
        return set(members)

    def __contains__(self, member: object) -> bool:
        return has_part(self._container, self._parts.stored(0, member))

    def add(self, value: object) -> None:
        operate("add", self._container, self._parts.stored(0, value))

    def update(self, *collections: Iterable[object]) -> None:
        for members in collections:
            for member in members:
                self.add(member)

    def discard(self, value: object) -> None:
        operate("remove", self._container, self._parts.stored(0, value))

    def clear(self) -> None:
        operate("clear", self._container)


class _Values(ValuesView[Any]):
    _mapping: DictView

    def __iter__(self) -> Iterator[Any]:
        view = self._mapping
        if view._parts.is_struct:
            return (value for _, value in view.items())
        return iter(parts_of(view._container, False, True, view._parts.of_items))


class _Items(ItemsView[Any, Any]):
    _mapping: DictView

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        parts = self._mapping._parts
        in_turn = iter(parts_of(self._mapping._container, True, True, parts.of_items))
        items = zip(in_turn, in_turn, strict=True)
        return ((key, _typed_part(value, parts.at(1, key))) for key, value in items) if parts.is_struct else items


class DictView(_Collection, MutableMapping[Any, Any]):
    def __getitem__(self, key: object) -> Any:
        parts = self._parts
        stored = key if type(key) in parts.plain_keys else parts.stored(0, key)
        value = part_at(self._container, stored, parts.at(1, key) if parts.is_struct else parts.of_items, MISSING)
        if value is MISSING:
            raise KeyError(key)
        return value

    def __contains__(self, key: object) -> bool:
        return has_part(self._container, self._parts.stored(0, key))

    def values(self) -> ValuesView[Any]:
        return _Values(self)

    def items(self) -> ItemsView[Any, Any]:
        return _Items(self)

    def setdefault(self, key: object, default: object = None) -> Any:
        """Gives the view of what is stored, since a write to `default` itself would reach nobody."""
        if key not in self:
            self[key] = default
        return self[key]

    def __setitem__(self, key: object, value: object) -> None:
        operate("put", self._container, self._parts.stored(0, key), self._parts.stored(1, value, key))

    def __delitem__(self, key: object) -> None:
        if not operate("remove", self._container, self._parts.stored(0, key)):
            raise KeyError(key)

    def clear(self) -> None:
        operate("clear", self._container)


_COLLECTIONS: dict[int, type[View]] = {Layout.LIST: ListView, Layout.SET: SetView, Layout.DICT: DictView}
# By layout. native/python/views.cc makes these views itself, and calls view_of for any other.
classes = dict(_COLLECTIONS)


def forget_classes() -> None:
    """A name has been registered anew."""
    classes.clear()
    classes.update(_COLLECTIONS)


def view_of(container: Any, parts: Parts = UNTYPED) -> Any:
    """A view if the value has parts that can change, else the value. A tuple is a tuple of its items' views."""
    layout, name, version, names = layout_of(container)
    if known := _COLLECTIONS.get(layout) or classes.get(layout):
        return known(container, parts)
    if layout == Layout.TUPLE:
        return _typed_part(tuple(parts_of(container, True, True, UNTYPED)), parts)
    entry = entry_named(name) if layout else None
    if not entry or not entry.fields:
        return container()
    cls = class_for(entry)
    # Stored data may have its fields by position, lack optional ones, or be of an older version.
    if set(names) != {field.name for field in entry.fields} or entry.version not in (0, version):
        # A checked and migrated copy. It refuses writes, which would reach no other holder.
        return cls(operate("make", container()).as_const())
    if len(classes) >= _MOST_LAYOUTS:
        forget_classes()
    classes[layout] = cls
    return cls(container)
