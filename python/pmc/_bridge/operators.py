"""What JavaScript's operators make of a Python object. It lets none of them be overloaded."""

from __future__ import annotations

from weakref import WeakSet

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_warned: WeakSet[type] = WeakSet()


def _has_operators(cls: type) -> bool:
    """Those that JavaScript would quietly apply to the text: `+`, `==` and `!=`."""
    return any(name in vars(level) for level in cls.__mro__[:-1] for name in ("__add__", "__radd__", "__eq__"))


def _warning_for(cls: type) -> str | None:
    if cls in _warned or issubclass(cls, str) or not _has_operators(cls):
        return None
    _warned.add(cls)
    return (
        f"+, == or != turned a Python {cls.__name__} into text, because JavaScript cannot use its operators. "
        "For Python's operator, write py`${a} + ${b}` or py`${a} != ${b}`. For the text, write String(a)."
    )


def primitive(value: Any, hint: str) -> tuple[object, str | None]:
    """The number or text, and any warning. `+` and `==` give the hint "default", and may mean text."""
    for method, convert in (("__index__", int), ("__float__", float)):
        if hasattr(type(value), method):
            try:
                return convert(value) if convert is float else value.__index__(), None
            except (TypeError, ValueError):
                continue
    if hint == "number":
        raise TypeError(
            f"expected a number for a JavaScript operator, found {type(value).__name__}. "
            "For Python's operator, write py`${a} > ${b}`"
        )
    return str(value), _warning_for(type(value))


def is_instance(value: object, cls: Any) -> bool:
    try:
        return isinstance(value, cls)
    except TypeError:
        if isinstance(cls, type):
            raise
        return False
