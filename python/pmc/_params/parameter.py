from __future__ import annotations

import dataclasses
import functools
import re
import typing
from collections.abc import Callable, Sequence
from copy import copy
from typing import Any

from pmc._types.model import MISSING, Type, hints_of, type_of


@dataclasses.dataclass(frozen=True, eq=False)
class Parameter:
    name: str
    type: Type
    description: str
    fallback: Callable[[], object] | None
    """Makes the value of one that is left out. A required parameter has none."""


def default_of(field: dataclasses.Field[Any]) -> Callable[[], object] | None:
    if field.default_factory is not dataclasses.MISSING:
        return field.default_factory
    return None if field.default is MISSING else lambda: field.default


def _is_type_name(note: str) -> bool:
    try:
        return bool(type_of(note))
    except TypeError:
        return False


def _parameter_of(field: dataclasses.Field[Any], hint: Any) -> Parameter:
    # An annotation that cannot be evaluated would otherwise let any value through.
    if hint is Any and field.type is not Any and not str(field.type).endswith("Any"):
        raise TypeError(f"expected an annotation that its module can evaluate, found {field.type!r} at .{field.name}")
    type_, fallback = type_of(hint).resolved(), default_of(field)
    if fallback is None and type_.kind == "optional":
        fallback = functools.partial(copy, None if type_.fallback is MISSING else type_.fallback)
    notes = hint.__metadata__ if typing.get_origin(hint) is typing.Annotated else ()
    noted = next((note for note in notes if isinstance(note, str) and not _is_type_name(note)), "")
    return Parameter(field.name, type_, field.metadata.get("description", field.metadata.get("help", noted)), fallback)


def parameters_of(cls: Any) -> list[Parameter]:
    if not (isinstance(cls, type) and dataclasses.is_dataclass(cls)):
        raise TypeError(f"expected a dataclass, found {cls!r}")
    hints = hints_of(cls)
    return [_parameter_of(field, hints[field.name]) for field in dataclasses.fields(cls) if field.init]


def _key_of(name: str) -> str:
    """maxCount, max_count and max-count are one name, so that both languages read the same line."""
    return re.sub(r"(?<=[a-z\d])[A-Z]", lambda letter: f"_{letter[0].lower()}", name).replace("-", "_")


def find_parameter(parameters: Sequence[Parameter], name: str) -> Parameter | None:
    alike = [parameter for parameter in parameters if _key_of(parameter.name) == _key_of(name)]
    return alike[0] if len(alike) == 1 else next((parameter for parameter in alike if parameter.name == name), None)
