"""The one asyncio loop on which coroutines run, so that what one of them opens the next can use."""

from __future__ import annotations

import asyncio
import contextlib
import contextvars
import threading
import time
import weakref
from collections.abc import Callable, Coroutine
from typing import Any

from pmc import _host
from pmc._bridge.errors import Aborted

# How long an aborted coroutine has to reach an `await`, before it is interrupted.
_PATIENCE_SECONDS = 0.1
# And how long it then has to clean up, before it is cancelled too.
_CLEAN_UP_SECONDS = 1

_loop = asyncio.new_event_loop()
# The loop holds its tasks only weakly.
_tasks: set[asyncio.Task[None]] = set()
# The call that a task works for.
current_job: contextvars.ContextVar[object] = contextvars.ContextVar("pmc_job", default=None)
job_of_task: weakref.WeakKeyDictionary[Any, object] = weakref.WeakKeyDictionary()


def _make_task(loop: asyncio.AbstractEventLoop, coroutine: Any, **options: Any) -> asyncio.Task[Any]:
    task = asyncio.Task(coroutine, loop=loop, **options)
    job_of_task[task] = current_job.get()
    return task


def keep_running(coroutine: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
    """On the loop's thread."""
    task = _loop.create_task(coroutine)
    _tasks.add(task)
    task.add_done_callback(_tasks.discard)
    return task


def call_soon(function: Callable[[], None]) -> None:
    """From any thread."""
    _loop.call_soon_threadsafe(function)


def _serve() -> None:
    asyncio.set_event_loop(_loop)
    _loop.set_task_factory(_make_task)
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
    mark = object()
    was_interrupted = False

    def forget(task: asyncio.Task[None]) -> None:
        started.clear()
        if task.cancelled():  # before its first step
            coroutine.close()

    def create() -> None:
        current_job.set(mark)
        started.append(keep_running(_report(coroutine, job)))
        started[0].add_done_callback(forget)

    def cancel() -> None:
        for task in started:
            _loop.call_later(_CLEAN_UP_SECONDS, task.cancel) if was_interrupted else task.cancel()
        started.clear()

    def is_running() -> bool:
        task = asyncio.current_task(_loop)
        return bool(started) and task is not None and job_of_task.get(task) is mark

    def abort() -> None:
        nonlocal was_interrupted
        _loop.call_soon_threadsafe(cancel)
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while is_running() and not was_interrupted:
            was_interrupted = time.monotonic() > deadline and _host.interrupt(_thread.ident or 0, is_running)
            time.sleep(0 if was_interrupted else _PATIENCE_SECONDS / 20)

    _loop.call_soon_threadsafe(create)
    return abort


_thread = threading.Thread(target=_serve, name="pmc-asyncio", daemon=True)
_thread.start()
