"""sys.stdout and sys.stderr for a process that shares them with Node.

Python's own would hold piped output back until exit, and lose some when Node has made the pipe non-blocking.
"""

from __future__ import annotations

import codecs
import io
import os
import sys
from _thread import RLock, get_ident

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_LONGEST_LINE = 1 << 20
_WINDOWS = sys.platform == "win32"


class _LineWriter(io.BufferedIOBase):
    """Writes each thread's lines whole, as soon as they end."""

    mode = "wb"

    def __init__(self, descriptor: int, name: str, encoding: str, flush_later: Callable[[], None]) -> None:
        self._encoding = encoding
        self._flush_later = flush_later
        self.name = name
        self._descriptor = descriptor
        # On Windows only this kind of file gives a console its text as text.
        self._console = open(descriptor, "wb", 0, closefd=False) if _WINDOWS and os.isatty(descriptor) else None  # noqa: SIM115
        self.reset()

    def reset(self) -> None:
        self._lock = RLock()
        self.unfinished: dict[int, bytearray] = {}
        self._sink: Callable[[str], object] | None = None

    def redirect(self, sink: Callable[[str], object] | None) -> None:
        try:
            self.flush_all()
        finally:
            # Bytes may be written in pieces that split a character.
            self._decoder = codecs.getincrementaldecoder(self._encoding)("replace")
            self._sink = sink

    def fileno(self) -> int:
        return self._descriptor

    def isatty(self) -> bool:
        return self._sink is None and os.isatty(self._descriptor)

    def writable(self) -> bool:
        return True

    def write(self, content: Any, /) -> int:
        line = self.unfinished.setdefault(get_ident(), bytearray())
        start = len(line)
        line += memoryview(content)
        if line.endswith(b"\n") or len(line) > _LONGEST_LINE:
            self.flush()
        elif start == 0:
            self._flush_later()
        return len(line) - start

    def flush(self) -> None:
        self._send(get_ident())

    def flush_all(self) -> None:
        for thread in list(self.unfinished):
            self._send(thread)

    def _send(self, thread: int) -> None:
        rest = memoryview(self.unfinished.pop(thread, b""))
        if not rest or self._send_to_sink(rest):
            return
        with self._lock:
            while rest:
                try:
                    rest = rest[self._console.write(rest) if self._console else os.write(self._descriptor, rest) :]
                except BlockingIOError:
                    import select

                    select.select([], [self._descriptor], [])

    def _send_to_sink(self, content: memoryview) -> bool:
        """Holds no lock, since the sink runs on another thread, and that one may print."""
        sink = self._sink
        if sink is None:
            return False
        try:
            if text := self._decoder.decode(content):
                sink(text)
        except RuntimeError:  # JavaScript is out of reach, as when the sink's worker has ended
            return False
        return True


_writers: list[_LineWriter] = []


def install(flush_later: Callable[[], None]) -> None:
    """`flush_later` is called when a line is left unfinished."""
    for descriptor, name in ((1, "stdout"), (2, "stderr")):
        original = getattr(sys, name)
        if original is None:
            continue
        # As Node writes to the same stream: UTF-8 and bare newlines, whatever the code page of Windows.
        encoding = "utf-8" if _WINDOWS and not os.environ.get("PYTHONIOENCODING") else original.encoding
        writer: Any = _LineWriter(descriptor, f"<{name}>", encoding, flush_later)
        stream = io.TextIOWrapper(writer, encoding, original.errors, "\n", write_through=True)
        setattr(sys, name, stream)
        setattr(sys, f"__{name}__", stream)
        _writers.append(writer)
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=writer.reset)


def set_output(stdout: Callable[[str], object] | None, stderr: Callable[[str], object] | None) -> None:
    for writer in _writers:
        writer.redirect(stdout if writer.fileno() == 1 else stderr)


def flush() -> None:
    """This thread's unfinished lines."""
    for writer in _writers:
        if writer.unfinished:
            writer.flush()


def flush_all() -> None:
    for stream in (sys.stdout, sys.stderr):
        if stream is not None and not getattr(stream, "closed", False):
            stream.flush()
    for writer in _writers:
        writer.flush_all()
