"""A request from Node, from its arrival to its reply."""

from __future__ import annotations

import contextvars
from collections.abc import Awaitable, Callable
from typing import Any

# What a step gives past a generator's last item.
END = object()


class Call:
    __slots__ = ("body", "has_heard", "id", "is_aborted", "is_over", "lane", "processes", "request", "task")

    def __init__(self, request: dict[str, Any], body: Any = None) -> None:
        self.id: int = request["id"]
        self.request = request
        self.body = body
        self.is_aborted = False
        # Its code has been given the abort, and is left to clean up.
        self.has_heard = False
        self.is_over = False
        # The Popen of each subprocess that it started.
        self.processes: list[Any] = []
        # For a coroutine: the task that runs it, and for a step of an async generator, the queue of that task.
        self.task: Any = None
        self.lane: Any = None


current: contextvars.ContextVar[Call | None] = contextvars.ContextVar("pmc_pool_call", default=None)


# An abort is raised only in the code that these two run.
def run_user_code(function: Callable[..., Any], /, *args: object, **keywords: object) -> Any:
    return function(*args, **keywords)


async def await_user_code(awaitable: Awaitable[object]) -> object:
    return await awaitable
