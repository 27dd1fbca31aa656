"""JavaScript objects as Python sees them. Each operation runs on the thread that owns the object."""

from __future__ import annotations

import sys

from pmc import _host, _native
from pmc._bridge import errors
from pmc._native import request
from pmc._protocol import Operation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import AsyncIterator, Generator, Iterator
    from inspect import Signature
    from typing import Any, NoReturn, Self

_DEADLOCK_CHECK_SECONDS = 0.25


def loop_is_running() -> bool:
    events = sys.modules.get("_asyncio")
    return events is not None and events._get_running_loop() is not None


def _is_special(name: str) -> bool:
    return name.startswith("__") and name.endswith("__")


class _JsValue(_native.Proxy):
    def __getattr__(self, name: str) -> Any:
        found = () if _is_special(name) else request(self, Operation.GET, name)
        if not found:
            raise AttributeError(f"the JavaScript object has no property {name!r}", name=name)
        return found[0]

    def __setattr__(self, name: str, value: object) -> None:
        if _is_special(name):
            object.__setattr__(self, name, value)
        else:
            request(self, Operation.SET, name, value)

    def __delattr__(self, name: str) -> None:
        request(self, Operation.DELETE, name)

    def __dir__(self) -> list[str]:
        return list(request(self, Operation.NAMES))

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


class JsObject(_JsValue):
    def __iter__(self) -> Iterator[Any]:
        cursor = request(self, Operation.ITERATE, False)
        if cursor is None:
            raise TypeError("the JavaScript object is not iterable")
        return _items(cursor)

    async def __aiter__(self) -> AsyncIterator[Any]:
        cursor = request(self, Operation.ITERATE, True)
        if cursor is None:
            raise TypeError("the JavaScript object is not async iterable")
        while step := await request(cursor, Operation.NEXT):
            yield step[0]


def _items(cursor: JsObject) -> Iterator[Any]:
    while step := request(cursor, Operation.NEXT):
        yield step[0]


class JsFunction(_JsValue, _native.Callable):
    def __getattr__(self, name: str) -> Any:
        if name in ("__name__", "__qualname__"):
            return str(super().__getattr__("name")) or "<anonymous>"
        return super().__getattr__(name)

    @property
    def __signature__(self) -> Signature:
        """Libraries count a callback's parameters, as scipy's curve_fit does."""
        from inspect import Parameter, Signature

        declared = [Parameter(f"arg{i}", Parameter.POSITIONAL_OR_KEYWORD, default=None) for i in range(self.length)]
        rest = [Parameter("args", Parameter.VAR_POSITIONAL), Parameter("kwargs", Parameter.VAR_KEYWORD)]
        return Signature(declared + rest)


class JsPromise(_JsValue):
    def __await__(self) -> Generator[Any, None, Any]:
        return _settled(self).__await__()

    def result(self) -> Any:
        """Blocks until the promise settles. For a thread with no event loop."""
        _host.watch(self)
        if loop_is_running():
            raise RuntimeError("result() would block the event loop: await the promise")
        return request(self, Operation.WAIT)


async def _settled(promise: JsPromise) -> Any:
    import asyncio

    watch = _host.watch(promise)
    loop = asyncio.get_running_loop()
    outcome: asyncio.Future[tuple[Any, Any]] = loop.create_future()

    def settle(value: object, thrown: object) -> None:
        if not loop.is_closed():
            loop.call_soon_threadsafe(outcome.set_result, (value, thrown))

    request(promise, Operation.SUBSCRIBE, settle)
    while not (await asyncio.wait([outcome], timeout=_DEADLOCK_CHECK_SECONDS))[0]:
        _host.check(watch)
    value, thrown = outcome.result()
    if thrown is not None:
        raise errors.exception_for(thrown)
    return value
