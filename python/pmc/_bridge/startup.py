"""Makes an embedded Python a good guest of the Node process, from start to exit."""

from __future__ import annotations

import _imp
import os
import sys
import threading  # now, so that it takes this thread for the main one

from pmc import _host, _process
from pmc._bridge import environment, signals, standard_input, streams
from pmc._imports.modules import add_to_path

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _isolate_extension_modules() -> None:
    """They would get Node's OpenSSL, libuv, brotli and llhttp in place of their own."""
    create = _imp.create_dynamic

    def create_isolated(spec: Any, /, *rest: Any) -> Any:
        if isinstance(spec.origin, str) and os.sep in spec.origin:
            _process.load_isolated(os.fsencode(spec.origin), sys.getdlopenflags())
        return create(spec, *rest)

    _imp.create_dynamic = create_isolated


def _pass_standard_streams_on() -> None:
    """Node marks them close-on-exec, so a child of Python would start with none."""
    for descriptor in range(3):
        try:  # noqa: SIM105 (contextlib is slow to import)
            os.set_inheritable(descriptor, True)
        except OSError:
            pass


def start() -> None:
    """The caller puts Node's Ctrl+C handler back afterwards."""
    signals.leave_to_node()
    if sys.platform == "linux":
        _isolate_extension_modules()
    if hasattr(os, "register_at_fork"):
        # Not through a Python function, which could let go of the GIL after the wait.
        os.register_at_fork(before=_process.wait_for_blas)
    environment.share()
    standard_input.install()
    _pass_standard_streams_on()
    streams.install(_host.flush_later)
    if not sys.flags.safe_path:
        # The empty entry follows the working directory.
        add_to_path([os.getcwd(), ""], last=True)


class OtherThreads:
    """For native/node/native_work.cc."""

    def __init__(self) -> None:
        threads = [thread for thread in threading.enumerate() if type(thread).__name__ != "_DummyThread"]
        self.started_by_python = [thread.native_id for thread in threads if thread.native_id]
        self.may_use_blas = "numpy" in sys.modules
        self.any_in_call = len(sys._current_frames()) > 1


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
