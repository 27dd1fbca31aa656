import math
from dataclasses import dataclass

import pmc


@pmc.register("Point")
@dataclass(frozen=True)
class Point:
    x: float
    y: float


@pmc.register("Circle")
@dataclass
class Circle:
    center: Point
    radius: float


def enclosing(points: set[Point]) -> Circle:
    """A circle round the points, centred on their mean."""
    center = Point(sum(p.x for p in points) / len(points), sum(p.y for p in points) / len(points))
    return Circle(center, max(math.dist((p.x, p.y), (center.x, center.y)) for p in points))
