"""From the fields of a registered type, as they arrive, to an instance."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Mapping, Sequence
from typing import Any

from pmc._types.annotations import signature_of
from pmc._types.conform import check_fields
from pmc._types.mismatch import Mismatch, mismatch
from pmc._types.table import Entry


@functools.lru_cache(maxsize=1024)
def parameters_of(cls: Any) -> Mapping[str, inspect.Parameter] | None:
    """Those of the constructor, or None for one written in C."""
    if cls.__init__ is object.__init__ and cls.__new__ is object.__new__:
        return {}
    try:
        return signature_of(cls).parameters
    except (TypeError, ValueError):
        return None


def _arguments(cls: type, fields: dict[str, Any]) -> tuple[list[Any], dict[str, Any]]:
    """Takes out of `fields` what the constructor has parameters for: by name where the names agree, else in order."""
    parameters = parameters_of(cls)
    kinds = [] if parameters is None else [parameter.kind for parameter in parameters.values()]
    if parameters is not None and inspect.Parameter.POSITIONAL_ONLY not in kinds:
        plain = [name for name, p in parameters.items() if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
        agree = hasattr(cls, "__dataclass_fields__") or all(
            name in fields or parameters[name].default is not inspect.Parameter.empty for name in plain
        )
        takes_any = inspect.Parameter.VAR_KEYWORD in kinds
        if agree and (plain or inspect.Parameter.VAR_POSITIONAL not in kinds):
            return [], {name: fields.pop(name) for name in list(fields) if name in plain or takes_any}
    count = len(fields) if parameters is None or inspect.Parameter.VAR_POSITIONAL in kinds else len(kinds)
    return [fields.pop(name) for name in list(fields)[:count]], {}


def from_fields(entry: Entry, given: Mapping[str, object], shell: Any = None) -> Any:
    """Checks the fields against the registration, and builds the instance, in `shell` if a cycle has made one."""
    fields = check_fields(entry.name, entry.fields or (), given)
    if entry.create:
        return entry.create(**fields)
    args, kwargs = _arguments(entry.cls, fields)
    if shell is None:
        instance = entry.cls(*args, **kwargs)
    else:
        instance = shell
        instance.__init__(*args, **kwargs)
    # Frozen dataclasses are set up this way too.
    assign = object.__setattr__ if hasattr(entry.cls, "__dataclass_fields__") else setattr
    for name, value in fields.items():
        assign(instance, name, value)
    return instance


def from_arguments(
    entry: Entry, version: int, positional: Sequence[object], named: dict[str, object], shell: Any = None
) -> Any:
    names = [field.name for field in entry.fields or ()]
    if len(positional) > len(names):
        raise Mismatch(f"expected {entry.name} with the fields ({', '.join(names)}), found {len(positional)} values")
    if twice := [name for name in names[: len(positional)] if name in named]:
        raise Mismatch(f"expected {twice[0]} of {entry.name} once, found it by position and by name")
    fields = dict(zip(names, positional, strict=False)) | named
    # Positions are typed by a person, for the type as it is now.
    if version or not positional:
        fields = entry.migrated(fields, version)
    if not isinstance(fields, Mapping):
        raise mismatch(f"a dict of fields from the migration of {entry.name}", fields)
    return from_fields(entry, fields, shell)
