"""A worker's event loop. It runs on the main thread, as `init` and plain calls do, whenever they leave that free."""

from __future__ import annotations

import asyncio
import contextlib
from collections.abc import Callable, Coroutine
from typing import Any

from pmc._bridge.errors import Aborted
from pmc._pool import tasks
from pmc._pool.calls import Call, await_user_code, current, run_user_code

Work = Coroutine[Any, Any, object]


class Coroutines:
    def __init__(
        self,
        reply_to: Callable[[Call, object], tasks.Reply],
        finish: Callable[[Call, tasks.Reply], None],
        tell_awaiting: Callable[[Call], None],
    ) -> None:
        self._reply_to, self._finish, self._tell_awaiting = reply_to, finish, tell_awaiting
        self._loop = tasks.lasting_loop()
        # The loop holds its tasks only weakly.
        self._tasks: set[asyncio.Task[None]] = set()
        self._is_serving = False

    def start(self, call: Call, work: Work) -> None:
        if call.lane is None:
            self._keep(self._run(call, work))
        else:
            call.lane.put_nowait((call, work))
        self._loop.call_soon(lambda: call.is_over or self._tell_awaiting(call))

    def open_lane(self) -> asyncio.Queue[tuple[Call, Work]]:
        """An async generator's steps share a task, to which its timeouts and task groups belong."""
        lane: asyncio.Queue[tuple[Call, Work]] = asyncio.Queue()
        self._keep(self._take_steps(lane))
        return lane

    def serve(self, just_once: bool) -> None:
        """Until `wake`."""
        self._is_serving = True
        if just_once:
            self._loop.stop()
        # These pass through the loop from any task, which keeps them for whoever awaits it.
        with contextlib.suppress(SystemExit, KeyboardInterrupt):
            run_user_code(self._loop.run_forever)
        self._is_serving = False

    def wake(self) -> None:
        """From any thread."""
        self._loop.call_soon_threadsafe(lambda: self._is_serving and self._loop.stop())

    def cancel(self, call: Call) -> None:
        """From any thread."""

        def cancel() -> None:
            if call.task and not call.has_heard:
                call.has_heard = True
                call.task.cancel()

        self._loop.call_soon_threadsafe(cancel)

    def _keep(self, coroutine: Coroutine[Any, Any, None]) -> None:
        task = self._loop.create_task(coroutine)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def _run(self, call: Call, work: Work) -> None:
        current.set(call)
        call.task = asyncio.current_task()
        try:
            if call.is_aborted:
                work.close()
                raise Aborted
            # Packed at once, before another coroutine can change it.
            reply = self._reply_to(call, await await_user_code(work))
        except BaseException as exception:
            reply = tasks.failure(exception)
        call.task = None
        self._finish(call, reply)

    async def _take_steps(self, lane: asyncio.Queue[tuple[Call, Work]]) -> None:
        task: Any = asyncio.current_task()
        is_cancelled = False
        while True:
            try:
                call, work = await lane.get()
            except asyncio.CancelledError:
                is_cancelled = True
                continue
            if "free" in call.request:
                return await self._run(call, work)
            # A timeout within the generator ran out between two steps. It is for the generator's next `await`.
            if is_cancelled:
                task.uncancel()
                task.cancel()
            is_cancelled = False
            await self._run(call, work)
