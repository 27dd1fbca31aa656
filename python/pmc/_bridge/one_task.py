"""Steps that share one asyncio task, to which context variables, timeouts and task groups belong."""

from __future__ import annotations

import asyncio
import weakref
from collections.abc import Awaitable, Callable
from typing import Any

from pmc._bridge.loop import current_job, job_of_task, keep_running

# Gets the cancellation that came between steps, if one did.
Work = Callable[[asyncio.CancelledError | None], Awaitable[object]]


class _Step:
    def __init__(self, work: Work) -> None:
        self.work = work
        self.job = current_job.get()
        self.is_running = False
        self.outcome: asyncio.Future[tuple[object, BaseException | None]] = asyncio.get_running_loop().create_future()

    async def run(self, cancellation: asyncio.CancelledError | None) -> None:
        current_job.set(self.job)
        job_of_task[asyncio.current_task()] = self.job
        self.is_running = True
        try:
            self._end(await self.work(cancellation), None)
        except BaseException as exception:
            self._end(None, exception)
        self.is_running = False

    def _end(self, result: object, exception: BaseException | None) -> None:
        # Whoever waited for it may have been cancelled.
        if not self.outcome.done():
            self.outcome.set_result((result, exception))


async def _take_steps(steps: asyncio.Queue[_Step | None]) -> None:
    cancellation = None
    while True:
        try:
            step = await steps.get()
        except asyncio.CancelledError as error:
            cancellation = cancellation or error
            continue
        if step is None:
            return
        await step.run(cancellation)
        step = cancellation = None


def _end(loop: asyncio.AbstractEventLoop, steps: asyncio.Queue[_Step | None]) -> None:
    if not loop.is_closed():
        loop.call_soon_threadsafe(steps.put_nowait, None)


def _cancel_again(cancellation: asyncio.CancelledError | None) -> None:
    """So that the code which a step resumes gets it at its next `await`."""
    if cancellation:
        task: Any = asyncio.current_task()
        task.uncancel()
        task.cancel(*cancellation.args)


class OneTask:
    """The task ends with this object."""

    def __init__(self) -> None:
        self._steps: asyncio.Queue[_Step | None] = asyncio.Queue()
        self._task: asyncio.Task[None] | None = None
        self._first: weakref.ref[_Step] | None = None

    async def run(self, work: Work) -> object:
        step = _Step(work)
        if self._task is None:
            self._first = weakref.ref(step)
            self._task = keep_running(_take_steps(self._steps))
            weakref.finalize(self, _end, asyncio.get_running_loop(), self._steps).atexit = False
        self._steps.put_nowait(step)
        try:
            result, exception = await step.outcome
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

    def resume(self, start: Callable[[], Awaitable[object]]) -> Awaitable[object]:
        """A step whose code gets any cancellation that came since the last."""

        def work(cancellation: asyncio.CancelledError | None) -> Awaitable[object]:
            _cancel_again(cancellation)
            return start()

        return self.run(work)

    def cancel_first_step(self) -> None:
        self._cancel(self._first() if self._first else None)

    def _cancel(self, step: _Step | None) -> None:
        # Soon, because a step that was queued just now has yet to start.
        asyncio.get_running_loop().call_soon(lambda: step and step.is_running and self._task and self._task.cancel())
