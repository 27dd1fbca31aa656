"""BINARY against cbor2, and on input that no encoder would write."""

import math
import uuid
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction

import cbor2
import numpy as np
import pmc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

keys = st.none() | st.integers(min_value=2) | st.text() | st.binary()
leaves = (
    keys
    | st.booleans()
    | st.integers(-(2**200), 2**200)
    | st.floats(allow_nan=False)
    | st.complex_numbers(allow_nan=False)
    | st.decimals(allow_nan=False, allow_infinity=False).filter(lambda d: d or not d.is_signed())
    | st.fractions()
    | st.uuids()
    | st.dates()
    | st.datetimes(datetime(2, 1, 1), datetime(9998, 1, 1), timezones=st.just(timezone(timedelta(hours=-3))))
    | st.sets(keys | st.tuples(keys) | st.frozensets(keys), max_size=3)
)
values = st.recursive(
    leaves, lambda inner: st.lists(inner) | st.dictionaries(keys | st.tuples(keys), inner), max_leaves=12
)


def read(hexadecimal):
    return pmc.deserialize(bytes.fromhex(hexadecimal), "BINARY")


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(values)
def test_both_ways_against_cbor2(value):
    assert cbor2.loads(pmc.serialize(value)) == value
    # With sharing, cbor2 writes a second empty set as a reference to the members of the first.
    assert "set()" in repr(value) or pmc.deserialize(cbor2.dumps(value, value_sharing=True), "BINARY") == value
    for options in (
        {},
        {"canonical": True},
        {"string_referencing": True},
        {"indefinite_containers": True},
    ):
        assert pmc.deserialize(cbor2.dumps(value, **options), "BINARY") == value


def test_shared_values_both_ways():
    value = [[1]]
    value += [value[0], value]
    for back in (cbor2.loads(pmc.serialize(value)), pmc.deserialize(cbor2.dumps(value, value_sharing=True))):
        assert back[0] is back[1] and back[2] is back


@pytest.mark.parametrize(
    ("data", "value"),
    [
        ("f93e00", 1.5),
        ("f90001", 2**-24),
        ("f9fc00", -math.inf),
        ("f7", None),
        ("3bffffffffffffffff", -(2**64)),
        ("7f61616162ff", "ab"),
        ("5f4101ff", b"\x01"),
        ("bf61619f01ffff", {"a": [1]}),
        ("c1fb3ff8000000000000", datetime(1970, 1, 1, 0, 0, 1, 500000, UTC)),
        ("c120", datetime(1969, 12, 31, 23, 59, 59, tzinfo=UTC)),
        ("d86420", date(1969, 12, 31)),
        ("c48221196ab3", Decimal("273.15")),
        ("d81e820103", Fraction(1, 3)),
        ("d82550" + "00" * 16, uuid.UUID(int=0)),
    ],
)
def test_what_other_encoders_write(data, value):
    assert read(data) == value


def test_typed_and_shaped_arrays():
    assert read("d8414400010002").tolist() == [1, 2]
    assert read("d9041082820203" + "86010402050306").tolist() == [[1, 2, 3], [4, 5, 6]]
    tag = cbor2.loads(pmc.serialize(np.array([[1, 2]], "float32")))
    assert (tag.tag, list(tag.value[0]), tag.value[1]) == (40, [1, 2], cbor2.CBORTag(85, np.float32([1, 2]).tobytes()))


@pytest.mark.parametrize("data", ["d904d2a1616101", "d904d28101", "f0", "f8ff", "d81b01", "d85340", "d8288281018160"])
def test_what_has_no_meaning_here_survives(data):
    assert isinstance(read(data), pmc.Tagged)
    assert pmc.serialize(read(data)).hex().endswith(data)


@pytest.mark.parametrize(
    ("data", "problem"),
    [
        ("a2616101616102", r"duplicate \(byte offset 6\) at \.a"),
        ("a201f6f5f6", "tells apart"),
        ("9b7fffffffffffffff", "declared length"),
        ("5b7fffffffffffffff", "declared length"),
        ("81" * 100_000, "1024 levels"),
        ("9f" * 100_000, "1024 levels"),
        ("d9d9f7" * 100_000, "1024 levels"),
        ("d81b8265706d63403201", "later pmc-bridge"),
        ("61ff", "UTF-8"),
        ("0000", "end of the input"),
        ("d81d00", "earlier shared value"),
        ("d81cd81b82657475706c65d81d00", "contains itself"),
        ("d8288282001b7fffffffffffffffd84040", "fits in memory"),
        (
            "985ad81c80" + "".join(f"d81c82d81d18{i:02x}d81d18{i:02x}" for i in range(88)) + "d9010281d81d1858",
            "bounded size",
        ),
    ],
    ids=lambda text: text[:24],
)
def test_bad_input(data, problem):
    with pytest.raises((TypeError, ValueError), match=problem):
        read(data)
