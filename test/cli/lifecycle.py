"""Functions that show when `pmc serve` starts, stops and closes them. Each leaves files in the folder it is given."""

import asyncio
import contextvars
import os
import sqlite3
import sys
import threading
import time
from collections.abc import AsyncIterator, Iterator
from pathlib import Path

import pmc

while os.path.exists(os.environ.get("HOLD_LOADING", "")):
    time.sleep(0.01)

LOADED_ON = threading.get_ident()
user = contextvars.ContextVar("user", default="nobody")


class Gone(pmc.HttpError):
    def __init__(self):
        super().__init__(410, "it has gone", {"X-Since": 2020})


def find(key: int) -> str:
    raise Gone if key == 0 else pmc.HttpError(404, f"no such id: {key}")


def fail() -> None:
    raise RuntimeError("the password is swordfish")


def health() -> str:
    return "mine"


def pid() -> int:
    return os.getpid()


def size(data: bytes, label: str = "none") -> tuple[str, int, str]:
    return type(data).__name__, len(data), label


def transfer(folder: Path, fails: bool = False) -> str:
    (folder / "debited").touch()
    while not (folder / "go").exists():
        time.sleep(0.005)
    (folder / "credited").touch()
    if fails:
        raise RuntimeError("too late to tell")
    return "done"


async def blocking(folder: Path) -> None:
    transfer(folder)
    await wait(folder)


async def blocking_items(folder: Path) -> AsyncIterator[None]:
    yield await blocking(folder)


async def tidy(folder: Path) -> AsyncIterator[str]:
    try:
        while True:
            yield "x" * 2**20
    finally:
        await asyncio.sleep(0.05)
        (folder / "closed").touch()


async def launch(folder: Path) -> None:
    child = await asyncio.create_subprocess_exec(sys.executable, "-c", "import time; time.sleep(100)")
    (folder / str(child.pid)).touch()
    await child.wait()


def complain(text: str, status: int = 0) -> None:
    raise pmc.HttpError(status, text) if status else ValueError(text)


def spin(folder: Path) -> None:
    (folder / "started").touch()
    while True:
        time.sleep(0.005)


async def wait(folder: Path) -> None:
    (folder / "started").touch()
    try:
        await asyncio.Event().wait()
    finally:
        (folder / "closed").touch()


def endless(folder: Path, width: int = 1) -> Iterator[str]:
    try:
        with open(folder / "made", "ab", buffering=0) as made:
            while True:
                made.write(b".")
                yield "x" * width
    finally:
        (folder / "closed").touch()


async def quiet(folder: Path) -> AsyncIterator[int]:
    try:
        yield 1
        await asyncio.Event().wait()
    finally:
        (folder / "closed").touch()


def rows(count: int, status: int = 0):
    connection = sqlite3.connect(":memory:")
    user.set(f"reader of {count}")
    for index in range(count):
        time.sleep(0.002)
        yield connection.execute("select ?", (index,)).fetchone()[0], user.get()
    if status:
        raise pmc.HttpError(status, "no more")


def visit(name: str) -> tuple[bool, str]:
    before = user.get()
    user.set(name)
    time.sleep(0.01)
    return threading.get_ident() == LOADED_ON, before
