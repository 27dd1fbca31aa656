"""The one asyncio loop on which coroutines run, so that what one of them opens the next can use."""

from __future__ import annotations

import asyncio
import contextlib
import threading
from collections.abc import Callable, Coroutine
from typing import Any

from pmc import _host

_loop = asyncio.new_event_loop()
# The loop holds its tasks only weakly.
_tasks: set[asyncio.Task[None]] = set()


def _serve() -> None:
    asyncio.set_event_loop(_loop)
    while not _loop.is_closed():
        # These two pass through run_forever from any task. The task keeps them for whoever awaits it.
        with contextlib.suppress(SystemExit, KeyboardInterrupt):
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
        _tasks.discard(started.pop())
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

    _loop.call_soon_threadsafe(create)
    return lambda: _loop.call_soon_threadsafe(cancel)


threading.Thread(target=_serve, name="pmc-asyncio", daemon=True).start()
