"""Proxies of promises, and of anything else with a `then` method."""

from __future__ import annotations

from pmc import _host
from pmc._bridge import errors
from pmc._bridge.proxies.base import JsValue, loop_is_running
from pmc._native import request
from pmc._protocol import Operation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Coroutine, Generator
    from typing import Any

_DEADLOCK_CHECK_SECONDS = 0.25


class Thenable(JsValue):
    def __await__(self) -> Generator[Any, None, Any]:
        return _settled(self).__await__()

    def __getattr__(self, name: str) -> Any:
        """A thenable's own property comes first."""
        try:
            return super().__getattr__(name)
        except AttributeError:
            if name != "result":
                raise
        return lambda: _wait_for(self)


class Promise(Thenable):
    """Also a coroutine, which asyncio.run and create_task insist on. Each task that runs it waits by itself."""

    def result(self) -> Any:
        """Blocks until the promise settles. For a thread with no event loop."""
        return _wait_for(self)

    def send(self, value: Any) -> Any:
        return _resume(self, "send", value)

    def throw(self, *exception: Any) -> Any:
        return _resume(self, "throw", *exception)

    def close(self) -> None:
        """The promise has started already, and nothing can stop it."""


def _wait_for(promise: Thenable) -> Any:
    _host.watch(promise)
    if loop_is_running():
        raise RuntimeError("result() would block the event loop: await the promise")
    return request(promise, Operation.WAIT)


def _resume(promise: Promise, method: str, *args: object) -> Any:
    import asyncio

    waits: dict[object, Coroutine[Any, Any, Any]] = vars(promise).setdefault("__waits__", {})
    task = asyncio.current_task()
    wait = waits.pop(task, None) or _settled(promise)
    try:
        pending = getattr(wait, method)(*args)
    except BaseException:
        wait.close()
        raise
    waits[task] = wait
    return pending


async def _settled(promise: Thenable) -> Any:
    import asyncio

    watch = _host.watch(promise)
    loop = asyncio.get_running_loop()
    outcome: asyncio.Future[tuple[Any, Any]] = loop.create_future()

    def settle(value: object, thrown: object) -> None:
        if not loop.is_closed():
            loop.call_soon_threadsafe(outcome.set_result, (value, thrown))

    is_coroutine = request(promise, Operation.SUBSCRIBE, settle)
    try:
        while not (await asyncio.wait([outcome], timeout=_DEADLOCK_CHECK_SECONDS))[0]:
            _host.check(watch)
    except asyncio.CancelledError:
        # As cancelling reaches a coroutine that Python awaits directly.
        if is_coroutine:
            request(promise, Operation.CANCEL)
        raise
    value, thrown = outcome.result()
    if thrown is not None:
        raise errors.exception_for(thrown)
    return value


async def awaited(value: Any) -> Any:
    """As JavaScript's `await`, which takes a plain value too."""
    return await value if isinstance(value, Thenable) else value
