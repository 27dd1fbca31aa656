"""Proxies of iterables, iterators and generators."""

from __future__ import annotations

import sys

from pmc._bridge.errors import describe
from pmc._bridge.proxies.base import JsValue
from pmc._bridge.proxies.promises import awaited
from pmc._native import request
from pmc._protocol import Operation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _step(iterator: JsValue, operation: int, *argument: object) -> Any:
    is_done, value = request(iterator, operation, *argument)
    if is_done:
        raise StopIteration if value is None else StopIteration(value)
    return value


async def _async_step(iterator: JsValue, operation: int, *argument: object) -> Any:
    is_done, value = await awaited(request(iterator, operation, *argument))
    if is_done:
        raise StopAsyncIteration
    return value


def _to_throw(exception: Any, value: object = None, traceback: object = None) -> dict[str, object]:
    """As ts/bridge/errors.ts reads an exception. A class comes with its instance, or is called."""
    if isinstance(exception, type):
        exception = value if isinstance(value, BaseException) else exception(*([] if value is None else [value]))
    return describe(exception, "")


def _loop_over(iterator: JsValue) -> Any:
    """A generator, so that `break` drops it and thereby closes the iterator, as JavaScript's own `for` does."""
    move: tuple[Any, ...] = (Operation.NEXT,)
    while True:
        is_done, value = request(iterator, *move)
        if is_done:
            return value
        try:
            sent = yield value
        except GeneratorExit:
            try:  # noqa: SIM105 (contextlib is slow to import)
                request(iterator, Operation.RETURN)
            except RuntimeError:  # Its thread has ended.
                pass
            raise
        except BaseException as exception:
            move = (Operation.THROW, _to_throw(exception))
        else:
            move = (Operation.NEXT,) if sent is None else (Operation.NEXT, sent)


async def _async_loop_over(iterator: JsValue) -> Any:
    """asyncio closes this once `break` has dropped it."""
    is_done = False
    try:
        while not is_done:
            is_done, value = await awaited(request(iterator, Operation.NEXT))
            if not is_done:
                yield value
    except GeneratorExit:
        await awaited(request(iterator, Operation.RETURN))
        raise
    except BaseException:
        # A cancellation. JavaScript closes it when the step under way has ended, which may take long.
        request(iterator, Operation.RETURN)
        raise


def _is_for_statement() -> bool:
    """Whether a `for` or `async for` is asking for the iterator. `iter()` and `islice` must leave it open."""
    from opcode import opname

    frame = sys._getframe(2)
    names = (opname[code] for code in frame.f_code.co_code[frame.f_lasti :: 2])
    steps = (name for name in names if name not in ("CACHE", "EXTENDED_ARG"))
    return (next(steps), next(steps, None)) in (("GET_ITER", "FOR_ITER"), ("GET_AITER", "GET_ANEXT"))


class Iterable(JsValue):
    def __iter__(self) -> Any:
        return _loop_over(request(self, Operation.ITERATE, False))


class Iterator(Iterable):
    def __iter__(self) -> Any:
        return super().__iter__() if _is_for_statement() else self

    def __next__(self) -> Any:
        return _step(self, Operation.NEXT)


class Generator(Iterator):
    def send(self, value: object) -> Any:
        return _step(self, Operation.NEXT, *([] if value is None else [value]))

    def throw(self, *exception: Any) -> Any:
        return _step(self, Operation.THROW, _to_throw(*exception))

    def close(self) -> None:
        request(self, Operation.RETURN)


class AsyncIterable(JsValue):
    def __aiter__(self) -> Any:
        return _async_loop_over(request(self, Operation.ITERATE, True))


class AsyncIterator(AsyncIterable):
    def __aiter__(self) -> Any:
        return super().__aiter__() if _is_for_statement() else self

    async def __anext__(self) -> Any:
        return await _async_step(self, Operation.NEXT)


class AsyncGenerator(AsyncIterator):
    async def asend(self, value: object) -> Any:
        return await _async_step(self, Operation.NEXT, *([] if value is None else [value]))

    async def athrow(self, *exception: Any) -> Any:
        return await _async_step(self, Operation.THROW, _to_throw(*exception))

    async def aclose(self) -> None:
        await awaited(request(self, Operation.RETURN))
