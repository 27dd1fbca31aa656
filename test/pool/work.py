import asyncio
import collections
import contextlib
import os
import subprocess
import sys
import time
from dataclasses import dataclass

import pmc
from work_helper import FACTOR

state = []
Pair = collections.namedtuple("Pair", "left right")


@pmc.register("p.Point")
@dataclass(frozen=True)
class Point:
    x: float


def prepare():
    state.append("prepared")


def echo(value):
    return value


def describe(*args, **kwargs):
    return repr((args, kwargs))


def scale(array, factor=FACTOR):
    array *= factor
    return array


def slow_square(x):
    time.sleep(0.02)
    return x * x


def fail():
    raise KeyError("k")


def crash():
    os.abort()


@contextlib.contextmanager
def marked(marker):
    try:
        with open(marker, "w") as file:
            file.write(str(os.getpid()))
        yield
    finally:
        os.remove(marker)


def spin(marker):
    with marked(marker):
        while True:
            time.monotonic()


async def wait_for_ever(marker):
    await asyncio.sleep(0.01)
    with marked(marker):
        await asyncio.Event().wait()


def hold_the_gil(marker):
    """Until something opens the pipe."""
    import ctypes

    os.mkfifo(f"{marker}.fifo")
    try:
        with marked(marker):
            ctypes.PyDLL(None).open(f"{marker}.fifo".encode(), os.O_RDONLY)
    finally:
        os.remove(f"{marker}.fifo")


def family(marker):
    """A command whose own child writes its id, and outlives SIGTERM."""
    child = "import os, signal, sys, time; signal.signal(signal.SIGTERM, signal.SIG_IGN); "
    child += "print(os.getpid(), file=open(sys.argv[1], 'w'), flush=True); time.sleep(300)"
    parent = "import subprocess, sys; subprocess.run(sys.argv[1:])"
    return [sys.executable, "-c", parent, sys.executable, "-c", child, marker]


def run_subprocess(marker):
    subprocess.run(family(marker), check=True)


async def await_subprocess(marker):
    await (await asyncio.create_subprocess_exec(*family(marker))).wait()


async def later(value):
    await asyncio.sleep(0)
    return Pair(value, id(asyncio.get_running_loop()))
