"""One call of pmc-bridge/pool, on a Dask worker."""

from __future__ import annotations

import asyncio
import collections
import contextlib
import ctypes
import hashlib
import importlib
import pickle
import threading
import time
from collections.abc import Callable
from pathlib import Path

from pmc import _native
from pmc._bridge.errors import Aborted
from pmc._imports import neighbours
from pmc._pool import subprocesses, tasks
from pmc._pool.calls import Call, await_user_code, current
from pmc._pool.tasks import Header
from pmc._registry import registration
from pmc._types import table

_FIRST_RETRY_SECONDS = 0.1
_LONGEST_RETRY_SECONDS = 5.0
# How long an aborted coroutine has to reach an `await`.
_PATIENCE_SECONDS = 0.1

_setting_up = threading.RLock()
# By pool.
_modules: dict[tuple[str, str], object] = {}
_bindings_done: dict[str, int] = {}
_prepared: set[str] = set()
# The reply, the last pause, and when that ends.
_init_failures: dict[str, tuple[Header, float, float]] = {}
# And by the folder that the sources came from: where their copy is.
_copies: dict[str, dict[str, str]] = {}

_running_lock = threading.Lock()
_running: dict[str, tuple[int, Call]] = {}
# Those that Dask may yet start, before it hears that they are cancelled.
_aborted: collections.deque[str] = collections.deque(maxlen=256)


class _InitError(Exception):
    """Carries the reply of the last try."""


def _unpack(pool: str, bundle: Header) -> Path:
    from distributed import get_worker

    origin = hashlib.sha256(bundle["root"].encode()).hexdigest()[:12]
    folder = Path(get_worker().local_directory, f"pmc-{pool}-{origin}").resolve()
    for name, source in bundle["sources"].items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(source)
    _copies.setdefault(pool, {})[origin] = str(folder)
    neighbours.prefer(str(folder))
    importlib.invalidate_caches()
    return folder / str(bundle["entry"])


def _evaluate(pool: str, request: Header, body: bytes) -> object:
    def importer(module: str, is_file: bool) -> object:
        with _setting_up:
            if (pool, module) not in _modules:
                entry = _unpack(pool, request["bundle"]) if request["bundle"] else None
                with registration.replacing():
                    _modules[pool, module] = tasks.import_here.__wrapped__(str(entry) if is_file else module, is_file)
            return _modules[pool, module]

    return tasks.evaluate(request, lambda: _native.unpack(body), importer)


def _set_up(setting: Header) -> None:
    pool = setting["pool"]
    with _setting_up:
        # Another pool may have brought other code under the same names.
        for folder in _copies.get(pool, {}).values() if len(_copies) > 1 else ():
            neighbours.prefer(folder)
        for binding, bundle in setting["bindings"][_bindings_done.get(pool, 0) :]:
            if bundle:
                _unpack(pool, bundle)
            table.bind(*binding)
        _bindings_done[pool] = max(len(setting["bindings"]), _bindings_done.get(pool, 0))
        if pool not in _prepared:
            _run_inits(pool, setting["inits"])


def _run_inits(pool: str, inits: list[Header]) -> None:
    """The worker is not ours to replace, so after a failure it tries again itself, with back-off."""
    failure, pause, next_try = _init_failures.get(pool, (None, _FIRST_RETRY_SECONDS / 2, 0.0))
    if failure and time.monotonic() < next_try:
        raise _InitError(failure)
    try:
        for request in inits:
            tasks.settled(_evaluate(pool, request, b""))
    except BaseException as exception:
        pause = min(2 * pause, _LONGEST_RETRY_SECONDS)
        _init_failures[pool] = tasks.failure(exception)[0], pause, time.monotonic() + pause
        raise
    _init_failures.pop(pool, None)
    _prepared.add(pool)


def _interrupt_thread(thread: int, exception: type | None) -> None:
    ctypes.pythonapi.PyThreadState_SetAsyncExc(
        ctypes.c_ulong(thread), ctypes.py_object(exception) if exception else None
    )


def _answer(compute: Callable[[], object]) -> tuple[Header, bytes]:
    try:
        return tasks.packed(compute(), False)[:2]
    except _InitError as error:
        return error.args[0], b""
    except BaseException as exception:
        return tasks.failure(exception)[:2]


def prepare(setting: bytes) -> tuple[Header, bytes]:
    return _answer(lambda: _set_up(pickle.loads(setting)))


def run(task: bytes) -> tuple[Header, bytes]:
    key, setting, request, body = pickle.loads(task)
    call = Call(request)

    def settle(result: object) -> object:
        if not tasks.is_coroutine(result):
            return result
        loop = tasks.lasting_loop()
        call.task = loop.create_task(result)
        return loop.run_until_complete(call.task)

    def compute() -> object:
        _set_up(setting)
        subprocesses.track()
        current.set(call)
        try:
            with _running_lock:
                if key in _aborted:
                    raise Aborted
                _running[key] = threading.get_ident(), call
            return settle(_evaluate(setting["pool"], request, body))
        finally:
            with _running_lock:
                if _running.pop(key, None) is None:
                    # An interruption that came too late must not hit Dask's own code.
                    _interrupt_thread(threading.get_ident(), None)

    try:
        return _answer(compute)
    finally:
        current.set(None)
        # It would otherwise go on during this thread's next coroutine.
        if call.task and call.task.cancel():
            with contextlib.suppress(BaseException):
                settle(await_user_code(call.task))


def _cancel(call: Call) -> None:
    call.has_heard = True
    call.task.cancel()


def _raise_in(key: str) -> None:
    with _running_lock:
        thread, call = _running.get(key, (0, None))
        if call and not call.has_heard:
            del _running[key]
            _interrupt_thread(thread, Aborted)


def interrupt(key: str) -> bool:
    """Whether the task had begun. If not, it never will here. On the worker's event loop."""
    with _running_lock:
        _aborted.append(key)
        _, call = _running.get(key, (0, None))
    if call is None:
        return False
    with subprocesses.ending(call.processes):
        if call.task:
            call.task.get_loop().call_soon_threadsafe(_cancel, call)
            asyncio.get_running_loop().call_later(_PATIENCE_SECONDS, _raise_in, key)
        else:
            _raise_in(key)
    return True
