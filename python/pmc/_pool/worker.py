"""A worker process of pmc-bridge/pool."""

from __future__ import annotations

import functools
import os

from pmc import _native
from pmc._imports import modules
from pmc._pool import tasks
from pmc._pool.channel import Channel


def main() -> None:
    channel = Channel()
    _native.keep_arenas()
    modules.add_to_path([os.getcwd()], last=True)
    init_failure: tasks.Reply | None = None
    # It owns the shared memory that it names, until Node has opened that.
    reply: tasks.Reply | None = None
    for request, body in channel:
        if "hasRead" in request or "module" in request:
            reply = None
        if "module" not in request:
            tasks.set_up(request)
            if "forget" in request:
                _native.forget_segment(request["forget"])
            continue
        compute = functools.partial(tasks.evaluate, request, body, tasks.import_here)
        if request.get("isInit"):
            try:
                compute()
            except BaseException as exception:
                init_failure = init_failure or tasks.failure(exception)
            channel.send(request["id"], {})
            continue
        reply = init_failure or tasks.answer(compute, True)
        channel.send(request["id"], reply[0], reply[1])
