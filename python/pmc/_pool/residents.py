"""The objects and generators that stay in a worker."""

from __future__ import annotations

import contextlib
import contextvars
import gc
import weakref
from collections.abc import AsyncGenerator, AsyncIterable, Callable, Generator
from typing import Any

from pmc._pool import subprocesses
from pmc._pool.calls import END, Call, await_user_code, current, run_user_code


class _Items:
    def __init__(self, iterable: Any, processes: list[Any]) -> None:
        self.processes = processes
        # What it sets, such as a decimal context, must not reach the calls between its steps.
        self._context = contextvars.copy_context()
        self._iterator = run_user_code(iter, iterable)

    def step(self, call: Call) -> object:
        self._context.run(current.set, call)
        return self._context.run(run_user_code, next, self._iterator, END)

    def close(self, call: Call) -> object:
        """Other iterators stay open: a file is its own iterator."""
        self._context.run(current.set, call)
        if isinstance(self._iterator, Generator):
            self._context.run(run_user_code, self._iterator.close)
        return None


class _AsyncItems:
    def __init__(self, iterable: Any, processes: list[Any], open_lane: Callable[[], Any]) -> None:
        self.processes = processes
        self._iterator = aiter(iterable)
        self._lane = open_lane()

    def step(self, call: Call) -> object:
        call.lane = self._lane
        return _next_of(self._iterator)

    def close(self, call: Call) -> object:
        call.lane = self._lane
        return self._close()

    async def _close(self) -> None:
        if isinstance(self._iterator, AsyncGenerator):
            await await_user_code(self._iterator.aclose())


async def _next_of(iterator: Any) -> object:
    try:
        return await await_user_code(anext(iterator))
    except StopAsyncIteration:
        return END


class Residents:
    def __init__(self, open_lane: Callable[[], Any]) -> None:
        self._open_lane = open_lane
        self.objects: dict[int, object] = {}
        self.generators: dict[int, _Items | _AsyncItems] = {}

    def keep(self, call: Call, value: object) -> None:
        kind, number = call.request["keep"]
        if kind == "object":
            self.objects[number] = value
        elif isinstance(value, AsyncIterable):
            self.generators[number] = _AsyncItems(value, call.processes, self._open_lane)
        elif hasattr(type(value), "__iter__") or hasattr(type(value), "__getitem__"):
            self.generators[number] = _Items(value, call.processes)
        else:
            raise TypeError(f"expected a generator or another iterable to iterate, found {type(value).__name__}")

    def step(self, call: Call) -> object:
        """The item or END, or a coroutine that gives it."""
        items = self.generators[call.request["step"]]
        call.processes = items.processes
        return items.step(call)

    def free(self, call: Call) -> object:
        """None, or a coroutine. There is nothing to free if the call that was to make it failed."""
        number = call.request["free"]
        if items := self.generators.pop(number, None):
            # First, since its `finally` may wait for them.
            if call.request["isAborted"]:
                subprocesses.end(items.processes)
            call.processes = items.processes
            return items.close(call)
        left: Callable[[], object] = type(None)
        with contextlib.suppress(TypeError):
            left = weakref.ref(self.objects.get(number))
        self.objects.pop(number, None)
        # A model that refers to itself would keep its memory until Python next happened to collect.
        if left() is not None:
            gc.collect()
        return None
