"""sys.stdin for a process that shares it with Node, which makes it non-blocking on touching `process.stdin`."""

from __future__ import annotations

import io
import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# So much is read with no look-ahead, which leaves the lines after an `input()` to JavaScript and to child processes.
# It takes a system call for each byte. docs/process.md states it.
_READ_EXACTLY = 16 * 1024
_WINDOWS = sys.platform == "win32"


class _WaitingInput(io.FileIO):
    _exact_bytes_left = _READ_EXACTLY

    def fileno(self) -> int:
        descriptor = super().fileno()
        # On a terminal, `input` asks for this and then reads in C.
        if os.name == "posix" and os.isatty(descriptor):
            os.set_blocking(descriptor, True)
        return descriptor

    def _read_waiting(self, buffer: memoryview) -> int:
        while (count := super().readinto(buffer)) is None:
            import select

            select.select([super().fileno()], [], [])
        return count

    def readinto(self, buffer: Any, /) -> int:
        view = memoryview(buffer).cast("B")
        if self._exact_bytes_left <= 0 or self.isatty():
            return self._read_waiting(view)
        count = self._read_waiting(view[:1])
        while 0 < count < len(view) and view[count - 1] != ord("\n") and self._has_more():
            if not super().readinto(view[count : count + 1]):
                break
            count += 1
        self._exact_bytes_left -= count
        return count

    def _has_more(self) -> bool:
        if _WINDOWS:
            return False  # its `select` takes only sockets
        import select

        return bool(select.select([super().fileno()], [], [], 0)[0])

    def read(self, size: int | None = -1, /) -> bytes:
        return self.readall() if size is None or size < 0 else io.RawIOBase.read(self, size) or b""

    def readall(self) -> bytes:
        content, piece = io.BytesIO(), memoryview(bytearray(1 << 16))
        while count := self._read_waiting(piece):
            content.write(piece[:count])
        return content.getvalue()


def install() -> None:
    original = sys.stdin
    # A console of Windows needs Python's own class.
    if original is None or (_WINDOWS and original.isatty()):
        return
    raw = _WaitingInput(0, closefd=False)
    raw.name = "<stdin>"
    # As Node reads the same stream, whatever the code page of Windows.
    encoding = "utf-8" if _WINDOWS and not os.environ.get("PYTHONIOENCODING") else original.encoding
    newline = None if _WINDOWS else "\n"
    stream: Any = io.TextIOWrapper(io.BufferedReader(raw), encoding, original.errors, newline, raw.isatty())
    stream.mode = "r"
    sys.stdin = sys.__stdin__ = stream  # type: ignore[misc]
