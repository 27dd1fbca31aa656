"""One call of the pool, wherever it runs. ts/pool/requests.ts describes the requests."""

from __future__ import annotations

import functools
import threading
from collections.abc import Callable, Coroutine
from typing import Any

from pmc import _native
from pmc._bridge import errors
from pmc._imports import modules
from pmc._pool.peer import Received
from pmc._types import table

Header = dict[str, Any]
Importer = Callable[[str, bool], object]
Reply = tuple[Header, bytes, object]

_LARGEST_BODY = 2**32 - 1
_thread = threading.local()


@functools.cache
def import_here(module: str, is_file: bool) -> object:
    if is_file:
        return modules.import_file(module)
    import pkgutil

    # Takes "package.module.function" too.
    return pkgutil.resolve_name(module)


def settled(result: object) -> object:
    """Runs a coroutine, on one lasting loop so that what one opens the next can use."""
    if not isinstance(result, Coroutine):
        return result
    import asyncio

    if not hasattr(_thread, "loop"):
        _thread.loop = asyncio.new_event_loop()
    return _thread.loop.run_until_complete(result)


def evaluate(request: Header, body: bytes | Received, importer: Importer) -> object:
    # The module comes first, as it registers the types of the arguments.
    target: Any = functools.reduce(getattr, request["path"], importer(request["module"], request["isFile"]))
    if not request["calls"]:
        return target
    args: Any = _native.unpack(body) if isinstance(body, bytes) else body.decode()
    return settled(target(*args[:-1], **args[-1]) if request["hasKeywords"] else target(*args))


def failure(exception: BaseException) -> Reply:
    return {"error": errors.summarize(exception)}, b"", None


def answer(compute: Callable[[], object], shares_memory: bool) -> Reply:
    """The reply's header and body, and the shared memory to keep until Node has read them."""
    try:
        body, kept = _native.pack(compute(), shares_memory)
        if len(body) > _LARGEST_BODY:
            raise ValueError(f"expected under 4 GiB of copied data in a result, found {len(body)} bytes")
    except BaseException as exception:
        return failure(exception)
    return {}, body, kept


def set_up(settings: Header) -> None:
    modules.add_to_path(settings.get("searchPath", []))
    for binding in settings.get("bindings", []):
        table.bind(*binding)
