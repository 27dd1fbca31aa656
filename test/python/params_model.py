"""test/params/model.mjs declares the same types and parameters. As a program, it writes its arguments back."""

import enum
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated, Any

import numpy as np
import pmc


@dataclass
class Spot:
    x: float
    y: float


class Shape: ...


@dataclass
class Disc(Shape):
    center: Spot
    radius: float


@dataclass
class Stroke(Shape):
    start: Spot
    end: Spot


@dataclass
class Collage(Shape):
    parts: list[Shape]


@dataclass
class Mount(Shape):
    inner: Shape


class Series: ...


@dataclass
class Levels(Series):
    values: list[float]


@dataclass
class Tallies(Series):
    values: list[int]


@dataclass
class Gauge:
    kelvin: float


class Tint(enum.Enum):
    RED = 1
    GREEN = 2


@dataclass
class Settings:
    label: str | None = "unset"
    count: Annotated[int, "int32"] | None = None
    big: int | None = None
    gain: float | None = None
    verbose: bool | None = None
    colour: Tint | None = None
    tags: list[str] | None = None
    pair: tuple[int, str] | None = None
    ids: set[int] | None = None
    taps: Annotated[np.ndarray, "float32[]"] | None = None
    day: date | None = None
    price: Decimal | None = None
    key: int | str | None = None
    extra: Any = None
    shape: Shape | None = None
    layers: dict[str, Shape] | None = None
    series: Series | None = None
    reading: Gauge | None = None


def declare():
    for cls in (Spot, Disc, Stroke, Collage, Mount, Levels, Tallies, Tint):
        pmc.register(cls)
    pmc.register(Gauge, version=2, migrate=lambda old, version: {"kelvin": old["celsius"] + 273})
    return pmc.params(Settings)


def changed(settings):
    return {name: value for name, value in vars(settings).items() if value is not getattr(Settings, name)}


if __name__ == "__main__":
    cli = declare()
    print(cli.to_text(changed(cli.parse())), end="")
