"""Makes an embedded Python a good guest of the Node process, from start to exit."""

from __future__ import annotations

import _signal  # type: ignore[import-not-found]
import os
import sys
import threading  # now, so that it takes this thread for the main one

from pmc import _host
from pmc._bridge import streams
from pmc._imports.modules import add_to_path

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# These would bind to the OpenSSL that Node exports. zlib is left to bind to Node's, which is compatible.
_not_yet_isolated = ["_ssl", "_hashlib"]


def _is_openssl_loaded() -> bool:
    try:
        with open("/proc/self/maps", "rb") as mappings:
            return b"/libcrypto.so" in mappings.read()
    except OSError:
        return False


class _Isolator:
    """An import hook that finds nothing. It only loads some extension modules ahead of the import, in its own way."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None = None, target: object = None) -> None:
        if name not in _not_yet_isolated:
            return
        from importlib.machinery import ExtensionFileLoader, PathFinder

        modules = _not_yet_isolated.copy()
        _not_yet_isolated.clear()
        # A library that other code has loaded already calls Node's copy from within, and mixing the two crashes.
        for module in () if _is_openssl_loaded() else modules:
            spec = PathFinder.find_spec(module)
            if spec and isinstance(spec.loader, ExtensionFileLoader):
                _host.preload_isolated(spec.loader.path)


def _pass_standard_streams_on() -> None:
    """Node marks them close-on-exec, so a child of Python would start with none."""
    for descriptor in range(3):
        try:  # noqa: SIM105 (contextlib is slow to import)
            os.set_inheritable(descriptor, True)
        except OSError:
            pass


def start(nudge_signal: int) -> None:
    """The caller puts Node's Ctrl+C handler back afterwards."""
    # asyncio.run takes Ctrl+C over when it finds Python's default handler.
    if _signal.getsignal(_signal.SIGINT) is _signal.default_int_handler:
        _signal.signal(_signal.SIGINT, _signal.SIG_DFL)
    if nudge_signal:
        _signal.signal(nudge_signal, _host.serve_callbacks)
    sys.meta_path.insert(0, _Isolator)
    _pass_standard_streams_on()
    streams.install(_host.flush_later)
    if not sys.flags.safe_path:
        add_to_path([os.getcwd()], last=True)


def _working_threads() -> list[threading.Thread]:
    """The threads that `python` would wait for, less those of executors, which idle until told to end."""
    idlers = getattr(sys.modules.get("concurrent.futures.thread"), "_threads_queues", ())
    return [
        thread
        for thread in threading.enumerate()
        if not thread.daemon
        and thread is not threading.main_thread()
        and thread.is_alive()
        and thread not in idlers
        and not type(thread).__name__.endswith("ExecutorManagerThread")
    ]


def has_working_threads() -> bool:
    return bool(_working_threads())


def join_working_threads() -> None:
    for thread in _working_threads():
        thread.join()


def run_exit_handlers(wait_for_executors: bool) -> None:
    import atexit

    try:
        if wait_for_executors:
            for handler in reversed(getattr(threading, "_threading_atexits", ())):
                handler()
    finally:
        atexit._run_exitfuncs()
        streams.flush_all()
