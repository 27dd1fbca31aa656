"""The pipe between Node and a worker process. ts/pool/channel.ts is the other end.

A frame is the sizes of its header and its body (little-endian uint32), a JSON header, and a body of BINARY values.
"""

from __future__ import annotations

import json
import os
import signal
import struct
import threading
from collections.abc import Iterator
from typing import Any

from pmc import _native, _streams

Header = dict[str, Any]

_MESSAGES = 3
# Node never writes to this one. It closes when Node goes, however that happens.
_LIFELINE = 4
_SIZES = struct.Struct("<II")


class Channel:
    def __init__(self) -> None:
        for descriptor in (_MESSAGES, _LIFELINE):
            os.set_inheritable(descriptor, False)
        _native.exit_when_closed(_LIFELINE)
        # Ctrl+C reaches the whole process group, and it is for Node to decide what it means.
        signal.signal(signal.SIGINT, lambda *_: None)
        _streams.install(lambda: None)
        self._input = open(_MESSAGES, "rb", closefd=False)  # noqa: SIM115
        self._output = open(_MESSAGES, "wb", closefd=False)  # noqa: SIM115
        self._lock = threading.Lock()

    def __iter__(self) -> Iterator[tuple[Header, bytes]]:
        while len(sizes := self._input.read(_SIZES.size)) == _SIZES.size:
            header_size, body_size = _SIZES.unpack(sizes)
            yield json.loads(self._input.read(header_size).decode()), self._input.read(body_size)

    def send(self, header: Header, body: bytes = b"") -> None:
        _streams.flush()
        text = json.dumps(header).encode()
        with self._lock:
            self._output.write(_SIZES.pack(len(text), len(body)) + text)
            self._output.write(body)
            self._output.flush()
