"""What all views have in common."""

from __future__ import annotations

import operator
import sys
from typing import Any

MISSING = object()


class View:
    """It crosses, prints and compares as a copy of the value."""

    # native/python/views.cc fills the last two, with no call of __init__.
    __slots__ = ("__dict__", "__weakref__", "_container", "_parts")

    def __init__(self, container: Any, parts: Any = None) -> None:
        object.__setattr__(self, "_container", container)
        object.__setattr__(self, "_parts", parts)

    _container: Any
    _parts: Any

    def __eq__(self, other: object) -> bool:
        return bool(self._container() == (other._container() if isinstance(other, View) else other))

    def __repr__(self) -> str:
        return repr(self._container())

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy or a pickle of a view is the plain value."""
        return operator.getitem, ((self._container(),), 0)

    def __deepcopy__(self, memo: dict[int, object]) -> object:
        import copy

        plain = self._container()
        # asdict and astuple copy what they take for no list or dict, and would leave the dataclasses in it as they are.
        caller = sys._getframe(1).f_back
        if caller and caller.f_globals.get("__name__") == "dataclasses" and caller.f_code.co_argcount == 2:
            convert = caller.f_globals.get(caller.f_code.co_name)
            if convert:
                return convert(plain, caller.f_locals[caller.f_code.co_varnames[1]])
        return copy.deepcopy(plain, memo)


def plain_of(value: Any) -> object:
    return value._container() if issubclass(type(value), View) else value
