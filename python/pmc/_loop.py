"""The one asyncio loop on which coroutines run, so that what one of them opens the next can use."""

from __future__ import annotations

import asyncio
import contextlib
import threading
import time
import weakref
from collections.abc import Awaitable, Callable, Coroutine
from typing import Any

from pmc import _host
from pmc._errors import Aborted

# How long an aborted coroutine has to reach an `await`, before it is interrupted.
_PATIENCE_SECONDS = 0.1

_loop = asyncio.new_event_loop()
# The loop holds its tasks only weakly.
_tasks: set[asyncio.Task[None]] = set()


def _serve() -> None:
    asyncio.set_event_loop(_loop)
    while not _loop.is_closed():
        # The first two pass through run_forever from any task. The task keeps them for whoever awaits it.
        with contextlib.suppress(SystemExit, KeyboardInterrupt, Aborted):
            _loop.run_forever()


async def _report(coroutine: Coroutine[Any, Any, object], job: _host.Job) -> None:
    try:
        result = await coroutine
    except BaseException as exception:
        _host.complete(job, None, exception)
    else:
        _host.complete(job, result, None)


def start(coroutine: Coroutine[Any, Any, object], job: _host.Job) -> Callable[[], object]:
    """Runs the coroutine and completes the job. Returns a function that cancels it."""
    started: list[asyncio.Task[None]] = []

    def forget(task: asyncio.Task[None]) -> None:
        _tasks.discard(task)
        started.clear()
        if task.cancelled():  # before its first step
            coroutine.close()

    def create() -> None:
        task = _loop.create_task(_report(coroutine, job))
        started.append(task)
        _tasks.add(task)
        task.add_done_callback(forget)

    def cancel() -> None:
        for task in started:
            task.cancel()
        started.clear()

    def abort() -> None:
        _loop.call_soon_threadsafe(cancel)
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while asyncio.current_task(_loop) in started:
            if time.monotonic() > deadline:
                return _host.interrupt(_thread.ident or 0)
            time.sleep(_PATIENCE_SECONDS / 20)

    _loop.call_soon_threadsafe(create)
    return abort


class _Step:
    def __init__(self, function: Callable[..., Awaitable[object]], args: tuple[object, ...]) -> None:
        self.function, self.args = function, args
        self.is_running = False
        self.outcome: asyncio.Future[tuple[object, BaseException | None]] = _loop.create_future()

    async def run(self) -> None:
        self.is_running = True
        try:
            self.outcome.set_result((await self.function(*self.args), None))
        except BaseException as exception:
            self.outcome.set_result((None, exception))
        self.is_running = False


async def _take_steps(steps: asyncio.Queue[_Step | None]) -> None:
    task: Any = asyncio.current_task()
    is_cancelled = False
    while True:
        try:
            step = await steps.get()
        except asyncio.CancelledError:
            # It is meant for the code that the next step resumes, as a timeout's is.
            is_cancelled = True
            task.uncancel()
            continue
        if step is None:
            return
        if is_cancelled:
            task.cancel()
        is_cancelled = False
        await step.run()
        del step


def _end(steps: asyncio.Queue[_Step | None]) -> None:
    if not _loop.is_closed():
        _loop.call_soon_threadsafe(steps.put_nowait, None)


class OneTask:
    """Takes steps in one task, to which context variables, timeouts and task groups belong. It ends with this."""

    def __init__(self) -> None:
        self._steps: asyncio.Queue[_Step | None] = asyncio.Queue()
        self._task: asyncio.Task[None] | None = None
        self._first: weakref.ref[_Step] | None = None

    async def run(self, function: Callable[..., Awaitable[object]], *args: object) -> object:
        step = _Step(function, args)
        if self._task is None:
            self._first = weakref.ref(step)
            self._task = _loop.create_task(_take_steps(self._steps))
            _tasks.add(self._task)
            self._task.add_done_callback(_tasks.discard)
            weakref.finalize(self, _end, self._steps).atexit = False
        self._steps.put_nowait(step)
        try:
            result, exception = await asyncio.shield(step.outcome)
        except asyncio.CancelledError:
            self._cancel(step)
            raise
        if exception is None:
            return result
        try:
            raise exception
        finally:
            # Its traceback holds these frames, and the cycle would keep the step's arguments until a collection.
            del exception, step.outcome

    def cancel_first_step(self) -> None:
        self._cancel(self._first() if self._first else None)

    def _cancel(self, step: _Step | None) -> None:
        # Soon, because a step that was queued just now has yet to start.
        _loop.call_soon(lambda: step and step.is_running and self._task and self._task.cancel())


_thread = threading.Thread(target=_serve, name="pmc-asyncio", daemon=True)
_thread.start()
