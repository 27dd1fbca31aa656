"""Forecasts for a chain of shops."""

# ruff: noqa: B006, B008

import enum
import uuid
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, Field


class Unit(enum.Enum):
    DAYS = "d"
    WEEKS = "w"


@dataclass(frozen=True)
class Window:
    length: int = 7
    unit: Unit = Unit.DAYS


@dataclass
class Shelf:
    code: uuid.UUID
    below: "list[Shelf]" = field(default_factory=list)


class Sale(BaseModel):
    """One line of a receipt."""

    product: str = Field(min_length=3, examples=["green tea"])
    units: int = Field(gt=0, le=100, multiple_of=5)
    price: Decimal = Field(ge=2)
    at: datetime
    unit: Unit = Unit.WEEKS
    tags: set[str] = Field(default_factory=set)


def forecast(
    sales: list[Sale],
    horizon: int = Field(14, gt=0, description="The number of days to look ahead."),
    window: Window = Window(28),
    method: Literal["mean", "median"] = "mean",
    smoothing: Annotated[float, Field(ge=0, le=1)] = 0.5,
    seasonal: bool = True,
    note: str | None = None,
) -> list[float]:
    """Units per day, from past sales.

    The window slides over the most recent of them.
    """
    return [sales[0].units * smoothing] * min(horizon, 3)


def tune(
    weights: dict[str, float] = {"price": 0.5},
    lags: list[int] = [1, 7],
    span: tuple[int, str] = (1, "a"),
    since: date = date(2024, 1, 1),
    until: datetime | date | None = None,
    step: timedelta = timedelta(days=1),
    budget: Decimal = Decimal("9.50"),
    limit: float = float("inf"),
    seed: int = 2**60,
    unit: Unit = Unit.DAYS,
    order: Literal[1, -1] = 1,
    key: int | str = "id",
    salt: bytes = b"ab",
    marker: object = object(),
) -> str:
    """Sets the model's parameters."""
    return "tuned"


def stock(shelf: Shelf, counts: np.ndarray, by_unit: dict[Unit, set[int]]) -> Shelf:
    """Records what is on a shelf."""
    return shelf


def scan(image: bytes) -> int:
    """The size of a photograph of a receipt."""
    return len(image)


def weeks(count: int = 3) -> Iterator[Window]:
    """The coming weeks, one at a time."""
    for index in range(count):
        yield Window(index, Unit.WEEKS)
