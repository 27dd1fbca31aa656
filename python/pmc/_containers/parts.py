"""What a view knows of the types of its parts. ts/containers/parts.ts is its twin."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

from pmc._containers.view import plain_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pmc._types.model import Type


class Parts:
    """Numbers at any depth `in_field` are stored without widths, since the field's declaration has them."""

    def __init__(self, declared: Type | None = None, in_field: bool = False) -> None:
        type_ = declared and declared.resolved()
        while type_ and type_.kind == "optional":
            type_ = type_.parts[0].resolved()
        self.type = type_ if type_ and type_.kind in ("list", "tuple", "set", "dict", "struct") else None
        self.is_struct = bool(type_ and type_.kind == "struct")
        self._in_field = in_field or self.is_struct
        self._inner: dict[int, Parts] = {}  # by the id of a type that self.type keeps alive

    def _type_at(self, index: int, key: object) -> Type | None:
        if self.type and self.is_struct:
            return next((field.type for field in self.type.fields if index and field.name == key), None)
        part = self.type.parts[index % len(self.type.parts)] if self.type and self.type.parts else None
        return part if part and part.kind != "any" else None

    def at(self, index: int, key: object = None) -> Parts:
        type_ = self._type_at(index, key)
        if not type_:
            return UNTYPED
        return self._inner.get(id(type_)) or self._inner.setdefault(id(type_), Parts(type_, self._in_field))

    @cached_property
    def of_items(self) -> Parts:
        """Of a list's items or a dict's values. A struct's differ by key."""
        return self.at(-1) if self.type and self.type.kind in ("list", "dict") else UNTYPED

    @cached_property
    def plain_keys(self) -> tuple[type, ...]:
        """The classes of the keys that are stored as they are."""
        type_ = self._type_at(0, None)
        return {"string": (str,), "int": (int,)}.get(type_.kind, ()) if type_ else (str, int)

    def stored(self, index: int, value: object, key: object = None) -> object:
        """The value, checked, as it is to be stored for that part."""
        type_ = self._type_at(index, key)
        if not type_:
            return value
        from pmc._containers.widths import with_widths
        from pmc._types.conform import check

        return check(type_, plain_of(value), True) if self._in_field else with_widths(value, type_)

    def check_length(self, planned: Callable[[], int]) -> None:
        """Asks for the length only of a list that has bounds."""
        type_ = self.type
        if type_ and (type_.min, type_.max) != (0, math.inf) and not type_.min <= (length := planned()) <= type_.max:
            bound = f"at least {type_.min}" if length < type_.min else f"at most {type_.max}"
            raise TypeError(f"expected a list of {bound} items, found a change that leaves {length}")


UNTYPED = Parts()
