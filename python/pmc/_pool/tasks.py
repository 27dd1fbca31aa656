"""One call of the pool, wherever it runs. ts/pool/requests.ts describes the requests."""

from __future__ import annotations

import functools
import threading
from collections.abc import Callable, Coroutine
from types import AsyncGeneratorType, GeneratorType
from typing import Any, TypeGuard

from pmc import _native
from pmc._bridge import errors
from pmc._imports import modules
from pmc._types import table

Header = dict[str, Any]
Importer = Callable[[str, bool], object]
Reply = tuple[Header, bytes, object]

_LARGEST_BODY = 2**32 - 1
# These are spared the slow question to an abstract class.
_PLAIN = frozenset([type(None), bool, int, float, str, bytes, list, tuple, dict])
_GENERATORS = frozenset([GeneratorType, AsyncGeneratorType])
_thread = threading.local()


@functools.cache
def import_here(module: str, is_file: bool) -> object:
    if is_file:
        return modules.import_file(module)
    import pkgutil

    # Takes "package.module.function" too.
    return pkgutil.resolve_name(module)


def lasting_loop() -> Any:
    """This thread's, so that what one coroutine opens the next can use."""
    if not hasattr(_thread, "loop"):
        import asyncio

        _thread.loop = asyncio.new_event_loop()
    return _thread.loop


def is_coroutine(result: object) -> TypeGuard[Coroutine[Any, Any, object]]:
    return type(result) not in _PLAIN and isinstance(result, Coroutine)


def settled(result: object) -> object:
    return lasting_loop().run_until_complete(result) if is_coroutine(result) else result


def target_of(request: Header, importer: Importer) -> Any:
    target = importer(request["module"], request["isFile"])
    for name in request["path"]:
        target = getattr(target, name)
    return target


def evaluate(request: Header, read_arguments: Callable[[], tuple[Any, ...]], importer: Importer) -> object:
    # The module comes first, as it registers the types of the arguments.
    target = target_of(request, importer)
    if not request["calls"]:
        return target
    args = read_arguments()
    return target(*args[:-1], **args[-1]) if request["hasKeywords"] else target(*args)


def failure(exception: BaseException) -> Reply:
    header = {"error": errors.summarize(exception)}
    if isinstance(exception, errors.JsError) and "_thrown_by" in vars(exception):
        header["thrown"] = exception._thrown_by
    return header, b"", None


def packed(result: object, shares_memory: bool) -> Reply:
    """The reply's header and body, and the shared memory to keep until Node has read them."""
    if type(result) in _GENERATORS:
        raise TypeError("expected a value, found a generator at result. A pool's iterate() gives its items")
    body, kept = _native.pack(result, shares_memory)
    if len(body) > _LARGEST_BODY:
        raise ValueError(f"expected under 4 GiB of copied data in a result, found {len(body)} bytes")
    return {}, body, kept


def answer(compute: Callable[[], object], shares_memory: bool) -> Reply:
    try:
        return packed(compute(), shares_memory)
    except BaseException as exception:
        return failure(exception)


def set_up(settings: Header) -> None:
    modules.add_to_path(settings.get("searchPath", []))
    for binding in settings.get("bindings", []):
        table.bind(*binding)
