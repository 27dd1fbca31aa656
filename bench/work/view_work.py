"""The Python side of the rows of views."""

import itertools
from dataclasses import dataclass

import pmc

LENGTH = 10_000


@pmc.register("bench.Point")
@dataclass
class Point:
    x: float
    y: float
    label: str


def _numbers():
    return pmc.PMC_M([i + 0.5 for i in range(LENGTH)])


def _points():
    return pmc.PMC_M([Point(i + 0.5, 0.5, f"p{i}") for i in range(LENGTH)])


def _is_half(number):
    return number % 1 == 0.5


def item():
    view, index = _numbers().as_("list"), itertools.cycle(range(LENGTH))
    return lambda: view[next(index)], _is_half


def by_key():
    keys = [f"key{i}" for i in range(LENGTH)]
    view, key = pmc.PMC_M(dict.fromkeys(keys, 0.5)).as_("dict"), itertools.cycle(keys)
    return lambda: view[next(key)], _is_half


def field():
    view = pmc.PMC_M(Point(0.5, 1.5, "p")).as_(Point)
    return lambda: view.x, _is_half


def item_field():
    view, index = _points().as_("list"), itertools.cycle(range(LENGTH))
    return lambda: view[next(index)].x, _is_half


def iterate(kind, through_view):
    container = _numbers() if kind == "numbers" else _points()
    view = container.as_("list")

    def run():
        count = 0
        for _ in view if through_view else container.value():
            count += 1
        return count

    return run, lambda count: count == LENGTH
