"""Decides how the instances of each class are read. native/python/rules.cc asks once per class."""

from __future__ import annotations

import sys
import types
from _collections_abc import Coroutine, Mapping, Sequence, Set

from pmc import _named, _native

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Rule = tuple[int, object]

# The order of Reading in native/python/rules.h.
(
    OPAQUE,
    FUNCTION,
    COROUTINE,
    PROXY,
    CONTAINER,
    CONTAINER_VALUE,
    COMPLEX,
    BYTES,
    SET,
    FROZEN_SET,
    DICT,
    NAMED_TUPLE,
    NUMBER,
    NUMPY_ARRAY,
    BUFFER,
    ADAPTED,
    NAMED,
) = range(17)


def _loaded(module: str, name: str) -> Any:
    """A class of a module that the program has imported, or (), which matches nothing."""
    return getattr(sys.modules.get(module), name, ())


def _ordered_items(mapping: Any) -> dict[object, object]:
    return dict(mapping.items())


# By exact class, which is named so that nothing has to be imported.
_EXACT: dict[tuple[str, str], Rule] = {
    ("builtins", "complex"): (COMPLEX, None),
    ("builtins", "bytes"): (BYTES, None),
    ("builtins", "bytearray"): (BYTES, None),
    ("builtins", "set"): (SET, None),
    ("builtins", "frozenset"): (FROZEN_SET, None),
    ("builtins", "memoryview"): (BUFFER, None),
    ("array", "array"): (BUFFER, None),
    ("collections", "defaultdict"): (DICT, None),
    ("collections", "Counter"): (DICT, None),
    # move_to_end changes its order, and not that of the dict underneath.
    ("collections", "OrderedDict"): (ADAPTED, _ordered_items),
    ("numpy", "ndarray"): (NUMPY_ARRAY, None),
    ("numpy", "str_"): (ADAPTED, str.__str__),
    ("numpy", "bytes_"): (BYTES, None),
    ("numpy", "ufunc"): (FUNCTION, None),
    ("numpy", "_ArrayFunctionDispatcher"): (FUNCTION, None),
}


def _scalar_rule(cls: Any) -> Rule | None:
    if cls.__module__ == "numpy" and issubclass(cls, (_loaded("numpy", "number"), _loaded("numpy", "bool_"))):
        # timedelta64 is an integer to numpy, and would lose its unit.
        return None if cls is _loaded("numpy", "timedelta64") else (NUMBER, None)
    if _loaded("ctypes", "_SimpleCData") in cls.__bases__:
        if cls._type_ in "cuzZ":
            return ADAPTED, lambda text: text.value
        return None if cls._type_ in "PO" else (NUMBER, None)
    return None


def _fields_of(instance: Any) -> dict[str, object]:
    return {field.name: getattr(instance, field.name) for field in sys.modules["dataclasses"].fields(instance)}


def _buffer_of(instance: Any) -> object:
    from pmc._buffers import viewable

    try:
        return viewable(instance)
    except TypeError:
        return instance


def _eager_rule(cls: type) -> Rule:
    """For python.toJS, which also takes subclasses and look-alikes."""
    if issubclass(cls, _loaded("numpy.ma", "MaskedArray")):
        return ADAPTED, lambda masked: masked.tolist()  # its buffer holds the masked values too
    if issubclass(cls, _loaded("numpy", "ndarray")):
        return ADAPTED, sys.modules["numpy"].asarray
    if issubclass(cls, _loaded("numpy", "generic")):
        return OPAQUE, None  # a date or a record, whose buffer is only its bytes
    adapters: list[tuple[Any, object]] = [
        (str, str.__str__),
        (_loaded("collections", "UserString"), str),
        (int, int.__int__),
        (float, float.__float__),
        (complex, complex.__complex__),
        ((bytes, bytearray), bytes),
        (tuple, tuple),
        (frozenset, frozenset),
        (Mapping, _ordered_items),
        (Set, set),
        ((Sequence, type({}.values())), list),
    ]
    for base, adapter in adapters:
        if issubclass(cls, base):
            return ADAPTED, adapter
    return ADAPTED, _fields_of if hasattr(cls, "__dataclass_fields__") else _buffer_of


def classify(cls: type, eager: bool) -> Rule:
    plan = _named.outgoing_plan(cls)
    if plan is not None:
        return NAMED, plan
    rule = _EXACT.get((cls.__module__, cls.__qualname__)) or _scalar_rule(cls)
    if rule:
        return rule
    if issubclass(cls, _native.Proxy):
        return PROXY, None
    if issubclass(cls, _native.Container):
        return CONTAINER, None
    if issubclass(cls, _loaded("pmc._views", "View")):
        return CONTAINER_VALUE, lambda view: view._container
    if issubclass(cls, (types.FunctionType, types.BuiltinFunctionType, type)):
        return FUNCTION, None
    if issubclass(cls, Coroutine):
        return COROUTINE, None
    fields = getattr(cls, "_fields", None) if issubclass(cls, tuple) else None
    if isinstance(fields, tuple) and all(type(field) is str for field in fields):
        return NAMED_TUPLE, fields
    return _eager_rule(cls) if eager else (OPAQUE, None)


def magnitude_of(number: int) -> bytes:
    return abs(number).to_bytes((number.bit_length() + 7) // 8, "little")


def integer_of(magnitude: bytes, negative: bool) -> int:
    number = int.from_bytes(magnitude, "little")
    return -number if negative else number


def frozen_form(value: object) -> object:
    """A list or set that was built earlier, now needed as a key or a set member."""
    if type(value) is list:
        return tuple(map(frozen_form, value))
    return frozenset(value) if type(value) is set else value
