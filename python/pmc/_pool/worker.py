"""A worker process of pmc-bridge/pool. ts/pool/requests.ts describes what it is sent."""

from __future__ import annotations

import functools
import os

from pmc import _native
from pmc._bridge.errors import Aborted
from pmc._imports import modules
from pmc._pool import tasks
from pmc._pool.calls import END, Call, current, run_user_code
from pmc._pool.channel import Channel, Header
from pmc._pool.peer import Peer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from queue import SimpleQueue
    from typing import Any

    from pmc._pool.callbacks import Callbacks
    from pmc._pool.coroutines import Coroutines
    from pmc._pool.residents import Residents

# The id of one that Node did not make, and is not told of.
_OWN_CALL = -1


class _Worker:
    """The main thread runs all of the program's code.

    It also reads the pipe, which is quickest, until the first coroutine, callback or resident. Those need Node to be
    heard while code runs, so from then on a thread listens.
    """

    def __init__(self) -> None:
        self._channel = Channel()
        self._peer = Peer(lambda notice: self._channel.send(0, {"memory": True}, notice))
        self._reports_size = False
        self._calls: dict[int, Call] = {}
        self._blocking: Call | None = None
        # None at the end of the pipe.
        self._inbox: SimpleQueue[Call | None] | None = None
        self._loop: Coroutines | None = None

    def serve(self) -> None:
        frames = iter(self._channel)
        if not ((first := next(frames, None)) and self._start(first[0])):
            # Until Node has read why, or it might see the exit first.
            for _ in frames:
                pass
            return
        for request, body in frames:
            if "module" in request and "callbacks" not in request:
                self._run_alone(request, body)
            elif call := self._receive(request, body):
                self._run(call)
            if self._inbox:
                return self._serve_inbox(self._inbox)

    def _start(self, settings: Header) -> bool:
        try:
            tasks.set_up(settings)
            for init in settings["inits"]:
                tasks.settled(tasks.evaluate(init, tuple, tasks.import_here))
        except BaseException as exception:
            self._channel.send(0, tasks.failure(exception)[0])
            return False
        self._reports_size = settings["reportsSize"]
        self._channel.report_ready()
        return True

    def _receive(self, request: Header, body: bytes) -> Call | None:
        """On whichever thread reads. Gives what is for the main thread."""
        if "memory" in request:
            self._peer.acknowledged(body)
        elif "answer" in request:
            self._callbacks.answered(request, self._peer.receive(body))
        elif "cancel" in request:
            if call := self._calls.get(request["cancel"]):
                self._interrupts.stop(call, functools.partial(self._cancel, call))
        else:
            call = Call(request, self._peer.receive(body))
            if call.id:
                self._calls[call.id] = call
            return call
        return None

    def _cancel(self, call: Call) -> None:
        if self._loop:
            self._loop.cancel(call)
        if "_callbacks" in vars(self):
            self._callbacks.abort(call)

    def _listen(self) -> None:
        if self._inbox:
            return
        import queue
        import threading

        from pmc._pool.interrupts import Interrupts

        self._interrupts = Interrupts(lambda: self._blocking)
        inbox = self._inbox = queue.SimpleQueue()

        def post(call: Call | None) -> None:
            inbox.put(call)
            if self._loop:
                self._loop.wake()

        def listen() -> None:
            try:
                for request, body in self._channel:
                    if call := self._receive(request, body):
                        post(call)
            finally:
                post(None)

        threading.Thread(target=listen, name="pmc-listener", daemon=True).start()

    def _serve_inbox(self, inbox: SimpleQueue[Call | None]) -> None:
        while True:
            # At least once, so that a stream of plain calls does not starve the coroutines.
            while self._loop:
                self._loop.serve(just_once=not inbox.empty())
                if not inbox.empty():
                    break
            if (call := inbox.get()) is None:
                return self._close_generators()
            self._run(call)

    def _close_generators(self) -> None:
        for number in list(self._residents.generators):
            call = self._calls[_OWN_CALL] = Call({"id": _OWN_CALL, "free": number, "isAborted": False})
            self._run(call)
            while self._loop and not call.is_over:
                self._loop.serve(just_once=False)

    def _coroutines(self) -> Coroutines:
        if not self._loop:
            from pmc._pool.coroutines import Coroutines

            self._loop = Coroutines(self._reply_to, self._finish, self._tell_awaiting)
            self._listen()
        return self._loop

    @functools.cached_property
    def _residents(self) -> Residents:
        from pmc._pool.residents import Residents

        return Residents(lambda: self._coroutines().open_lane())

    @functools.cached_property
    def _callbacks(self) -> Callbacks:
        from pmc._pool.callbacks import Callbacks

        return Callbacks(self._channel, self._peer)

    def _run_alone(self, request: Header, body: bytes) -> None:
        """The usual call, with none of the bookkeeping: an abort kills this process, and nothing else is in it."""
        received: Any = self._peer.receive(body)
        try:
            result = tasks.evaluate(request, received.decode, tasks.import_here)
            if tasks.is_coroutine(result):
                call = self._calls[request["id"]] = Call(request)
                return self._coroutines().start(call, result)
            header, body, kept = tasks.packed(result, True)
            body = self._peer.encode(body, kept)
        except BaseException as exception:
            header, body, _ = tasks.failure(exception)
        result = received = kept = None
        self._send(request["id"], header, body)

    def _run(self, call: Call) -> None:
        if not call.id:
            return tasks.set_up(call.request)
        self._blocking = call
        current.set(call)
        try:
            result = self._begin(call)
            if tasks.is_coroutine(result):
                return self._coroutines().start(call, result)
            reply = self._reply_to(call, result)
        except BaseException as exception:
            reply = tasks.failure(exception)
        finally:
            current.set(None)
            self._blocking = result = call.body = None
        self._finish(call, reply)

    def _begin(self, call: Call) -> object:
        request = call.request
        if "free" in request:
            return self._residents.free(call)
        if call.is_aborted:
            raise Aborted
        if "path" in request:
            return self._call(call)
        if "step" in request:
            return self._residents.step(call)
        import inspect

        target = self._target_of(request["probe"])
        return inspect.iscoroutinefunction(target) or inspect.iscoroutinefunction(inspect.unwrap(target))

    def _target_of(self, request: Header) -> Any:
        if "resident" in request:
            return functools.reduce(getattr, request["path"], self._residents.objects[request["resident"]])
        return tasks.target_of(request, tasks.import_here)

    def _call(self, call: Call) -> object:
        request = call.request
        if "callbacks" in request:
            self._listen()
        # The module comes first, as it registers the types of the arguments.
        target = self._target_of(request)
        if not request["calls"]:
            return target
        args = list(call.body.decode())
        keywords = args.pop() if request["hasKeywords"] else {}
        for place, number, is_async in request.get("callbacks", ()):
            function = self._callbacks.function_for(call, number, is_async)
            (keywords if isinstance(place, str) else args)[place] = function
        return run_user_code(target, *args, **keywords)

    def _reply_to(self, call: Call, result: object) -> tasks.Reply:
        if result is END:
            return {"isEnd": True}, b"", None
        if "keep" in call.request:
            self._residents.keep(call, result)
            result = None
        header, body, kept = tasks.packed(result, True)
        return header, self._peer.encode(body, kept), None

    def _tell_awaiting(self, call: Call) -> None:
        if call.id != _OWN_CALL:
            self._channel.send(call.id, {"awaiting": True})

    def _finish(self, call: Call, reply: tasks.Reply) -> None:
        """Once the arguments and the result have been dropped."""
        call.is_over = True
        del self._calls[call.id]
        if call.id == _OWN_CALL:
            return self._loop.wake() if self._loop else None
        if call.is_aborted:
            from pmc._pool import subprocesses

            subprocesses.end(call.processes)
        self._send(call.id, reply[0], reply[1])

    def _send(self, call: int, header: Header, body: bytes) -> None:
        if self._reports_size:
            header["size"] = _native.resident_memory()
        self._peer.flush(self._channel.put_before_next)
        self._channel.send(call, header, body)


def main() -> None:
    worker = _Worker()
    _native.keep_arenas()
    modules.add_to_path([os.getcwd()], last=True)
    worker.serve()
