import asyncio
import collections
import os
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


def spin(marker):
    try:
        with open(marker, "w") as file:
            file.write(str(os.getpid()))
        while True:
            pass
    finally:
        os.remove(marker)


async def later(value):
    await asyncio.sleep(0)
    return Pair(value, id(asyncio.get_running_loop()))
