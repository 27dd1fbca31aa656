"""Finds the entry of a registered or built-in type."""

from __future__ import annotations

from pmc._registry.built_ins import built_in_named
from pmc._types.table import Entry, is_built_in, registered_for, registered_named


def entry_named(name: str) -> Entry | None:
    return registered_named(name) or built_in_named(name)


def entry_for(cls: type) -> Entry | None:
    return registered_for(cls) or (built_in_named(cls.__name__) if is_built_in(cls) else None)
