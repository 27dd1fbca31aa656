"""Live views of what a container holds: a write shows in every holder, in every language."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, MutableMapping, MutableSequence, MutableSet
from typing import Any

from pmc._containers.parts import UNTYPED, Parts
from pmc._containers.view import View, plain_of
from pmc._native import operate
from pmc._registry.lookup import entry_named
from pmc._types.table import Entry


def _typed_part(part: Any, parts: Parts) -> Any:
    """A part as it was read, made to check its writes against the declared type."""
    if not parts.type:
        return part
    if type(part) is tuple:
        return tuple(_typed_part(item, parts.at(index)) for index, item in enumerate(part))
    if issubclass(type(part), View):
        vars(part)["_parts"] = parts
    return part


class _Collection(View):
    _parts: Parts

    def __init__(self, container: Any, parts: Parts) -> None:
        vars(self).update(_container=container, _parts=parts)

    def __len__(self) -> int:
        return int(operate("length", self._container))

    def __iter__(self) -> Iterator[Any]:
        """Over the items as they are now."""
        items, parts = operate("entries", self._container), self._parts.at(0)
        return iter([_typed_part(item, parts) for item in items] if parts.type else items)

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
        if isinstance(index, slice):
            return list(self)[index]
        return _typed_part(operate("get", self._container, self._index(index))[0], self._parts.at(0))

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
        return bool(operate("has", self._container, self._parts.stored(0, member)))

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


class DictView(_Collection, MutableMapping[Any, Any]):
    def __iter__(self) -> Iterator[Any]:
        keys_and_values: list[Any] = operate("entries", self._container)
        return iter(keys_and_values[::2])

    def __getitem__(self, key: object) -> Any:
        found = operate("get", self._container, self._parts.stored(0, key))
        if not found:
            raise KeyError(key)
        return _typed_part(found[0], self._parts.at(1, key))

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


class FieldsView(View):
    """Stands in for an instance of a registered class, with that class's methods and properties."""

    def __init__(self, container: Any, entry: Entry) -> None:
        super().__init__(container)
        vars(self).update(_entry=entry, _types={field.name: field.type for field in entry.fields or ()})

    @property  # type: ignore[misc]
    def __class__(self) -> type:  # for isinstance
        return self._entry.cls  # type: ignore[no-any-return]

    def __getattr__(self, name: str) -> Any:
        if name in self._types and (found := operate("get", self._container, name)):
            return _typed_part(found[0], Parts(self._types[name], in_field=True))
        import inspect

        member = inspect.getattr_static(self._entry.cls, name)
        return member.__get__(self, self._entry.cls) if hasattr(member, "__get__") else member

    def __setattr__(self, name: str, value: object) -> None:
        from pmc._types.conform import check_field

        if name not in self._types:
            raise AttributeError(f"expected a field of {self._entry.name} ({', '.join(self._types)}), found {name}")
        operate("put", self._container, name, check_field(name, self._types[name], plain_of(value), True))


def view_of(container: Any, parts: Parts = UNTYPED) -> Any:
    """A view if the value has parts that can change, else the value. A tuple is a tuple of its items' views."""
    name = container.type
    if name == "tuple":
        return _typed_part(tuple(operate("entries", container)), parts)
    if name in ("list", "set", "dict"):
        return {"list": ListView, "set": SetView, "dict": DictView}[name](container, parts)
    entry = entry_named(name)
    if not entry or not entry.fields:
        return container()
    # Stored data may have its fields by position, lack optional ones, or be of an older version.
    has_fields = set(operate("entries", container)) == {field.name for field in entry.fields}
    if has_fields and entry.version in (0, operate("version", container)):
        return FieldsView(container, entry)
    # A checked and migrated copy. It refuses writes, which would reach no other holder.
    return FieldsView(operate("make", container()).as_const(), entry)
