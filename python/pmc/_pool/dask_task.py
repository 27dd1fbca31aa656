"""One call of pmc-bridge/pool, on a Dask worker."""

from __future__ import annotations

import ctypes
import hashlib
import importlib
import pickle
import threading
from pathlib import Path

from pmc._bridge.errors import Aborted
from pmc._imports import neighbours
from pmc._pool import tasks
from pmc._pool.tasks import Header
from pmc._registry import registration
from pmc._types import table

_setting_up = threading.RLock()
# By pool.
_modules: dict[tuple[str, str], object] = {}
_bindings_done: dict[str, int] = {}
_init_failures: dict[str, BaseException | None] = {}
# And by the folder that the sources came from: where their copy is.
_copies: dict[str, dict[str, str]] = {}

_running_lock = threading.Lock()
_running: dict[str, int] = {}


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

    return tasks.evaluate(request, body, importer)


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
        if pool not in _init_failures:
            _init_failures[pool] = None
            try:
                for request in setting["inits"]:
                    _evaluate(pool, request, b"")
            except BaseException as exception:
                _init_failures[pool] = exception
    if failure := _init_failures[pool]:
        raise failure


def _interrupt_thread(thread: int, exception: type | None) -> None:
    ctypes.pythonapi.PyThreadState_SetAsyncExc(
        ctypes.c_ulong(thread), ctypes.py_object(exception) if exception else None
    )


def run(task: bytes) -> tuple[Header, bytes]:
    key, setting, request, body = pickle.loads(task)

    def compute() -> object:
        _set_up(setting)
        _running[key] = threading.get_ident()
        try:
            return _evaluate(setting["pool"], request, body)
        finally:
            with _running_lock:
                if _running.pop(key, None) is None:
                    # An interruption that came too late must not hit Dask's own code.
                    _interrupt_thread(threading.get_ident(), None)

    return tasks.answer(compute, False)[:2]


def interrupt(key: str) -> None:
    with _running_lock:
        if thread := _running.pop(key, None):
            _interrupt_thread(thread, Aborted)
