"""The process that stands between pmc-bridge/pool and a Dask cluster. Dask does the scheduling and the retries."""

from __future__ import annotations

import asyncio
import concurrent.futures
import contextlib
import functools
import os
import pickle
import sys
import uuid
from collections.abc import Callable, Coroutine
from pathlib import Path
from typing import Any

from pmc._pool import tasks
from pmc._pool.channel import Channel, Header
from pmc._pool.dask_sources import bundle_of

_CONNECT_SECONDS = 10
_CENSUS_SECONDS = 2
_POLL_SECONDS = 0.2
# How long closing waits for aborts to reach their workers.
_CLOSING_SECONDS = 2


def _remote(function: str) -> Callable[..., Any]:
    """A closure, which Dask sends by value, so that the scheduler needs no pmc."""
    package_folder = str(Path(__file__).parents[2])

    def pmc_call(*args: object) -> object:
        import importlib
        import sys

        # For a worker on this machine, where Node's copy will do.
        if package_folder not in sys.path:
            sys.path.append(package_folder)
        try:
            module = importlib.import_module("pmc._pool.dask_task")
        except ImportError as error:
            raise ImportError(f"this Dask worker needs the Python package pmc-bridge[dask]: {error}") from None
        return getattr(module, function)(*args)

    return pmc_call


class _Gateway:
    """The main thread never waits for a worker, which may be in a long call that holds the GIL."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._channel = Channel()
        self._client: Any = None
        self._futures: dict[int, Any] = {}
        self._aborts: set[concurrent.futures.Future[None]] = set()
        self._folders: tuple[str, ...] = (os.getcwd(),)
        # Sent with every task, so that a worker which joins later is set up too.
        self._setting: Header = {"pool": uuid.uuid4().hex, "bindings": [], "inits": []}

    def serve(self) -> None:
        for request, body in self._channel:
            try:
                self._handle(request, body)
            except Exception as exception:
                self._channel.send(request["id"], tasks.failure(exception)[0])
        concurrent.futures.wait(self._aborts.copy(), _CLOSING_SECONDS)
        if self._client:
            self._client.close()

    def _connected(self) -> Any:
        if self._client is None or self._client.status != "running":
            try:
                from distributed import Client
            except ImportError as error:
                raise ImportError(f"pool({{ dask }}) needs `pip install dask[distributed]`: {error}") from None
            self._client = Client(self._address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
            self._in_background(self._keep_census(self._client))
        return self._client

    def _in_background(self, work: Coroutine[Any, Any, None]) -> concurrent.futures.Future[None]:
        """On the client's own loop, where its methods return coroutines."""
        return asyncio.run_coroutine_threadsafe(work, self._client.loop.asyncio_loop)

    def _handle(self, request: Header, body: bytes) -> None:
        self._folders = (*request.get("searchPath", ()), *self._folders)
        for binding in request.get("bindings", []):
            self._setting["bindings"].append((binding, bundle_of(binding[1], False, self._folders)))
        if "inits" in request:
            self._setting["inits"] = [self._with_sources(init) for init in request["inits"]]
            self._connected()
            self._channel.report_ready()
        elif "prepare" in request:
            self._in_background(self._prepare(self._connected(), request["id"]))
        elif "module" in request:
            self._submit(self._with_sources(request), body)
        elif future := self._futures.pop(request.get("cancel", 0), None):
            self._aborts.add(abort := self._in_background(self._abort(self._client, future)))
            abort.add_done_callback(self._aborts.discard)

    def _with_sources(self, request: Header) -> Header:
        return {**request, "bundle": bundle_of(request["module"], request["isFile"], self._folders)}

    def _submit(self, request: Header, body: bytes) -> None:
        key = f"pmc-{self._setting['pool']}-{request['id']}"
        # As bytes, so that Dask does not look for its own keys and tasks in the strings and tuples inside.
        task = pickle.dumps((key, self._setting, request, body))
        future = self._futures[request["id"]] = self._connected().submit(_remote("run"), task, key=key)
        future.add_done_callback(functools.partial(self._finish, request["id"]))

    def _finish(self, call: int, future: Any) -> None:
        if call not in self._futures:
            return
        try:
            header, body = future.result()
        except BaseException as exception:
            header, body, _ = tasks.failure(exception)
        if self._futures.pop(call, None) is not None:
            self._channel.send(call, header, body)

    async def _count_workers(self, client: Any) -> list[str]:
        workers = list(await client.nthreads())
        self._channel.send(0, {"cluster": len(workers)})
        return workers

    async def _keep_census(self, client: Any) -> None:
        while client.status == "running":
            with contextlib.suppress(OSError):
                await self._count_workers(client)
            await asyncio.sleep(_CENSUS_SECONDS)

    async def _prepare(self, client: Any, call: int) -> None:
        try:
            await client.wait_for_workers(1)
            setting = pickle.dumps(self._setting)
            futures = {
                worker: client.submit(_remote("prepare"), setting, workers=[worker], pure=False)
                for worker in await client.nthreads()
            }
            # The task of a worker that has left would wait for ever.
            while any(not futures[worker].done() for worker in await self._count_workers(client) if worker in futures):
                await asyncio.sleep(_POLL_SECONDS)
            replies = await client.gather([future for future in futures.values() if future.done()])
            header, body = next((reply for reply in replies if "error" in reply[0]), tasks.packed(None, False)[:2])
        except Exception as exception:
            header, body, _ = tasks.failure(exception)
        self._channel.send(call, header, body)

    async def _abort(self, client: Any, future: Any) -> None:
        """Dask cannot stop a task that has begun, and would send others to wait behind one that was cancelled."""
        interrupted: list[str] = []
        try:
            while not future.done():
                holders = [worker for worker, keys in (await client.processing()).items() if future.key in keys]
                if not holders:
                    break
                # They differ if a worker has died, and Dask has given the task to another.
                if holders != interrupted:
                    found = await client.run(_remote("interrupt"), future.key, workers=holders, on_error="ignore")
                    if not any(found.values()):
                        break
                    interrupted = holders
                await asyncio.sleep(_POLL_SECONDS)
        finally:
            has_ended = future.done()
            await client.cancel([future])
        if not has_ended:  # It may have been given to a worker just now.
            await client.run(_remote("interrupt"), future.key, on_error="ignore")


def main() -> None:
    _Gateway(sys.argv[1]).serve()
