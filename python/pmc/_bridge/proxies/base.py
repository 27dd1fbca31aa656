"""What every proxy of a JavaScript object can do. Each operation runs on the thread that owns the object."""

from __future__ import annotations

import sys
from keyword import iskeyword

from pmc import _host, _native
from pmc._convert.rules import Referred
from pmc._native import request
from pmc._protocol import Operation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, NoReturn, Self


def loop_is_running() -> bool:
    events = sys.modules.get("_asyncio")
    return events is not None and events._get_running_loop() is not None


def is_special(name: str) -> bool:
    return name.startswith("__") and name.endswith("__")


def is_same(proxy: Any, other: object) -> bool:
    return isinstance(other, _native.Proxy) and _host.object_key(proxy) == _host.object_key(other)


def _spellings(name: str) -> tuple[str, ...]:
    """`from_` stands for `from`, unless the object has it as it is written."""
    return (name, name[:-1]) if name.endswith("_") and iskeyword(name[:-1]) else (name,)


class JsValue(_native.Proxy):
    def __getattr__(self, name: str) -> Any:
        found = () if is_special(name) else request(self, Operation.GET, *_spellings(name))
        if not found:
            raise AttributeError(f"the JavaScript object has no property {name!r}", name=name)
        return found[0]

    def __setattr__(self, name: str, value: object) -> None:
        if is_special(name):
            object.__setattr__(self, name, value)
            request(self, Operation.SET_MARK, name, Referred(value))
        else:
            request(self, Operation.SET, value, *_spellings(name))

    def __delattr__(self, name: str) -> None:
        request(self, Operation.DELETE, *_spellings(name))

    # An object has a proxy for each request that passed it.
    def __eq__(self, other: object) -> bool:
        return is_same(self, other) or NotImplemented

    def __hash__(self) -> int:
        return _host.object_key(self)

    def __dir__(self) -> list[str]:
        return [f"{name}_" if iskeyword(name) else name for name in request(self, Operation.NAMES)]

    def __str__(self) -> str:
        return str(request(self, Operation.TEXT))

    def __repr__(self) -> str:
        try:
            return f"<JavaScript {request(self, Operation.INSPECT)}>"
        except RuntimeError:
            return "<JavaScript object, out of reach>"

    # A copy is the same reference, as with Python's own functions. scikit-learn copies every parameter.
    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> NoReturn:
        raise TypeError("a JavaScript object cannot be pickled: it exists only in the Node process")


class Marked(JsValue):
    def __getattr__(self, name: str) -> Any:
        found = request(self, Operation.GET_MARK, name) if is_special(name) else ()
        return found[0] if found else super().__getattr__(name)
