"""Checks a value against a type, and gives it in the type's own form. ts/types/conform.ts is its twin.

Whatever needs no change stays the same object, so that cycles and sharing survive.
"""

from __future__ import annotations

import copy
import itertools
import math
import operator
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from pmc._types.mismatch import Mismatch, mismatch
from pmc._types.model import MISSING, Field, Type, type_of
from pmc._types.table import entries_under, has_name
from pmc._types.tagged import Tagged

_FLOAT_LIMITS = {"float16": 65520.0, "float32": 3.4028235677973366e38, "complex64": 3.4028235677973366e38}


def _is_numpy(value: object, *classes: str) -> bool:
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(value, tuple(getattr(numpy, name) for name in classes))


def _any(type_: Type, value: Any, outgoing: bool) -> object:
    if not type_.allows(value):
        raise mismatch(type_, value)
    return value


def _bool(type_: Type, value: Any, outgoing: bool) -> object:
    if type(value) is not bool and not _is_numpy(value, "bool_"):
        raise mismatch(type_, value)
    return bool(value)


def _int(type_: Type, value: Any, outgoing: bool) -> object:
    if isinstance(value, bool) or not (isinstance(value, int) or _is_numpy(value, "integer")):
        raise mismatch(type_, value)
    number = operator.index(value)
    if type_.dtype:
        bits = int(type_.dtype.removeprefix("u").removeprefix("int"))
        lowest = 0 if type_.dtype[0] == "u" else -(1 << bits - 1)
        if not lowest <= number < lowest + (1 << bits):
            raise mismatch(f"{type_.dtype} ({lowest} to {lowest + (1 << bits) - 1})", number)
    return int.__int__(number)


def _number(type_: Type, value: Any, outgoing: bool) -> object:
    dtype = type_.dtype or ""
    if "int" in dtype:
        return _int(type_, value, outgoing)
    is_real = isinstance(value, (int, float)) or _is_numpy(value, "integer", "floating")
    is_complex = "complex" in dtype and (isinstance(value, complex) or _is_numpy(value, "complexfloating"))
    if isinstance(value, bool) or not (is_real or is_complex):
        raise mismatch(type_, value)
    whole = operator.index(value) if isinstance(value, int) or _is_numpy(value, "integer") else 0
    if whole.bit_length() > 1023 or float(whole) != whole:
        raise mismatch(f"a number that {dtype} holds exactly", whole)
    number = complex(value) if "complex" in dtype else float(value)
    if any(_FLOAT_LIMITS.get(dtype, math.inf) <= abs(part) < math.inf for part in (number.real, number.imag)):
        raise mismatch(f"a number in the range of {dtype}", value)
    return number


def _string(type_: Type, value: Any, outgoing: bool) -> object:
    # JavaScript may declare an enum where Python has plain text.
    text = value.value if isinstance(value, Tagged) and not outgoing else value
    if not isinstance(text, str):
        raise mismatch(type_, value)
    return str.__str__(text)


def _bytes(type_: Type, value: Any, outgoing: bool) -> object:
    if not isinstance(value, (bytes, bytearray)):
        raise mismatch(type_, value)
    return value


def _array(type_: Type, value: Any, outgoing: bool) -> object:
    """A list of numbers is copied. An array of another dtype is refused, as a silent copy would end its sharing."""
    if isinstance(value, (list, tuple)):
        import numpy

        if type_.dtype is None:
            return numpy.array(value)
        element = type_of(type_.dtype)
        nested = Type("lazy", get=lambda: Type("union", (element, Type("list", (nested,)))))
        items = _items(value, itertools.repeat(element if type_.kind == "vector" else nested), False)
        return numpy.array(items, type_.dtype)
    if isinstance(value, memoryview):
        return value
    if not _is_numpy(value, "ndarray"):
        raise mismatch(type_, value)
    if (type_.dtype and value.dtype.name != type_.dtype) or (type_.kind == "vector" and value.ndim != 1):
        raise Mismatch(f"expected {type_}, found a {value.dtype.name} array of shape {value.shape}")
    return value


def _items(items: Sequence[object], types: Iterable[Type], outgoing: bool) -> Sequence[object]:
    """`items` itself if no item changed."""
    checked: list[object] = []
    try:
        for item, item_type in zip(items, types, strict=False):
            checked.append(check(item_type, item, outgoing))
    except Mismatch as error:
        raise error.at(f"[{len(checked)}]") from None
    return items if all(map(operator.is_, checked, items)) else checked


def _list(type_: Type, value: Any, outgoing: bool) -> object:
    if not isinstance(value, (list, tuple)):
        raise mismatch(type_, value)
    if not type_.min <= len(value) <= type_.max:
        raise mismatch(
            f"at least {type_.min} items" if len(value) < type_.min else f"at most {type_.max} items", len(value)
        )
    items = _items(value, itertools.repeat(type_.parts[0]), outgoing)
    return items if type(items) is list or (type_.cls and type(items) is tuple) else list(items)


def _tuple(type_: Type, value: Any, outgoing: bool) -> object:
    if not isinstance(value, (list, tuple)):
        raise mismatch(type_, value)
    if not type_.repeats and len(value) != len(type_.parts):
        raise mismatch(f"a tuple of {len(type_.parts)} items", len(value))
    items = _items(value, itertools.cycle(type_.parts), outgoing)
    return items if isinstance(items, tuple) else tuple(items)


