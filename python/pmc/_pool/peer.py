"""The shared memory between this process and Node.

native/transport/peer.h has the rule, and ts/pool/peer.ts is the other end.
"""

from __future__ import annotations

import gc
import threading
import time
from collections.abc import Callable
from typing import Any

from pmc import _native

_LOANS_MARK = b"\xff"
_FIRST_PAUSE = 0.02
_LONGEST_PAUSE = 0.25
# Collecting takes at most one part in this many of the time, and less with each collection that frees no loan.
_LEAST_SPACING = 20
_MOST_SPACING = 1000


class Received:
    """A body that has arrived. Decode it once, or drop it."""

    __slots__ = ("_body", "_receipts")

    def __init__(self, body: bytes, receipts: _native.Receipts | None) -> None:
        self._body = body
        self._receipts = receipts

    def decode(self) -> tuple[Any, ...]:
        return _native.unpack(self._body, self._receipts)


class Peer:
    """One for each channel, for any thread. Any number of messages may be under way, in any order."""

    def __init__(self, tell: Callable[[bytes], None], *, watches: bool = True) -> None:
        """`tell` sends a notice, for the other end's `acknowledged`. With `watches`, a thread of this calls it too."""
        self._tell = tell
        self._watches = watches
        self._books = _native.open_peer()
        # Held while a notice is on its way, so that no reply overtakes it.
        self._lock = threading.RLock()
        self._has_borrowed = False
        self._is_watching = False
        self._flushes = 0
        self._notices = 0

    def encode(self, body: bytes, loans: Any) -> bytes:
        """The body to send, from what `_native.pack` gave. What it names is kept until Node lets go."""
        if loans is not None:
            _native.lend(self._books, loans)
        return body

    def receive(self, body: bytes) -> Received:
        """Every body that arrives goes here, wanted or not."""
        if body[:1] != _LOANS_MARK:
            return Received(body, None)
        self._has_borrowed = True
        return Received(body, _native.receipts_for(self._books, body))

    def acknowledged(self, notice: bytes) -> None:
        """Takes a notice from the other end."""
        _native.acknowledged(self._books, notice)
        # A result may have been all that held an argument.
        self.flush()

    def flush(self, tell: Callable[[bytes], None] | None = None) -> None:
        """Tells Node what this process has let go of, through `tell` if given.

        Call it before a reply, with the arguments and the result dropped.
        """
        if not self._has_borrowed:
            return
        with self._lock:
            self._flushes += 1
            if self._send_notice(tell or self._tell) and self._watches and not self._is_watching:
                threading.Thread(target=self._watch, name="pmc-loans", daemon=True).start()
                self._is_watching = True

    def _send_notice(self, tell: Callable[[bytes], None]) -> bool:
        """Whether anything is still borrowed."""
        notice, expects_more = _native.take_notice(self._books)
        if notice:
            self._notices += 1
            tell(notice)
        return expects_more

    def _watch(self) -> None:
        """For an array that outlives its call: another thread may drop it, or only a reference cycle hold it."""
        pause, seen, collected = _FIRST_PAUSE, self._flushes, 0
        spacing, next_collection = _LEAST_SPACING, 0.0
        while True:
            time.sleep(pause)
            is_quiet, seen, notices = seen == self._flushes, self._flushes, self._notices
            pause = min(2 * pause, _LONGEST_PAUSE) if is_quiet else _FIRST_PAUSE
            start = time.monotonic()
            # An idle process never collects by itself, and Node may be waiting for that very array.
            collects = is_quiet and collected != seen and start >= next_collection and gc.isenabled()
            if collects:
                gc.collect()
            took = time.monotonic() - start
            with self._lock:
                try:
                    self._is_watching = self._send_notice(self._tell)
                except (OSError, ValueError):
                    return  # Node has closed the pipe.
                if not self._is_watching:
                    return
            if collects:
                spacing = _LEAST_SPACING if self._notices != notices else min(2 * spacing, _MOST_SPACING)
                collected, next_collection = seen, start + spacing * took
