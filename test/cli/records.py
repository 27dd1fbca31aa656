"""Annotations that `pmc serve` must carry faithfully."""

import enum
from dataclasses import InitVar, dataclass, field
from datetime import date, datetime
from pathlib import PurePosixPath
from typing import Annotated, Generic, Literal, TypeVar

import numpy as np
import pmc
import pydantic
from numpy.typing import NDArray
from typing_extensions import TypedDict

TAGS = pydantic.Field(default_factory=lambda: ["new"])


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


def top(k: int = pydantic.Field(5, gt=0, description="How many"), tags: list[str] = TAGS) -> tuple[int, list[str]]:
    return k, tags


class Mood(enum.Enum):
    POSITIVE = "pos"
    NEGATIVE = "neg"


class Rank(enum.IntEnum):
    LOW = 1
    HIGH = 2


@dataclass
class Vote:
    mood: Mood


class Review(pydantic.BaseModel):
    """What a customer said."""

    mood: Mood
    rank: Rank = Rank.LOW
    votes: list[Vote] = []
    only: Literal[Mood.NEGATIVE] | None = None


def review(review: Review, vote: Vote | None = None) -> tuple[Review, Vote | None, str]:
    return review, vote, review.mood.name


class Tally(pydantic.BaseModel):
    mood: Mood
    counts: dict[Rank, int]


def tally(tally: Tally) -> Tally:
    return tally


class Address(pydantic.BaseModel):
    zip: str = pydantic.Field(pattern=r"^[A-Z]{2}\d{3}$")
    site: pydantic.HttpUrl | None = None


class Person(pydantic.BaseModel):
    name: str = pydantic.Field(min_length=6, examples=["Ada Lovelace"])
    age: int = pydantic.Field(ge=18, le=150)
    share: float = pydantic.Field(gt=0, lt=1)
    addresses: list[Address] = pydantic.Field(min_length=2)
    friends: list["Person"] = []


def enrol(person: Person, scores: list[Annotated[int, pydantic.Field(ge=10)]]) -> int:
    return person.age


T = TypeVar("T")


@dataclass
class Box(Generic[T]):
    item: T
    spares: list[T] = field(default_factory=list)


@dataclass
class Ok(Generic[T]):
    value: T


@dataclass
class Labelled(Generic[T]):
    item: T


@dataclass
class Dated(Labelled[date]):
    pass


def boxes(day: Box[date], cat: Box[Cat], dated: Dated) -> tuple[Box[Colour], list[str]]:
    return Box(Colour.RED), [type(one).__name__ for one in (day.item, cat.spares[0] if cat.spares else 0, dated.item)]


def attempt(one: Ok[date] | Dog, other: Ok[int] | Dog) -> Ok[str] | Dog:
    return Ok(repr((one, other)))


@dataclass
class Scaled:
    size: float
    factor: InitVar[int]
    offset: InitVar[int] = 0
    count: int = pydantic.Field(1, gt=0)

    def __post_init__(self, factor, offset):
        self.size = self.size * factor + offset


def scaled(value: Scaled) -> Scaled:
    return value


def moment(when: datetime | date) -> tuple[str, datetime | date]:
    return type(when).__name__, when


class Doubling(TypedDict):
    number: Annotated[int, pydantic.AfterValidator(lambda number: 2 * number)]


class Holder(pydantic.BaseModel):
    inner: Doubling


def twice(bare: Doubling, held: Holder) -> list[int]:
    return [bare["number"], held.inner["number"]]
