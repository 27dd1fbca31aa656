"""Iterators and context managers that JavaScript drives a step at a time, each step being a call of its own."""

from __future__ import annotations

import contextvars
from _collections_abc import AsyncGenerator, Generator
from _thread import allocate_lock

from pmc._bridge.errors import exception_for

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


def _call(function: Callable[..., object], *args: object) -> object:
    return function(*args)


def _runner(changes_threads: bool) -> Callable[..., object]:
    """Steps on the threads of the pool keep their context variables, and leave none behind on those threads."""
    return contextvars.copy_context().run if changes_threads else _call


def stop_iterating(iterator: object) -> None:
    """Other iterators stay open: a file is its own iterator, and `break` must not close it."""
    if isinstance(iterator, Generator):
        iterator.close()


def advance(iterator: Any, sent: object) -> object:
    """As in JavaScript, what is sent to a generator that has not started is dropped."""
    takes_it = sent is not None and isinstance(iterator, Generator) and getattr(iterator, "gi_suspended", True)
    return iterator.send(sent) if takes_it else next(iterator)


def throw_into(iterator: Any, thrown: Any) -> object:
    """An iterator that is no generator has nowhere to catch it."""
    if isinstance(iterator, Generator):
        return iterator.throw(exception_for(thrown))
    raise exception_for(thrown)


class _Cursor:
    def __init__(self, iterable: Any, changes_threads: bool) -> None:
        self._run = _runner(changes_threads)
        self._iterator = self._run(iter, iterable)
        # After an abort, `close` can come while the last step still runs.
        self._lock = allocate_lock()

    def step(self, sent: object = None) -> object:
        with self._lock:
            return self._run(advance, self._iterator, sent)

    def throw(self, thrown: object) -> object:
        with self._lock:
            return self._run(throw_into, self._iterator, thrown)

    def close(self) -> None:
        with self._lock:
            self._run(stop_iterating, self._iterator)


class _AsyncCursor:
    def __init__(self, iterable: Any) -> None:
        from pmc._bridge.one_task import OneTask

        self._iterator = aiter(iterable) if hasattr(type(iterable), "__aiter__") else iterable
        self._task = OneTask()

    async def step(self, sent: object = None) -> object:
        takes_it = sent is not None and isinstance(self._iterator, AsyncGenerator)
        return await self._task.resume(lambda: self._iterator.asend(sent) if takes_it else anext(self._iterator))

    async def throw(self, thrown: Any) -> object:
        if not isinstance(self._iterator, AsyncGenerator):
            raise exception_for(thrown)
        return await self._task.resume(lambda: self._iterator.athrow(exception_for(thrown)))

    async def close(self) -> None:
        if isinstance(generator := self._iterator, AsyncGenerator):
            await self._task.run(lambda _: generator.aclose())


def open_cursor(iterable: object, changes_threads: bool) -> _Cursor | _AsyncCursor:
    """For `for await`."""
    is_async = any(getattr(type(iterable), name, None) for name in ("__aiter__", "__anext__"))
    return _AsyncCursor(iterable) if is_async else _Cursor(iterable, changes_threads)


def _details(thrown: Any) -> tuple[object, ...]:
    error = None if thrown is None else exception_for(thrown)
    return (None, None, None) if error is None else (type(error), error, error.__traceback__)


class _Block:
    def __init__(self, manager: Any, changes_threads: bool) -> None:
        self._manager = manager
        self._run = _runner(changes_threads)

    def enter(self) -> object:
        return self._run(type(self._manager).__enter__, self._manager)

    def hurry(self) -> None:
        """An interruption could come just after `__enter__` had succeeded, with nobody left to undo it."""

    def leave(self, thrown: object) -> bool:
        """True when the manager swallows what was thrown."""
        return bool(self._run(type(self._manager).__exit__, self._manager, *_details(thrown)))


class _AsyncBlock:
    def __init__(self, manager: Any) -> None:
        from pmc._bridge.one_task import OneTask

        self._manager = manager
        self._task = OneTask()

    async def enter(self) -> object:
        return await self._task.run(lambda _: type(self._manager).__aenter__(self._manager))

    async def hurry(self) -> None:
        """Cancels `enter`, if it is still waiting."""
        self._task.cancel_first_step()

    async def leave(self, thrown: object) -> bool:
        def leave(cancellation: BaseException | None) -> Any:
            # A cancellation could not stop the block in JavaScript, but the manager that asked for it must see it.
            details = (type(cancellation), cancellation, None) if cancellation and not thrown else _details(thrown)
            return type(self._manager).__aexit__(self._manager, *details)

        return bool(await self._task.run(leave))


def open_block(manager: object, path: list[str], prefers_async: bool, changes_threads: bool) -> _Block | _AsyncBlock:
    """For `python.with`."""
    for name in path:
        manager = getattr(manager, name)
    cls = type(manager)
    if hasattr(cls, "__aenter__") and (prefers_async or not hasattr(cls, "__enter__")):
        return _AsyncBlock(manager)
    if not hasattr(cls, "__enter__") or not hasattr(cls, "__exit__"):
        raise TypeError(f"expected a context manager, found {cls.__name__}")
    return _Block(manager, changes_threads)
