"""A model, with */ in its docstring."""

from __future__ import annotations

import asyncio
import enum
import os
import time
from collections.abc import AsyncIterator, Callable, Iterator
from dataclasses import dataclass, field
from datetime import date
from os.path import join  # noqa: F401
from typing import Literal, NamedTuple, NotRequired, TypedDict, overload

import numpy as np
from numpy.typing import NDArray

LIMIT = 3


class Colour(enum.Enum):
    RED = 1
    BLUE = 2


@dataclass
class Tree:
    label: str
    colour: Colour = Colour.RED
    children: list[Tree] = field(default_factory=list)

    def size(self) -> float:
        return 1 + sum(child.size() for child in self.children)


class Span(NamedTuple):
    low: float
    high: float


class Options(TypedDict):
    name: str
    retries: NotRequired[int]


def add(a: int, b: int = 1) -> int:
    """Adds <b>two</b> integers."""
    return a + b


def scale(
    samples: NDArray[np.float32], *, factor: float, mode: Literal["fast", "exact"] = "fast"
) -> NDArray[np.float32]:
    return samples * factor


def graft(tree: Tree, on: date | None = None) -> Tree:
    return Tree(str(on), Colour.BLUE, [tree])


def span(values: list[float], options: Options | None = None) -> Span:
    return Span(min(values), max(values))


def page(limit: int | None = 10, order: Literal[1, -1] = 1) -> str:
    return f"{limit} {order}"


def count(n: int) -> Iterator[int]:
    yield from range(n)


async def fetch(key: str) -> dict[str, float]:
    await asyncio.sleep(0)
    return {key: float("nan")}


async def ticks() -> AsyncIterator[str]:
    yield "tick"


def fail(reason: str) -> None:
    raise RuntimeError(reason)


def spin(marker: str) -> None:
    with open(marker, "w") as file:
        file.write(str(os.getpid()))
    try:
        while True:
            time.sleep(0.01)
    finally:
        os.remove(marker)


@overload
def twice(value: str) -> str: ...
@overload
def twice(value: float) -> float: ...
def twice(value):
    return value * 2


def apply(function: Callable[[float], str], default, unknown: NoSuchType = None):  # noqa: F821
    return function(default)


def _private(x: int) -> int:
    return x
