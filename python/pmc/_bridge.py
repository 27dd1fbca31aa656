"""What JavaScript asks of Python besides reading an attribute and calling. ts/bridge calls these by name."""

from __future__ import annotations

from _thread import allocate_lock
from types import AsyncGeneratorType, GeneratorType

from pmc._buffers import viewable as viewable
from pmc._errors import exception_for
from pmc._modules import add_to_path as add_to_path
from pmc._modules import import_file as import_file
from pmc._modules import import_name as import_name
from pmc._modules import run_again
from pmc._registry import bind as bind
from pmc._registry import replacing
from pmc._startup import has_working_threads as has_working_threads
from pmc._startup import join_working_threads as join_working_threads
from pmc._startup import run_exit_handlers as run_exit_handlers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any

get_attribute, set_attribute, delete_attribute, has_attribute = getattr, setattr, delattr, hasattr
iterate, length, text, represent = iter, len, str, repr


def identity(value: object) -> object:
    return value


def evaluate(expression: str, variables: dict[str, object]) -> object:
    return eval(compile(expression.strip(), "<python.eval>", "eval", dont_inherit=True), variables)


def execute(source: str, variables: dict[str, object]) -> ModuleType:
    from pmc import _source

    return _source.run(source, variables)


def reload(module: ModuleType) -> None:
    with replacing():
        run_again(module)


def has_items(value: object) -> bool:
    return hasattr(type(value), "__getitem__")


def get_item(container: Any, key: object) -> object:
    return container[key]


def set_item(container: Any, key: object, value: object) -> None:
    container[key] = value


def primitive(value: Any, hint: str) -> object:
    """For JavaScript's operators. `+` and `==` give the hint "default", and may mean text."""
    for method, convert in (("__index__", int), ("__float__", float)):
        if hasattr(type(value), method):
            try:
                return convert(value) if convert is float else value.__index__()
            except (TypeError, ValueError):
                continue
    if hint == "number":
        raise TypeError(
            f"expected a number for a JavaScript operator, found {type(value).__name__}. "
            "Use one of its methods, or python.eval('a > b', { a, b })"
        )
    return str(value)


def is_instance(value: object, cls: object) -> bool:
    return isinstance(cls, type) and isinstance(value, cls)


def stop_iterating(iterator: object) -> None:
    """Other iterators stay open: a file is its own iterator, and `break` must not close it."""
    if isinstance(iterator, GeneratorType):
        iterator.close()


class _ThreadedCursor:
    def __init__(self, iterable: Any) -> None:
        self._iterator = iter(iterable)
        # After an abort, `close` can come while the last step still runs.
        self._lock = allocate_lock()

    def step(self) -> object:
        with self._lock:
            return next(self._iterator)

    def close(self) -> None:
        with self._lock:
            stop_iterating(self._iterator)


class _AsyncCursor:
    def __init__(self, iterable: Any) -> None:
        import asyncio

        self._iterator = aiter(iterable)
        self._lock = asyncio.Lock()

    async def step(self) -> object:
        async with self._lock:
            return await anext(self._iterator)

    async def close(self) -> None:
        async with self._lock:
            if isinstance(self._iterator, AsyncGeneratorType):
                await self._iterator.aclose()


def open_cursor(iterable: object) -> _ThreadedCursor | _AsyncCursor:
    """For `for await`."""
    return _AsyncCursor(iterable) if hasattr(type(iterable), "__aiter__") else _ThreadedCursor(iterable)


def _is_async_manager(manager: object) -> bool:
    return hasattr(type(manager), "__aenter__")


async def _awaited(method: Any, *args: object) -> object:
    return await method(*args)


def enter(manager: Any, prefer_async: bool) -> object:
    """A coroutine for an async context manager."""
    cls = type(manager)
    if _is_async_manager(manager) and (prefer_async or not hasattr(cls, "__enter__")):
        return _awaited(cls.__aenter__, manager)
    if not hasattr(cls, "__enter__") or not hasattr(cls, "__exit__"):
        raise TypeError(f"expected a context manager, found {cls.__name__}")
    return cls.__enter__(manager)


def leave(manager: Any, prefer_async: bool, thrown: Any) -> object:
    """True when the manager swallows what was thrown."""
    cls = type(manager)
    error = None if thrown is None else exception_for(thrown)
    details = (None, None, None) if error is None else (type(error), error, error.__traceback__)
    if _is_async_manager(manager) and (prefer_async or not hasattr(cls, "__enter__")):
        return _awaited(cls.__aexit__, manager, *details)
    return bool(cls.__exit__(manager, *details))
