"""A worker process of pmc-bridge/pool."""

from __future__ import annotations

import functools
import os

from pmc import _native
from pmc._imports import modules
from pmc._pool import tasks
from pmc._pool.channel import Channel
from pmc._pool.peer import Peer


def main() -> None:
    channel = Channel()
    _native.keep_arenas()
    modules.add_to_path([os.getcwd()], last=True)
    init_failure: tasks.Reply | None = None
    peer = Peer(lambda notice: channel.send(0, {"memory": True}, notice))
    for request, body in channel:
        if "memory" in request:
            peer.acknowledged(body)
            continue
        if "module" not in request:
            tasks.set_up(request)
            continue
        compute = functools.partial(tasks.evaluate, request, peer.receive(body), tasks.import_here)
        if request.get("isInit"):
            try:
                compute()
            except BaseException as exception:
                init_failure = init_failure or tasks.failure(exception)
            channel.send(request["id"], {})
            continue
        header, result, kept = init_failure or tasks.answer(compute, True)
        result = peer.encode(result, kept)
        del compute, kept
        peer.flush()
        channel.send(request["id"], header, result)
