"""Stops one call of a worker that has others, or residents, and so is not to be killed."""

from __future__ import annotations

import signal
import sys
import threading
import time
from collections.abc import Callable
from types import FrameType

from pmc._bridge.errors import Aborted
from pmc._pool import subprocesses
from pmc._pool.calls import Call, await_user_code, current, run_user_code
from pmc._pool.channel import ignore_interrupt

# How long a coroutine has to reach an `await`, and the time between tries.
_PATIENCE_SECONDS = 0.1
_AS_USER_CODE = ("pmc._serve", "pmc._bridge.streams")


def _is_in_user_code(frame: FrameType | None) -> bool:
    """Anywhere else an exception could leave half done what other calls need: an import, the loop, a frame."""
    if frame and str(frame.f_globals.get("__name__")).startswith("asyncio."):
        return False
    while frame:
        module = str(frame.f_globals.get("__name__"))
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return False
        if module.startswith("pmc.") and not module.startswith(_AS_USER_CODE):
            return frame.f_code in (run_user_code.__code__, await_user_code.__code__)
        frame = frame.f_back
    return False


def _on_interrupt(_: int, frame: FrameType | None) -> None:
    call = current.get()
    if call and call.is_aborted and not (call.has_heard or call.is_over) and _is_in_user_code(frame):
        call.has_heard = True
        raise Aborted


class Interrupts:
    """A signal, unlike an asynchronous exception, also ends a sleep or a blocking read."""

    def __init__(self, blocking: Callable[[], Call | None]) -> None:
        """On the main thread. `blocking` gives the plain call that has it."""
        self._blocking = blocking
        self._main = threading.get_ident()
        # Windows takes the handler away while a signal is being raised.
        self._lock = threading.Lock()
        subprocesses.track()
        if signal.getsignal(signal.SIGINT) is ignore_interrupt:
            signal.signal(signal.SIGINT, _on_interrupt)

    def stop(self, call: Call, cancel: Callable[[], None]) -> None:
        """`cancel` is for whatever the call may be waiting for."""
        call.is_aborted = True
        threading.Thread(target=self._insist, args=(call, cancel), name="pmc-abort", daemon=True).start()

    def _insist(self, call: Call, cancel: Callable[[], None]) -> None:
        with subprocesses.ending(call.processes):
            cancel()
            if self._blocking() is call:
                self._signal()
        while True:
            time.sleep(_PATIENCE_SECONDS)
            if call.has_heard or call.is_over:
                return
            if self._blocking() in (call, None):
                self._signal()

    def _signal(self) -> None:
        if signal.getsignal(signal.SIGINT) is not _on_interrupt:
            return  # The program has its own use for it.
        if sys.platform == "win32":
            with self._lock:
                signal.raise_signal(signal.SIGINT)
        else:
            signal.pthread_kill(self._main, signal.SIGINT)
