"""Decides how the instances of each class are read. native/python/rules.cc asks once per class."""

from __future__ import annotations

import types
from _collections_abc import Coroutine

from pmc import _native
from pmc._convert.traits import FUNCTIONS, loaded, module_of, traits_of
from pmc._protocol import Reading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Rule = tuple[int, object]


def _ordered_items(mapping: Any) -> dict[object, object]:
    return dict(mapping.items())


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
}


def _scalar_rule(cls: Any) -> Rule | None:
    if module_of(cls) == "numpy" and issubclass(cls, (loaded("numpy", "number"), loaded("numpy", "bool_"))):
        # timedelta64 is an integer to numpy, and would lose its unit.
        return None if cls is loaded("numpy", "timedelta64") else (Reading.NUMBER, None)
    if loaded("ctypes", "_SimpleCData") in cls.__bases__:
        if cls._type_ in "cuzZ":
            return Reading.ADAPTED, lambda text: text.value
        return None if cls._type_ in "PO" else (Reading.NUMBER, None)
    return None


class Referred:
    """Sends an object to JavaScript as a handle, whatever its class."""

    __slots__ = ("target",)

    def __init__(self, target: object) -> None:
        self.target = target


def _further_members(cls: type, fields: tuple[str, ...]) -> tuple[str, ...]:
    """What a copy of the items would lose, such as the `intercept_stderr` of scipy's results."""
    return tuple(name for name in dir(cls) if name[0] != "_" and name not in fields and not hasattr(tuple, name))


def _rule_for(cls: type, eager: bool) -> Rule:
    # Starting meets only these, which cannot be registered, and so loads no registry.
    if cls is types.ModuleType or cls in FUNCTIONS:
        return Reading.OPAQUE, None
    if cls is Referred:
        return Reading.REFERRED, lambda referred: referred.target
    from pmc._convert.plans import outgoing_plan

    plan = outgoing_plan(cls)
    if plan is not None:
        return Reading.NAMED, plan
    rule = _EXACT.get((module_of(cls), cls.__qualname__)) or _scalar_rule(cls)
    if rule and not (eager and module_of(cls) == "numpy" and cls.__name__ in ("longdouble", "clongdouble")):
        return rule
    if issubclass(cls, _native.Proxy):
        return Reading.PROXY, None
    if issubclass(cls, loaded("pmc._bridge.proxies.errors", "JsErrorObject")):
        return Reading.ADAPTED, lambda error: error._thrown
    if issubclass(cls, _native.Container):
        return Reading.CONTAINER, None
    if issubclass(cls, loaded("pmc._containers.view", "View")):
        return Reading.CONTAINER_VALUE, lambda view: view._container
    fields = getattr(cls, "_fields", None) if issubclass(cls, tuple) else None
    if isinstance(fields, tuple) and all(type(field) is str for field in fields):
        return Reading.NAMED_TUPLE, (fields, _further_members(cls, fields))
    if eager and not issubclass(cls, (*FUNCTIONS, Coroutine)):
        from pmc._convert.eager import eager_rule

        return eager_rule(cls)
    return Reading.OPAQUE, None


def classify(cls: type, eager: bool) -> tuple[int, object, int]:
    return *_rule_for(cls, eager), traits_of(cls)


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
