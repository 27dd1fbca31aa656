"""The process that stands between pmc-bridge/pool and a Dask cluster. Dask does the scheduling and the retries."""

from __future__ import annotations

import ast
import functools
import os
import sys
import uuid
from collections.abc import Callable
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from pmc._imports import modules
from pmc._pool import tasks
from pmc._pool.channel import Channel, Header

_CONNECT_SECONDS = 10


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


def _imported_files(file: Path, root: Path) -> list[Path]:
    """Every file that an import statement of this one could mean, under `root` or beside it."""
    try:
        nodes = list(ast.walk(ast.parse(file.read_bytes())))
    except SyntaxError:
        return []  # the worker will report it
    found = [folder / "__init__.py" for folder in file.parents if folder.is_relative_to(root)]
    for node in nodes:
        if not isinstance(node, (ast.Import, ast.ImportFrom)):
            continue
        prefix = (node.module or "").split(".") if isinstance(node, ast.ImportFrom) else []
        level = getattr(node, "level", 0)
        for base in file.parents[level - 1 : level] if level else (root, file.parent):
            for alias in node.names:
                parts = [part for part in prefix + alias.name.split(".") if part]
                for stem in (base.joinpath(*parts[:count]) for count in range(1, len(parts) + 1)):
                    found += [stem.with_name(f"{stem.name}.py"), stem / "__init__.py"]
    return [path for path in found if path.is_relative_to(root) and path.is_file()]


@functools.cache
def _bundle(module: str, is_file: bool, folders: tuple[str, ...]) -> Header | None:
    """The sources of a local module and the local modules that it imports. None for an installed one."""
    if is_file:
        entry = Path(module, "__init__.py") if os.path.isdir(module) else Path(module)
        if not entry.is_file():
            raise ModuleNotFoundError(f"No such Python file: {module}")
        root, pending = Path(modules.root_and_name(str(entry))[0]), [entry]
    else:
        parts = module.split(".")
        spec = None if parts[0] in sys.stdlib_module_names else PathFinder.find_spec(parts[0], folders)
        # A package with no __init__.py has only a folder.
        location = spec and next(iter(spec.submodule_search_locations or ()), spec.origin)
        if not location:
            return None
        root = Path(location).parent
        deeper = [root.joinpath(*parts[:count]) for count in range(1, len(parts) + 1)]
        pending = [
            path for stem in deeper for path in (stem.with_suffix(".py"), stem / "__init__.py") if path.is_file()
        ]
        if not pending:
            return None
        entry = pending[0]
    sources: dict[str, bytes] = {}
    while pending:
        file = pending.pop()
        if (name := file.relative_to(root).as_posix()) not in sources:
            sources[name] = file.read_bytes()
            pending += _imported_files(file, root)
    return {"root": str(root), "entry": entry.relative_to(root).as_posix(), "sources": sources}


class _Gateway:
    def __init__(self, address: str) -> None:
        self._address = address
        self._channel = Channel()
        self._client: Any = None
        self._futures: dict[int, Any] = {}
        self._folders: tuple[str, ...] = (os.getcwd(),)
        # Sent with every task, so that a worker which joins later is set up too.
        self._setting: Header = {"pool": uuid.uuid4().hex, "bindings": [], "inits": []}

    def serve(self) -> None:
        for request, body in self._channel:
            self._folders = (*request.get("searchPath", ()), *self._folders)
            try:
                self._handle(request, body)
            except Exception as exception:
                self._channel.send(request["id"], tasks.failure(exception)[0])
        if self._client:
            self._client.close()

    def _connected(self) -> Any:
        if self._client is None or self._client.status != "running":
            try:
                from distributed import Client
            except ImportError as error:
                raise ImportError(f"pool({{ dask }}) needs `pip install dask[distributed]`: {error}") from None
            self._client = Client(self._address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
        return self._client

    def _handle(self, request: Header, body: bytes) -> None:
        for binding in request.get("bindings", []):
            self._setting["bindings"].append((binding, _bundle(binding[1], False, self._folders)))
        if future := self._futures.pop(request.get("cancel", 0), None):
            # Dask cannot stop a task that has begun.
            self._client.cancel([future])
            self._client.run(_remote("interrupt"), future.key, on_error="ignore")
        if "module" not in request:
            return
        request["bundle"] = _bundle(request["module"], request["isFile"], self._folders)
        if request.get("isInit"):
            self._setting["inits"].append(request)
            return self._channel.send(request["id"], {})
        import pickle

        key = f"pmc-{self._setting['pool']}-{request['id']}"
        # As bytes, so that Dask does not look for its own keys and tasks in the strings and tuples inside.
        task = pickle.dumps((key, self._setting, request, body))
        future = self._futures[request["id"]] = self._connected().submit(_remote("run"), task, key=key)
        future.add_done_callback(functools.partial(self._finish, request["id"]))

    def _finish(self, call: int, future: Any) -> None:
        try:
            header, body = future.result()
        except BaseException as exception:
            header, body, _ = tasks.failure(exception)
        if self._futures.pop(call, None) is not None:
            self._channel.send(call, header, body)


def main() -> None:
    _Gateway(sys.argv[1]).serve()
