"""Annotations that `pmc serve` must carry faithfully."""

import enum
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Annotated, Literal

import numpy as np
import pmc
import pydantic
from numpy.typing import NDArray


class Colour(enum.StrEnum):
    RED = "red"


@dataclass(frozen=True)
class Cat:
    name: str


@dataclass(frozen=True)
class Dog:
    name: str


@dataclass
class Shape:
    label: str = "none"


@dataclass
class Square(Shape):
    side: float = 1
    area: float = field(init=False)

    def __post_init__(self):
        self.area = self.side**2


class Account(pydantic.BaseModel):
    page_size: int = pydantic.Field(10, alias="pageSize")
    password: str = pydantic.Field(exclude=True)


class Administrator(Account):
    key: str = "private"


class Money:
    def __init__(self, cents):
        self.cents = cents


pmc.register("Money", Money, encode=lambda money: money.cents, decode=Money)


def swap(pet: Cat | Dog) -> Cat | Dog:
    return Dog(pet.name) if isinstance(pet, Cat) else Cat(pet.name)


def count(pets: set[Cat]) -> dict[Cat, int]:
    return {pet: len(pet.name) for pet in pets}


def same(shape: Shape) -> Shape:
    return shape


def promote(account: Account) -> Account:
    return Administrator(pageSize=account.page_size + len(account.password), password="secret")


def side() -> Literal["left", "right"]:
    return "left"


def positive(number: Annotated[int, pydantic.Field(gt=0)]) -> int:
    return number


def tip(money: Money, path: PurePosixPath) -> tuple[Money, PurePosixPath, str]:
    return Money(money.cents + 1), path / "tip", Colour.RED


def doubled(array: NDArray[np.int64]) -> list[list[int]]:
    return array * 2


class Loose(pydantic.BaseModel, extra="allow"):
    size: int


class Painted(pydantic.BaseModel, use_enum_values=True):
    colour: Colour
    cents: int

    @pydantic.field_serializer("cents")
    def as_text(self, cents):
        return f"{cents} c"


def models(loose: Loose, painted: Painted) -> tuple[Loose, Painted]:
    return loose, painted


def either(one: int | list[int], other: int | list[int]) -> list[int] | list[Colour]:
    return [Colour.RED]
