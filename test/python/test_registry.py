"""Registered types and value classes in plain Python, through every stored format."""

import datetime as dt
import enum
import typing
from dataclasses import dataclass, field
from decimal import Decimal

import pmc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

every_format = pytest.mark.parametrize("format", ["BINARY", "TEXT", "XML"])


def round_trip(value, format):
    return pmc.deserialize(pmc.serialize(value, format), format)


@pmc.register("reg.Cell")
class Cell(typing.NamedTuple):
    row: int
    column: int = 0


@pmc.register("reg.Access")
class Access(enum.Flag):
    READ = 1
    WRITE = 2


@pmc.register("reg.Bits")
class Bits(enum.IntFlag):
    LOW = 1


@pmc.register("reg.Level")
class Level(enum.IntEnum):
    LOW = 1
    HIGH = 2


@pmc.register("reg.Part")
@dataclass(frozen=True, slots=True, kw_only=True)
class Part:
    weight: float
    level: Level = Level.LOW


@pmc.register("reg.Bolt")
@dataclass(frozen=True, slots=True, kw_only=True)
class Bolt(Part):
    size: typing.Annotated[int, "uint8"]


@pmc.register("reg.Kit")
@dataclass
class Kit:
    parts: list[Part]
    parent: "Kit | None" = None
    count: int = field(init=False, default=0)


class Price:
    def __init__(self, cents):
        self._cents = cents


pmc.register("reg.Price", Price, encode=lambda price: price._cents, decode=Price)


@every_format
@pytest.mark.parametrize(
    "value",
    [
        {Cell(1, 2): {Cell(3)}},
        [Access.READ | Access.WRITE, Access(0), Level.HIGH, Bits(8), Bits(9)],
        Kit([Part(weight=1.5), Bolt(weight=2.0, size=8, level=Level.HIGH)]),
        [range(0, 10**30, 7), slice(None, "a", 2), Decimal("-0.00"), Decimal("1E+3"), dt.timedelta.min],
    ],
)
def test_keeps_each_class(value, format):
    assert repr(round_trip(value, format)) == repr(value)


offsets = st.none() | st.integers(-86399, 86399).map(lambda seconds: dt.timezone(dt.timedelta(seconds=seconds)))


@every_format
@settings(derandomize=True, deadline=None, max_examples=200)
@given(
    st.datetimes(timezones=offsets)
    | st.times(timezones=offsets)
    | st.dates()
    | st.timedeltas()
    | st.decimals()
    | st.fractions()
    | st.uuids()
)
def test_value_classes_are_exact(format, value):
    back = round_trip(value, format)
    assert (type(back), str(back)) == (type(value), str(value))


@every_format
def test_keeps_cycles_sharing_and_fields_outside_the_constructor(format):
    part, price = Part(weight=1), Price(5)
    kit = Kit([part, part])
    kit.parent, kit.count = kit, 2
    back, first, second = round_trip([kit, price, price], format)
    assert back.parent is back and back.parts[0] is back.parts[1] and first is second
    assert (back.count, first._cents, repr(back.parts[0].weight)) == (2, 5, "1.0")


@every_format
def test_an_unknown_name_goes_back_unchanged(format):
    text = '[reg.Unknown@3(a=1), reg.Other(1, "b"), reg.One((1, 2)), reg.Empty()]'
    assert pmc.serialize(round_trip(pmc.deserialize(text), format), "TEXT") == text


@pytest.mark.parametrize(
    ("text", "pattern"),
    [
        ("reg.Kit(parts=[reg.Bolt(weight=1, size=256)])", r"uint8 .*found 256.* at \.parts\[0\]\.size"),
        ("reg.Kit(parts=[reg.Cell(1)])", r"expected Part, found a Cell.* at \.parts\[0\]"),
        ("reg.Cell(row=1, col=2)", r"\(row, column\), found \(row, col\): col is unknown"),
        ("reg.Cell(row=True)", r"expected int, found True.* at \.row"),
        ('reg.Level("MIDDLE")', r"expected Level \(LOW, HIGH\), found 'MIDDLE'"),
    ],
)
def test_names_what_is_wrong_and_where(text, pattern):
    with pytest.raises((TypeError, ValueError), match=pattern):
        pmc.deserialize(text)


def test_checks_fields_on_the_way_out():
    with pytest.raises(TypeError, match=r"expected float64, found the string 'x' at \[0\]\.parts\[0\]\.weight"):
        pmc.serialize([Kit([Part(weight="x")])])


def test_a_registration_takes_effect_after_its_name_and_class_were_seen():
    @dataclass
    class Late:
        n: int

    assert pmc.deserialize("reg.Late(n=1)") == pmc.Tagged("reg.Late", {"n": 1})
    with pytest.raises(TypeError, match="unless its class is registered"):
        pmc.serialize(Late(1))
    pmc.register("reg.Late", Late)
    assert round_trip(Late(1), "TEXT") == Late(1)
    with pytest.raises(ValueError, match="already registered"):
        pmc.register("reg.Late", Late)
    pmc.register("reg.Late", Late, replace=True, version=2, migrate=lambda old, version: {"n": old["n"] + 1})
    assert pmc.deserialize("[reg.Late(n=1), reg.Late@2(n=1)]") == [Late(2), Late(1)]


@pytest.mark.parametrize("name", ["UUID", "float32", "set", "two words"])
def test_refuses_a_built_in_or_malformed_name(name):
    with pytest.raises(ValueError, match="expected a name"):
        pmc.register(name, type("Own", (), {}), fields=[])
