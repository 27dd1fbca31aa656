"""Cancels a coroutine whose client has left, at an `await` and nowhere else.

An abort also stops code that blocks, which leaves its work half done and may cost a worker.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

from pmc._serve.errors import client_left

# A worker is given a callback, whose awaitable says whether the client has left. Node's own process is given a ticket.
Client = int | Callable[[], Any]

# The tickets of calls whose requests are over. One that is still waiting for a thread never starts.
abandoned: set[int] = set()
_watches: dict[object, Watch] = {}


def cancel(ticket: int) -> None:
    """From any thread, once the ticket is in `abandoned`."""
    if watch := _watches.get(ticket):
        watch.task.get_loop().call_soon_threadsafe(watch.leave)


class Watch:
    """A context manager, within the coroutine's task."""

    def __init__(self, client: Client) -> None:
        import asyncio

        self.task: Any = asyncio.current_task()
        self._cancelled = asyncio.CancelledError
        self._client = client
        self._has_left = self._is_running = False

    def __enter__(self) -> Watch:
        if callable(self._client):
            self._client().add_done_callback(self._on_answer)
        else:
            _watches[self._client] = self
            if self._client in abandoned:
                self.task.get_loop().call_soon(self.leave)
        self._is_running = True
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        self._is_running = False
        _watches.pop(self._client, None)
        if self._has_left and isinstance(error, self._cancelled):
            raise client_left() from None

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        """For a generator's `yield`. A cancellation there would reach its clean-up instead."""
        self._is_running = False
        yield
        if self._has_left:
            raise client_left()
        self._is_running = True

    def leave(self) -> None:
        is_first, self._has_left = not self._has_left, True
        if is_first and self._is_running:
            with self._ending_subprocesses():
                self.task.cancel()

    def _on_answer(self, answer: Any) -> None:
        if not (answer.cancelled() or answer.exception()) and answer.result():
            self.leave()

    def _ending_subprocesses(self) -> contextlib.AbstractContextManager[None]:
        """Only a worker knows which they are."""
        if not callable(self._client):
            return contextlib.nullcontext()
        from pmc._pool import calls, subprocesses

        call = calls.current.get()
        return subprocesses.ending(call.processes if call else [])
