"""Gives the numbers in a value the widths that its type declares."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import Any

from pmc._containers.view import View, plain_of
from pmc._native import operate
from pmc._types.conform import check
from pmc._types.model import Type, type_of


def part_types(type_: Type) -> Iterable[Type]:
    """Those of the items in order, and for a dict of its keys and values in turn."""
    return type_.parts if type_.kind == "tuple" and not type_.repeats else itertools.cycle(type_.parts)


class _Number(View):
    __hash__ = object.__hash__


def passes(type_: Type, value: object) -> bool:
    try:
        check(type_, value)
    except (TypeError, ValueError):
        return False
    return True


def _widen(declared: Type, value: Any) -> object:
    type_ = declared.resolved()
    if type_.kind == "number":
        # A view crosses as its container's value, width and all, with or without numpy.
        return _Number(operate("cast", operate("make", value), type_.dtype))
    if type_.kind == "optional" and value is not None:
        return _widen(type_.parts[0], value)
    if type_.kind == "union":
        # The first that fits, except that a list stays a list, and a tuple a tuple, if an option allows it.
        fitting = [option for option in type_.parts if passes(option, value)]
        keeping = (one for one in fitting if type(value) in (list, tuple) and type(check(one, value)) is type(value))
        return _widen(next(keeping, fitting[0]), value) if fitting else value
    if type_.kind in ("list", "tuple", "set"):
        items = map(_widen, part_types(type_), value)
        return list(items) if type_.kind == "list" else tuple(items) if type_.kind == "tuple" else type(value)(items)
    if type_.kind == "dict":
        return {_widen(type_.parts[0], key): _widen(type_.parts[1], item) for key, item in value.items()}
    return value


def with_widths(value: object, spec: object) -> object:
    type_ = type_of(spec)
    return _widen(type_, check(type_, plain_of(value), True))
