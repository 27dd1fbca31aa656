"""Whether a container holds a type, and casts to it. ts/containers/typed.ts is its twin."""

from __future__ import annotations

import contextlib
import itertools
import re
from typing import Any

from pmc._containers.parts import Parts
from pmc._containers.views import view_of
from pmc._containers.widths import part_types, passes
from pmc._native import Container, operate
from pmc._registry.lookup import entry_named
from pmc._types.conform import check
from pmc._types.mismatch import Mismatch
from pmc._types.model import Type, type_of

# The core ends its messages with the index in a vector.
_BEFORE_PATH = re.compile(r" at (?=\[\d+]$)")


def _name_of(type_: Type) -> str:
    return str(type_) if type_.kind in ("number", "vector") else type_.kind


def _opened(value: Any) -> object:
    """With each container inside it replaced by its value."""
    if isinstance(value, Container):
        return _opened(operate("value", value))
    if type(value) is dict:
        return {key: _opened(item) for key, item in value.items()}
    return type(value)(map(_opened, value)) if type(value) in (list, tuple) else value


def _holds(container: Any, declared: Type) -> bool:
    type_, found = declared.resolved(), str(container.type)
    if type_.kind in ("optional", "union"):
        return (type_.kind == "optional" and found == "empty") or any(_holds(container, part) for part in type_.parts)
    if type_.kind in ("class", "enum"):
        entry = entry_named(found)
        if entry and type_.cls:
            return issubclass(entry.cls, type_.cls)
        if found == "string" and type_.kind == "enum" and not type_.cls:
            return container() in type_.members.values()  # as a Literal is stored
        return found == type_.name or (found == "object" and bool(type_.cls) and isinstance(container(), type_.cls))
    if type_.kind == "ndarray":
        return found == "ndarray" or found.endswith("[]")
    if type_.kind == "struct":
        return found == "dict" and (passes(type_, value := container()) or passes(type_, _opened(value)))
    if type_.kind == "any" or found != _name_of(type_):
        return type_.kind == "any"
    if not type_.parts:
        return True
    length = operate("length", container)
    if type_.kind == "tuple" and not type_.repeats and length != len(type_.parts):
        return False
    if not type_.min <= length <= type_.max:
        return False
    is_untyped = all(part.kind == "any" for part in type_.parts)
    return is_untyped or all(map(_holds, operate("entryContainers", container), part_types(type_)))


def holds(container: Any, spec: object) -> bool:
    return _holds(container, type_of(spec))


def view_as(container: Any, spec: object) -> Any:
    type_ = type_of(spec)
    if not _holds(container, type_):
        raise TypeError(f"expected a container of {type_}, found one of {container.type}")
    return view_of(container, Parts(type_))


def _cast_parts(container: Any, type_: Type) -> list[Any]:
    parts, results = operate("entryContainers", container), []
    for index, (part, part_type) in enumerate(
        zip(parts, itertools.chain(part_types(type_), itertools.repeat("any")), strict=False)
    ):
        try:
            results.append(cast(part, part_type))
        except (TypeError, ValueError) as error:
            problem = error if isinstance(error, Mismatch) else Mismatch(*_BEFORE_PATH.split(str(error), 1))
            raise (
                problem.at_field(parts[index - index % 2]()) if type_.kind == "dict" else problem.at(f"[{index}]")
            ) from None
    return results


def _cast_table(container: Any, type_: Type) -> Any:
    parts = _cast_parts(container, type_)
    table = set(parts) if type_.kind == "set" else dict(zip(parts[::2], parts[1::2], strict=True))
    if len(table) < len(parts) // len(type_.parts):
        raise Mismatch(f"expected keys that differ as {type_}, found two that merge")
    return check(type_, table)


def _is_stored_otherwise(type_: Type) -> bool:
    """Whether a container may hold the type in another form: an enum by name, or a struct's tuple as a list."""
    return type_.kind in ("struct", "enum", "lazy") or any(map(_is_stored_otherwise, type_.parts))


def cast(container: Any, spec: object) -> Any:
    type_ = type_of(spec).resolved()
    if type_.kind in ("list", "tuple"):
        return check(type_, _cast_parts(operate("cast", container, type_.kind), type_))
    if _holds(container, type_):
        value = container()
        return check(type_, value) if _is_stored_otherwise(type_) and passes(type_, value) else value
    if type_.kind in ("bool", "int", "number", "vector"):
        return operate("cast", container, _name_of(type_))()
    if type_.kind == "optional":
        return cast(container, type_.parts[0])
    if type_.kind in ("set", "dict") and container.type == type_.kind:
        return _cast_table(container, type_)
    for option in type_.parts if type_.kind == "union" else ():
        with contextlib.suppress(TypeError, ValueError):
            return cast(container, option)
    raise TypeError(f"expected a value that casts to {type_}, found {container.type}")
