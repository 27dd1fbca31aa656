"""What ts/cli/serving calls, in its own process or in a worker."""

from __future__ import annotations

import contextvars
import functools
import os
import time
from collections import abc
from collections.abc import AsyncIterator, Callable, Iterator
from typing import Any

from pmc._serve.errors import bad_request, client_left
from pmc._serve.incoming import Incoming
from pmc._serve.leaving import Client, Watch, abandoned
from pmc._serve.outgoing import items_of
from pmc._serve.problems import each_of
from pmc._serve.served_file import Action, ServedFile
from pmc._types.mismatch import Mismatch
from pmc._types.model import ANY

Convert = Callable[[object], object]

_file_at = functools.cache(ServedFile)


def prepare_worker() -> None:
    """So that no request's time limit runs while the file is being read."""
    _file_at(os.environ.pop("PMC_SERVED_FILE"))


def describe(path: str) -> object:
    return _file_at(path).description


def _start(file: ServedFile, action: Action, params: dict[str, object]) -> Any:
    try:
        keywords = Incoming(file.classes).members(action.params, params)
    except Mismatch as error:
        raise bad_request([(one.path, one.problem) for one in each_of(error)]) from None
    args = [keywords.pop(parameter.name, parameter.default) for parameter in action.positional]
    return action.function(*args, **keywords)


async def _finish(pending: Any, convert: Convert, client: Client) -> object:
    with Watch(client):
        return convert(await pending if isinstance(pending, abc.Coroutine) else [item async for item in pending])


def call(path: str, name: str, params: dict[str, object], client: Client) -> object:
    if client in abandoned:
        raise client_left()
    file = _file_at(path)
    action = file.actions[name]
    result = _start(file, action, params)
    if isinstance(result, (abc.Coroutine, abc.AsyncGenerator)):
        return _finish(result, functools.partial(file.outgoing.convert, action.returns), client)
    return file.outgoing.convert(action.returns, result)


class _Entries:
    """`call` under each function's name, since a pool learns by a target's name whether it gives a coroutine."""

    def __getattr__(self, _: str) -> object:
        return call


entries = _Entries()


def call_apart(path: str, name: str, params: dict[str, object], client: Client) -> object:
    """For a thread that would keep one request's context variables for the next."""
    return contextvars.copy_context().run(call, path, name, params, client)


def _next_batch(iterator: Iterator[object], convert: Convert, seconds: float) -> list[object]:
    batch, end = [], time.monotonic() + seconds
    for item in iterator:
        batch.append(convert(item))
        if time.monotonic() >= end:
            break
    return batch


def _batches(source: Any, convert: Convert, seconds: float, context: contextvars.Context) -> Iterator[list[object]]:
    iterator = context.run(iter, items_of(source))
    try:
        while batch := context.run(_next_batch, iterator, convert, seconds):
            yield batch
    finally:
        if isinstance(iterator, abc.Generator):
            context.run(iterator.close)


async def _async_batches(source: Any, convert: Convert, seconds: float, client: Client) -> AsyncIterator[list[object]]:
    iterator = None
    try:
        with Watch(client) as watch:
            source = await source if isinstance(source, abc.Coroutine) else source
            if not isinstance(source, abc.AsyncIterable):
                for batch in _batches(source, convert, seconds, contextvars.copy_context()):
                    with watch.paused():
                        yield batch
                return
            iterator = aiter(source)
            batch, end = [], time.monotonic() + seconds
            async for item in iterator:
                batch.append(convert(item))
                if time.monotonic() >= end:
                    with watch.paused():
                        yield batch
                    batch, end = [], time.monotonic() + seconds
            with watch.paused():
                yield batch
    finally:
        if isinstance(iterator, abc.AsyncGenerator):
            await iterator.aclose()


def batches(path: str, name: str, params: dict[str, object], seconds: float, client: Client) -> object:
    """A generator's items, in lists of as many as it gives in so many seconds. With 0, each comes at once."""
    file = _file_at(path)
    action = file.actions[name]
    context = contextvars.copy_context()
    source = context.run(_start, file, action, params)
    convert = functools.partial(file.outgoing.convert, action.yields or ANY)
    if isinstance(source, (abc.Coroutine, abc.AsyncIterable)):
        return _async_batches(source, convert, seconds, client)
    return _batches(source, convert, seconds, context)
