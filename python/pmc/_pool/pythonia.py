"""The half of pmc-bridge/pythonia that runs in pythonia's process. It speaks BINARY inside pythonia's strings."""

from __future__ import annotations

import base64
import json
import sys
from collections.abc import Callable
from typing import Any

from pmc import _native
from pmc._pool import tasks

# Beyond this, a message is quicker through shared memory than as text. ts/pythonia/index.ts has the same limit.
_LARGE = 1 << 18

_kept: dict[int, object] = {}


class _Placeholder:
    """pythonia turns numbers and strings into JSON and prints all else, but makes a proxy of this at no cost."""

    def __init__(self, value: object) -> None:
        self.value = value


def _values(message: str, is_indirect: bool) -> tuple[Any, ...]:
    data = base64.b64decode(message)
    return _native.unpack(_native.unpack(data)[0] if is_indirect else data)


def _reply(number: int, compute: Callable[[], object]) -> str:
    header, body, kept = tasks.answer(compute, True)
    if len(body) >= _LARGE:
        body, outer = _native.pack(memoryview(body), True)
        header, kept = {"keeps": True, "isIndirect": True}, (kept, outer)
    if kept:
        _kept[number] = kept
    return json.dumps({**header, "body": base64.b64encode(body).decode()})


def hold(message: str, is_indirect: bool) -> _Placeholder:
    return _Placeholder(_values(message, is_indirect)[0])


def reveal(proxy_id: int) -> None:
    """Makes the placeholder's proxy one of the value itself."""
    objects = sys.modules["Bridge"].Bridge.m
    objects[proxy_id] = objects[proxy_id].value


def receive(number: int, value: object) -> str:
    return _reply(number, lambda: value)


def call(number: int, function: Any, message: str, is_indirect: bool, has_keywords: bool, proxies: list[Any]) -> str:
    """`proxies` are the arguments that pythonia passed itself, each with its position or name."""

    def compute() -> object:
        args = list(_values(message, is_indirect))
        keywords = args.pop() if has_keywords else {}
        for place, value in proxies:
            (keywords if isinstance(place, str) else args)[place] = value
        return tasks.settled(function(*args, **keywords))

    return _reply(number, compute)


def release(number: int) -> None:
    del _kept[number]


def set_up(settings: str) -> None:
    tasks.set_up(json.loads(settings))


def forget(address: str) -> None:
    _native.forget_segment(address)
