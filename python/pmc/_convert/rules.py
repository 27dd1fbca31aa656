"""Decides how the instances of each class are read. native/python/rules.cc asks once per class."""

from __future__ import annotations

import sys
import types
from _collections_abc import Coroutine, Mapping, Sequence, Set

from pmc import _native
from pmc._protocol import Reading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Rule = tuple[int, object]


def _loaded(module: str, name: str) -> Any:
    """A class of a module that the program has imported, or (), which matches nothing."""
    return getattr(sys.modules.get(module), name, ())


def _ordered_items(mapping: Any) -> dict[object, object]:
    return dict(mapping.items())


_FUNCTIONS = (types.FunctionType, types.BuiltinFunctionType, type)
# By exact class, which is named so that nothing has to be imported.
_EXACT: dict[tuple[str, str], Rule] = {
    ("builtins", "complex"): (Reading.COMPLEX, None),
    ("builtins", "bytes"): (Reading.BYTES, None),
    ("builtins", "bytearray"): (Reading.BYTES, None),
    ("builtins", "set"): (Reading.SET, None),
    ("builtins", "frozenset"): (Reading.FROZEN_SET, None),
    ("builtins", "memoryview"): (Reading.BUFFER, None),
    ("array", "array"): (Reading.BUFFER, None),
    ("collections", "defaultdict"): (Reading.DICT, None),
    ("collections", "Counter"): (Reading.DICT, None),
    # move_to_end changes its order, and not that of the dict underneath.
    ("collections", "OrderedDict"): (Reading.ADAPTED, _ordered_items),
    ("numpy", "ndarray"): (Reading.NUMPY_ARRAY, None),
    ("numpy", "str_"): (Reading.ADAPTED, str.__str__),
    ("numpy", "bytes_"): (Reading.BYTES, None),
    ("numpy", "ufunc"): (Reading.FUNCTION, None),
    ("numpy", "_ArrayFunctionDispatcher"): (Reading.FUNCTION, None),
}


def _scalar_rule(cls: Any) -> Rule | None:
    if cls.__module__ == "numpy" and issubclass(cls, (_loaded("numpy", "number"), _loaded("numpy", "bool_"))):
        # timedelta64 is an integer to numpy, and would lose its unit.
        return None if cls is _loaded("numpy", "timedelta64") else (Reading.NUMBER, None)
    if _loaded("ctypes", "_SimpleCData") in cls.__bases__:
        if cls._type_ in "cuzZ":
            return Reading.ADAPTED, lambda text: text.value
        return None if cls._type_ in "PO" else (Reading.NUMBER, None)
    return None


def _fields_of(instance: Any) -> dict[str, object]:
    return {field.name: getattr(instance, field.name) for field in sys.modules["dataclasses"].fields(instance)}


def _buffer_of(instance: Any) -> object:
    from pmc._convert.buffers import viewable

    try:
        return viewable(instance)
    except TypeError:
        return instance


def _eager_rule(cls: type) -> Rule:
    """For python.toJS, which also takes subclasses and look-alikes."""
    if issubclass(cls, _loaded("numpy.ma", "MaskedArray")):
        return Reading.ADAPTED, lambda masked: masked.tolist()  # its buffer holds the masked values too
    if issubclass(cls, _loaded("numpy", "ndarray")):
        return Reading.ADAPTED, sys.modules["numpy"].asarray
    if issubclass(cls, _loaded("numpy", "generic")):
        return Reading.OPAQUE, None  # a date or a record, whose buffer is only its bytes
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
            return Reading.ADAPTED, adapter
    return Reading.ADAPTED, _fields_of if hasattr(cls, "__dataclass_fields__") else _buffer_of


def classify(cls: type, eager: bool) -> Rule:
    # Starting meets only these, which cannot be registered, and so loads no registry.
    if cls is types.ModuleType:
        return Reading.OPAQUE, None
    if cls in _FUNCTIONS:
        return Reading.FUNCTION, None
    from pmc._convert.plans import outgoing_plan

    plan = outgoing_plan(cls)
    if plan is not None:
        return Reading.NAMED, plan
    rule = _EXACT.get((cls.__module__, cls.__qualname__)) or _scalar_rule(cls)
    if rule:
        return rule
    if issubclass(cls, _native.Proxy):
        return Reading.PROXY, None
    if issubclass(cls, _native.Container):
        return Reading.CONTAINER, None
    if issubclass(cls, _loaded("pmc._containers.view", "View")):
        return Reading.CONTAINER_VALUE, lambda view: view._container
    if issubclass(cls, _FUNCTIONS):
        return Reading.FUNCTION, None
    if issubclass(cls, Coroutine):
        return Reading.COROUTINE, None
    fields = getattr(cls, "_fields", None) if issubclass(cls, tuple) else None
    if isinstance(fields, tuple) and all(type(field) is str for field in fields):
        return Reading.NAMED_TUPLE, fields
    return _eager_rule(cls) if eager else (Reading.OPAQUE, None)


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
