"""The half of pmc-bridge/pythonia that runs in pythonia's process. It speaks BINARY inside pythonia's strings."""

from __future__ import annotations

import base64
import json
import sys
from collections.abc import Callable
from typing import Any

from pmc import _native
from pmc._pool import tasks
from pmc._pool.peer import Peer

# Beyond this, a message is quicker through shared memory than as text. ts/pythonia/index.ts has the same limit.
_LARGE = 1 << 18


class _Placeholder:
    """pythonia turns numbers and strings into JSON and prints all else, but makes a proxy of this at no cost."""

    def __init__(self, value: object) -> None:
        self.value = value


class _Link:
    def __init__(self) -> None:
        # Only Node starts an exchange, so each notice goes with the next answer.
        self._notices: list[bytes] = []
        self._peer = Peer(self._notices.append, watches=False)

    def _notice(self) -> str:
        self._peer.flush()
        notice = b"".join(self._notices)
        self._notices.clear()
        return notice.decode()

    def _values(self, message: str, is_indirect: bool) -> tuple[Any, ...]:
        values = self._peer.receive(base64.b64decode(message)).decode()
        return self._peer.receive(values[0]).decode() if is_indirect else values

    def _reply(self, compute: Callable[[], object]) -> str:
        header, body, loans = tasks.answer(compute, True)
        body = self._peer.encode(body, loans)
        if len(body) >= _LARGE:
            header, body = {"isIndirect": True}, self._peer.encode(*_native.pack(memoryview(body), True))
        return json.dumps({**header, "body": base64.b64encode(body).decode(), "notice": self._notice()})

    def hold(self, message: str, is_indirect: bool) -> _Placeholder:
        return _Placeholder(self._values(message, is_indirect)[0])

    def reveal(self, proxy_id: int) -> str:
        """Makes the placeholder's proxy one of the value itself."""
        objects = sys.modules["Bridge"].Bridge.m
        objects[proxy_id] = objects[proxy_id].value
        return self._notice()

    def receive(self, value: object) -> str:
        return self._reply(lambda: value)

    def call(self, function: Any, message: str, is_indirect: bool, has_keywords: bool, proxies: list[Any]) -> str:
        """`proxies` are the arguments that pythonia passed itself, each with its position or name."""

        def compute() -> object:
            args = list(self._values(message, is_indirect))
            keywords = args.pop() if has_keywords else {}
            for place, value in proxies:
                (keywords if isinstance(place, str) else args)[place] = value
            return tasks.settled(function(*args, **keywords))

        return self._reply(compute)

    def acknowledged(self, notice: str) -> str:
        self._peer.acknowledged(notice.encode())
        return self._notice()

    def set_up(self, settings: str) -> None:
        tasks.set_up(json.loads(settings))


def attach() -> _Link:
    return _Link()
