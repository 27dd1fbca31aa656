"""The shared memory between this process and Node. ts/pool/peer.ts is the other end."""

from __future__ import annotations

import itertools
from collections.abc import Callable

from pmc import _native

_MARK = b"\xff"


class Received:
    """A body that has arrived. Decode it once, or drop it."""

    def __init__(self, body: bytes, read: list[bytes]) -> None:
        self._read = read
        self._number, self._body = (body[1:5], body[5:]) if body[:1] == _MARK else (b"", body)

    def decode(self) -> tuple[object, ...]:
        try:
            return _native.unpack(self._body)
        finally:
            self.__del__()

    def __del__(self) -> None:
        self._read.append(self._number)
        self._number = b""


class Peer:
    """One for each channel, for any thread. Any number of messages may be under way, in any order."""

    def __init__(self, tell: Callable[[bytes], None]) -> None:
        """`tell` sends a notice, for the other end's `acknowledged`. Any thread may call it."""
        self._tell = tell
        self._lent: dict[bytes, object] = {}
        self._numbers = itertools.count()
        self._read: list[bytes] = []

    def encode(self, body: bytes, kept: object) -> bytes:
        """The body to send, from what `_native.pack` gave. What it names is kept until Node lets go."""
        if kept is None:
            return body
        number = (next(self._numbers) % 2**32).to_bytes(4, "little")
        self._lent[number] = kept
        return _MARK + number + body

    def receive(self, body: bytes) -> Received:
        """Every body that arrives goes here, wanted or not."""
        return Received(body, self._read)

    def acknowledged(self, notice: bytes) -> None:
        """Takes a notice from the other end."""
        self._lent.pop(notice, None)

    def flush(self) -> None:
        """Tells Node what this process has let go of. Call it before a reply, with the arguments and result dropped."""
        if notice := b"".join(self._read.pop() for _ in range(len(self._read))):
            self._tell(notice)
