"""From nested lists to an array. ts/params/arrays.ts is its twin."""

from __future__ import annotations

import dataclasses
from typing import Any

from pmc._types.conform import check
from pmc._types.mismatch import Mismatch
from pmc._types.model import Type


def _kinds_in(value: object) -> set[str]:
    """numpy's letter for each part, with one for all numbers."""
    import numpy

    kinds, seen, parts = set(), set(), [value]
    while parts:
        part = parts.pop()
        if not isinstance(part, (list, tuple)):
            kinds.add("f" if type(part) in (int, float) else numpy.asarray(part).dtype.kind)
        elif id(part) not in seen:
            seen.add(id(part))
            parts += part
    return {"f" if kind in "iuc" else kind for kind in kinds}


def array_from(type_: Type, value: object) -> Any:
    """Left to itself, numpy makes 1 of true, text of a number beside text, and an array of objects of anything."""
    if len(_kinds_in(value)) > 1:
        raise Mismatch("expected an array of one kind of value, found a mixture")
    array = check(type_, value)
    return check(dataclasses.replace(type_, dtype="float64"), value) if array.dtype.hasobject else array
