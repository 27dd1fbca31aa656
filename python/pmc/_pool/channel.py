"""The pipe between Node and a worker process. ts/pool/channel.ts is the other end.

A frame is the sizes of its header and its body and the id of its call (little-endian uint32), a JSON header or none,
and a body of BINARY values.
"""

from __future__ import annotations

import _thread
import functools
import json
import os
import signal
import struct
import threading
from collections.abc import Iterator
from typing import Any

from pmc import _native
from pmc._bridge import streams

Header = dict[str, Any]

_MESSAGES = 3
# This one closes when Node goes, however that happens.
_LIFELINE = 4
# On Windows a pipe that one thread waits to read cannot be written by another, so replies have their own.
_REPLIES = 5 if os.name == "nt" else _MESSAGES
_PREFIX = struct.Struct("<III")
_MEMORY = b'{"memory":true}'


@functools.lru_cache(256)
def _parsed(text: bytes) -> Header:
    """Calls of one function all have the same header."""
    header: Header = json.loads(text)
    return header


def ignore_interrupt(*_: object) -> None:
    """On Windows, Ctrl+C reaches every process of the console. It is for Node to decide what it means."""


def _keep_from_forks(handler: object) -> None:
    """multiprocessing ends its children with SIGTERM, perhaps before they have run at all."""
    masks = threading.local()

    def block() -> None:
        masks.before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])

    def unblock() -> None:
        signal.pthread_sigmask(signal.SIG_SETMASK, masks.before)

    def reset() -> None:
        if signal.getsignal(signal.SIGTERM) is handler:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
        unblock()

    os.register_at_fork(before=block, after_in_parent=unblock, after_in_child=reset)


class Channel:
    def __init__(self) -> None:
        for descriptor in (_MESSAGES, _LIFELINE, _REPLIES):
            os.set_inheritable(descriptor, False)
        _native.bind_subprocesses()
        _native.exit_when_closed(_LIFELINE)
        signal.signal(signal.SIGINT, ignore_interrupt)
        streams.install(lambda: None)
        self._input = open(_MESSAGES, "rb", closefd=False)  # noqa: SIM115
        self._output = open(_REPLIES, "wb", closefd=False)  # noqa: SIM115
        self._lock = threading.Lock()

    def __iter__(self) -> Iterator[tuple[Header, bytes]]:
        """Each header is given its call's "id"."""
        read, size = self._input.read, _PREFIX.size
        while len(prefix := read(size)) == size:
            header_size, body_size, call = _PREFIX.unpack(prefix)
            header = _parsed(read(header_size)).copy()
            header["id"] = call
            yield header, read(body_size)

    def report_ready(self) -> None:
        """From now on SIGTERM, which systemd sends to every process of a service, lets the running calls finish."""

        def leave(*_: object) -> None:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            # This thread may be in the middle of a frame.
            _thread.start_new_thread(self.send, (0, {"leaving": True}))

        if os.name != "nt" and signal.getsignal(signal.SIGTERM) is signal.SIG_DFL:
            signal.signal(signal.SIGTERM, leave)
            _keep_from_forks(leave)
        self.send(0, {"ready": True})

    def send(self, call: int, header: Header, body: bytes = b"") -> None:
        streams.flush()
        text = json.dumps(header).encode() if header else b""
        with self._lock:
            self._output.write(_PREFIX.pack(len(text), len(body), call) + text)
            self._output.write(body)
            self._output.flush()

    def put_before_next(self, notice: bytes) -> None:
        """A notice about shared memory that goes with the next frame, which saves waking Node twice."""
        with self._lock:
            self._output.write(_PREFIX.pack(len(_MEMORY), len(notice), 0) + _MEMORY + notice)
