"""The view of a registered type, which stands in for an instance, with its class's methods and properties."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from pmc._containers.parts import Parts
from pmc._containers.view import MISSING, View, plain_of
from pmc._native import operate, part_at
from pmc._types.model import Type
from pmc._types.table import Entry


class FieldsView(View):
    _entry: Entry
    _types: dict[str, Type]

    @property  # type: ignore[misc]
    def __class__(self) -> type:  # for isinstance
        return self._entry.cls

    def __getattr__(self, name: str) -> Any:
        import inspect

        member = inspect.getattr_static(self._entry.cls, name)
        return member.__get__(self, self._entry.cls) if hasattr(member, "__get__") else member

    def __setattr__(self, name: str, value: object) -> None:
        from pmc._types.conform import check_field

        if name not in self._types:
            raise AttributeError(f"expected a field of {self._entry.name} ({', '.join(self._types)}), found {name}")
        operate("put", self._container, name, check_field(name, self._types[name], plain_of(value), True))


def _field(name: str, type_: Type) -> property:
    parts = Parts(type_, in_field=True)

    def read(view: FieldsView) -> Any:
        value = part_at(view._container, name, parts, MISSING)
        if value is MISSING:
            raise AttributeError(name)
        return value

    return property(read)


@lru_cache(maxsize=256)
def class_for(entry: Entry) -> type[FieldsView]:
    types = {field.name: field.type for field in entry.fields or ()}
    taken = dir(View)
    members: dict[str, object] = {name: _field(name, type_) for name, type_ in types.items() if name not in taken}
    # dataclasses looks at the type itself.
    if hasattr(entry.cls, "__dataclass_fields__"):
        members["__dataclass_fields__"] = entry.cls.__dataclass_fields__
    return type("FieldsView", (FieldsView,), members | {"_entry": entry, "_types": types})
