"""A worker process of pmc-bridge/pool."""

from __future__ import annotations

import functools
import os

from pmc import _modules, _native, _tasks
from pmc._channel import Channel


def main() -> None:
    channel = Channel()
    _modules.add_to_path([os.getcwd()], last=True)
    init_failure: _tasks.Reply | None = None
    for request, body in channel:
        # Any message shows that Node has read the last reply.
        reply: _tasks.Reply | None = None
        if "module" not in request:
            _tasks.set_up(request)
            if "forget" in request:
                _native.forget_segment(request["forget"])
            continue
        compute = functools.partial(_tasks.evaluate, request, body, _tasks.import_here)
        if request.get("isInit"):
            try:
                compute()
            except BaseException as exception:
                init_failure = init_failure or _tasks.failure(exception)
            channel.send(request["id"], {})
            continue
        reply = init_failure or _tasks.answer(compute, True)
        channel.send(request["id"], reply[0], reply[1])
