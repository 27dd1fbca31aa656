"""What the instances of a class can do, so that a handle claims only those protocols."""

from __future__ import annotations

import sys
import types

from pmc._protocol import Trait

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FUNCTIONS = (types.FunctionType, types.BuiltinFunctionType, types.MethodType, type)
_NUMPY_FUNCTIONS = ("ufunc", "_ArrayFunctionDispatcher")

# The methods that each takes.
_PROTOCOLS = {
    Trait.CALLABLE: {"__call__"},
    Trait.AWAITABLE: {"__await__"},
    Trait.COROUTINE: {"__await__", "send", "throw", "close"},
    Trait.FUTURE: {"__await__", "_asyncio_future_blocking"},
    Trait.ITERABLE: {"__iter__"},
    Trait.ITERATOR: {"__next__"},
    Trait.GENERATOR: {"__next__", "send", "throw", "close"},
    Trait.ASYNC_ITERABLE: {"__aiter__"},
    Trait.ASYNC_ITERATOR: {"__anext__"},
    Trait.ASYNC_GENERATOR: {"__anext__", "asend", "athrow", "aclose"},
    Trait.SIZED: {"__len__"},
    Trait.SUBSCRIPTABLE: {"__getitem__"},
    Trait.DERIVED: {"__javascript__"},
}
_NAMES = {"__setitem__"}.union(*_PROTOCOLS.values())


def loaded(module: str, name: str) -> Any:
    """A class of a module that the program has imported, or (), which matches nothing."""
    return getattr(sys.modules.get(module), name, ())


def module_of(cls: type) -> str:
    """A class that was made with no caller may have none."""
    module = getattr(cls, "__module__", "")
    return module if isinstance(module, str) else ""


def traits_of(cls: type) -> int:
    # Not getattr, which would find the methods of the metaclass too.
    members = {name: vars(level)[name] for level in reversed(cls.__mro__) for name in _NAMES & vars(level).keys()}
    present = {name for name, member in members.items() if member is not None}
    traits = sum(trait for trait, names in _PROTOCOLS.items() if names <= present)
    if "__setitem__" in present:
        traits |= Trait.SUBSCRIPTABLE
    if "__getitem__" in present and "__iter__" not in members:
        traits |= Trait.ITERABLE
    if issubclass(cls, FUNCTIONS) or (module_of(cls) == "numpy" and cls.__name__ in _NUMPY_FUNCTIONS):
        traits |= Trait.FUNCTION
    return traits | Trait.CLASS if issubclass(cls, type) else traits
