"""Awaitables other than coroutines, and the asyncio functions that make them."""

from __future__ import annotations

import asyncio
import concurrent.futures
from collections.abc import Awaitable, Callable
from typing import Any

# These take the running loop, and JavaScript's calls have none.
_NEED_A_LOOP = (asyncio.create_task, asyncio.ensure_future, asyncio.gather, asyncio.shield)


async def _wait_for(awaitable: Awaitable[object]) -> object:
    return await awaitable


async def result_of(awaitable: Awaitable[object]) -> object:
    """On the bridge's loop. A future of another running loop is awaited there."""
    if asyncio.isfuture(awaitable) and (home := awaitable.get_loop()) is not asyncio.get_running_loop():  # noqa: SIM102
        if home.is_running():
            return await asyncio.wrap_future(asyncio.run_coroutine_threadsafe(_wait_for(awaitable), home))
    return await awaitable


def with_event_loop(function: Callable[..., object]) -> Callable[..., object]:
    """The function itself, or one that calls it on the bridge's loop and waits for its result."""
    if function not in _NEED_A_LOOP or asyncio._get_running_loop():
        return function
    from pmc._bridge.loop import call_soon

    def on_loop(*args: Any, **kwargs: Any) -> object:
        outcome: concurrent.futures.Future[object] = concurrent.futures.Future()

        def run() -> None:
            try:
                outcome.set_result(function(*args, **kwargs))
            except BaseException as exception:
                outcome.set_exception(exception)

        call_soon(run)
        return outcome.result()

    return on_loop
