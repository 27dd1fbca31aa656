"""JavaScript's functions among a call's arguments. ts/pool/callbacks.ts is the other half."""

from __future__ import annotations

import contextlib
import itertools
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, InvalidStateError
from typing import Any, NoReturn

from pmc import _native
from pmc._bridge.errors import Aborted, exception_for
from pmc._pool.calls import Call, current
from pmc._pool.channel import Channel, Header
from pmc._pool.peer import Peer, Received


class _Unavailable:
    """A callback's result that could not cross. It is an error only to use it."""

    def __init__(self, problem: str) -> None:
        self._problem = problem

    def _refuse(self, *_: object) -> NoReturn:
        raise TypeError(f"{self._problem} at the callback's result")

    __bool__ = __eq__ = __str__ = __iter__ = __len__ = __getitem__ = __call__ = __getattr__ = _refuse
    __hash__ = object.__hash__


class _Question(Future[object]):
    def __init__(self, callback: int, calls: tuple[Call | None, ...]) -> None:
        super().__init__()
        self.callback, self.calls = callback, calls


def _is_in_coroutine() -> bool:
    asyncio = sys.modules.get("asyncio")
    return asyncio is not None and asyncio._get_running_loop() is not None


class Callbacks:
    def __init__(self, channel: Channel, peer: Peer) -> None:
        self._channel, self._peer = channel, peer
        self._process = os.getpid()
        self._numbers = itertools.count()
        self._questions: dict[int, _Question] = {}

    def function_for(self, owner: Call, number: int, is_async: bool) -> Callable[..., object]:
        def callback(*args: object, **keywords: object) -> object:
            call = current.get()
            is_in_coroutine = _is_in_coroutine()
            is_on_main_thread = threading.current_thread() is threading.main_thread()
            blocks = is_in_coroutine and is_on_main_thread and not is_async
            try:
                question = self._ask(number, [*args, keywords] if keywords else list(args), (call, owner), blocks)
                if is_async and is_in_coroutine:
                    return sys.modules["asyncio"].wrap_future(question)
                return question.result()
            except Aborted:
                if call and call.is_aborted and is_on_main_thread:
                    call.has_heard = True
                raise

        return callback

    def _ask(self, callback: int, args: list[object], calls: tuple[Call | None, ...], blocks: bool) -> _Question:
        if os.getpid() != self._process:
            raise RuntimeError("a callback can be called in the worker's own process, and not in one that it forked")
        body, kept = _native.pack(args, True)
        number = next(self._numbers) % (2**32 - 1) + 1
        question = self._questions[number] = _Question(callback, calls)
        # Only now, so that an abort either finds the question or is seen here.
        if any(call and call.is_aborted and not call.has_heard for call in calls):
            self._questions.pop(number, None)
            raise Aborted
        waiter = next(call.id for call in calls if call)
        header = {"callback": callback, "waiter": waiter, "blocks": blocks}
        self._channel.send(number, header, self._peer.encode(body, kept))
        return question

    def answered(self, notice: Header, body: Received) -> None:
        question = self._questions.pop(notice["id"], None)
        if question is None:
            return
        # It may have been aborted, or its coroutine cancelled.
        with contextlib.suppress(InvalidStateError):
            try:
                value = self._value_of(notice, body, question.callback)
            except Exception as exception:
                question.set_exception(exception)
            else:
                question.set_result(value)

    def abort(self, call: Call) -> None:
        for number, question in list(self._questions.items()):
            if call in question.calls:
                # Its answer may never come.
                self._questions.pop(number, None)
                with contextlib.suppress(InvalidStateError):
                    question.set_exception(Aborted())

    def _value_of(self, notice: Header, body: Received, callback: int) -> object:
        match notice["answer"]:
            case "value":
                return body.decode()[0]
            case "unavailable":
                return _Unavailable(notice["details"][0])
            case "ended":
                raise RuntimeError("this callback was for a call that has ended")
        name, message, stack = notice["details"]
        error: Any = exception_for((None, name, message, stack, None))
        error._thrown_by = callback, notice["id"]
        raise error
