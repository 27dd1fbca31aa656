"""What all views have in common."""

from __future__ import annotations

import operator
from typing import Any


class View:
    """It crosses, prints and compares as a copy of the value."""

    def __init__(self, container: Any) -> None:
        vars(self).update(_container=container)

    _container: Any

    def __eq__(self, other: object) -> bool:
        return bool(self._container() == (other._container() if isinstance(other, View) else other))

    def __repr__(self) -> str:
        return repr(self._container())

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy or a pickle of a view is the plain value."""
        return operator.getitem, ((self._container(),), 0)


def plain_of(value: Any) -> object:
    return value._container() if issubclass(type(value), View) else value