def _set(type_: Type, value: Any, outgoing: bool) -> object:
    # Written by hand, an empty set and an empty dict are both `{}`.
    if not isinstance(value, (set, frozenset, list, tuple)) and not (type(value) is dict and not value):
        raise mismatch(type_, value)
    members = list(value)
    checked = _items(members, itertools.repeat(type_.parts[0]), outgoing)
    if checked is members and type(value) in (type_.cls or set, frozenset):
        return value
    try:
        result = (type_.cls or set)(checked)
    except TypeError as error:
        raise Mismatch(f"expected a set, found a member that no set can hold ({error})") from None
    if len(result) < len(members):
        raise Mismatch("expected a set, found a member twice")
    return result


def _dict(type_: Type, value: Any, outgoing: bool) -> object:
    if not isinstance(value, Mapping):
        raise mismatch(type_, value)
    result, changed = {}, not isinstance(value, dict)
    for index, (key, item) in enumerate(value.items()):
        try:
            new_key = check(type_.parts[0], key, outgoing)
        except Mismatch as error:
            raise error.at(f"[key {index}]") from None
        result[new_key] = check_field(key, type_.parts[1], item, outgoing)
        changed = changed or new_key is not key or result[new_key] is not item
    if len(result) < len(value):
        raise Mismatch("expected a dict, found a key twice")
    return result if changed else value


def check_field(name: object, type_: Type, value: object, outgoing: bool = False) -> Any:
    try:
        return check(type_, value, outgoing)
    except Mismatch as error:
        raise error.at_field(name) from None


def check_fields(
    owner: str, declared: Sequence[Field], given: Mapping[str, object], outgoing: bool = False
) -> dict[str, Any]:
    """In declared order, less any missing field that has a default. Wrong names are reported with both lists."""
    names = [field.name for field in declared]
    problems = [(name, "unknown") for name in given if name not in names]
    problems += [(field.name, "missing") for field in declared if field.name not in given and not field.is_optional]
    if problems:
        name, problem = problems[0]
        lists = f"({', '.join(names)}), found ({', '.join(map(str, given))})"
        raise Mismatch(f"expected {owner} with the fields {lists}: {name} is {problem}").at_field(name)
    checked = {}
    for name, type_, has_default in declared:
        if name in given:
            checked[name] = check_field(name, type_, given[name], outgoing)
        elif (fallback := type_.resolved().fallback) is not MISSING:
            checked[name] = copy.copy(fallback)
        elif not has_default:
            checked[name] = None
    return checked


def _struct(type_: Type, value: Any, outgoing: bool) -> object:
    if not isinstance(value, dict):
        raise mismatch(type_, value)
    checked = check_fields(type_.name or "a dict", type_.fields, value, outgoing)
    return value if all(name in value and value[name] is item for name, item in checked.items()) else checked


def _enum(type_: Type, value: Any, outgoing: bool) -> object:
    """Takes a member, or its name. A member of an Enum that is not registered goes out as its name."""
    given = value.value if isinstance(value, Tagged) else value
    same = (name for name, member in type_.members.items() if type(member) is type(given) and member == given)
    name = next(same, given)
    if not isinstance(name, str) or name not in type_.members:
        raise mismatch(type_, given)
    return name if outgoing and not (type_.cls and has_name(type_.cls)) else type_.members[name]


def _class(type_: Type, value: Any, outgoing: bool) -> object:
    """Only registered classes are checked: any other annotation may stand for a proxy or a look-alike."""
    if type(value) is type_.cls or getattr(type_.cls, "_is_protocol", False):
        return value
    if isinstance(value, type_.cls) or not (has_name(type_.cls) or entries_under(type_.cls)):
        return value
    if isinstance(value, Tagged):
        raise Mismatch(f"expected {type_}, found {value.name}, which is not registered")
    raise mismatch(type_, value)


def _union(type_: Type, value: Any, outgoing: bool) -> object:
    """An option that takes the value as it is comes before one that would convert it."""
    converted = []
    for option in type_.parts:
        try:
            converted.append(check(option, value, outgoing))
        except Mismatch:
            continue
        if converted[-1] is value:
            return value
    if not converted:
        raise mismatch(type_, value)
    return converted[0]


_CHECKS: dict[str, Callable[[Type, Any, bool], object]] = {
    "any": _any,
    "bool": _bool,
    "int": _int,
    "number": _number,
    "string": _string,
    "bytes": _bytes,
    "vector": _array,
    "ndarray": _array,
    "list": _list,
    "tuple": _tuple,
    "set": _set,
    "dict": _dict,
    "struct": _struct,
    "enum": _enum,
    "class": _class,
    "union": _union,
    "optional": lambda type_, value, outgoing: None if value is None else check(type_.parts[0], value, outgoing),
    "lazy": lambda type_, value, outgoing: check(type_.resolved(), value, outgoing),
    "attribute": lambda type_, value, outgoing: check(type_.parts[0], value, outgoing),
}


def check(type_: Type, value: object, outgoing: bool = False) -> Any:
    return _CHECKS[type_.kind](type_, value, outgoing)


def conform(spec: object, value: object) -> Any:
    """The value in the type's own form. Raises Mismatch, with a path, if it does not fit."""
    return check(type_of(spec), value)
