"""The subprocesses of one call, for when it is aborted and its process lives on."""

from __future__ import annotations

import contextlib
import functools
import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

from pmc._pool.calls import current

# On Windows any signal kills.
_KILL = getattr(signal, "SIGKILL", signal.SIGTERM)
_start = subprocess.Popen.__init__


@functools.cache
def track() -> None:
    """asyncio's subprocesses are made by Popen too. No audit event gives a process's id."""

    @functools.wraps(_start)
    def start(self: Any, *args: Any, **keywords: Any) -> None:
        _start(self, *args, **keywords)
        if call := current.get():
            call.processes[:] = [*(process for process in call.processes if process.returncode is None), self]

    subprocess.Popen.__init__ = start  # type: ignore[method-assign]


def _parents() -> Iterator[tuple[int, int]]:
    """Each process with its parent."""
    if sys.platform == "win32":
        from pmc._pool import windows_processes

        yield from windows_processes.parents()
        return
    if sys.platform != "linux":
        listing = subprocess.run(["/bin/ps", "-A", "-o", "pid=", "-o", "ppid="], capture_output=True, check=False)
        numbers = map(int, listing.stdout.split())
        yield from zip(numbers, numbers, strict=False)
        return
    for name in filter(str.isdigit, os.listdir("/proc")):
        with contextlib.suppress(OSError, IndexError), open(f"/proc/{name}/stat", "rb") as file:
            yield int(name), int(file.read().rpartition(b")")[2].split()[1])


def _with_descendants(started: list[int]) -> list[int]:
    children: dict[int, list[int]] = {}
    for process, parent in _parents():
        children.setdefault(parent, []).append(process)
    # An id that is no longer a child's may be anyone's.
    found = [process for process in children.get(os.getpid(), ()) if process in started]
    for process in found:
        found += children.pop(process, ())
    return found


@contextlib.contextmanager
def ending(processes: list[Any]) -> Iterator[None]:
    """Finds them before the block, in which one may end and orphan its children, and kills them after it."""
    found = [process.pid for process in processes if process.returncode is None]
    if found:
        with contextlib.suppress(OSError):
            found = _with_descendants(found)
    try:
        yield
    finally:
        for process in found:
            with contextlib.suppress(OSError):
                os.kill(process, _KILL)


def end(processes: list[Any]) -> None:
    with ending(processes):
        pass
