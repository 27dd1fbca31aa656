"""The vocabulary of types. test/vocabulary runs the same cases."""

import pmc
import pytest
from cases import assert_same, each_case, read, refusal, type_from
from pmc import PMC

CASES = "vocabulary/cases.json"


def assert_outcome(case, act):
    if "refused" in case:
        with refusal(case):
            act(case["value"], type_from(case["type"]))
    else:
        assert_same(act(case["value"], type_from(case["type"])), case["gives"])


@each_case(CASES, "conform")
def test_conform(case):
    assert_outcome(case, lambda text, type_: pmc.deserialize(text, "TEXT", type=type_))


@each_case(CASES, "safeAs")
def test_safe_as(case):
    assert_outcome(case, lambda text, type_: PMC.deserialize(text).safe_as(type_))


@each_case(CASES, "make")
def test_make(case):
    value, type_ = read(case["value"]), type_from(case["type"])
    if "refused" in case:
        with refusal(case):
            PMC.make(value, type_)
    else:
        made = PMC.make(value, type_)
        assert (PMC.serialize(made, "TEXT").strip(), made.is_(type_)) == (case["holds"], True)


@each_case(CASES, "is")
def test_is(case):
    container, type_ = PMC.deserialize(case["value"]), type_from(case["type"])
    assert container.is_(type_) is case["is"]
    if case["is"]:
        container.as_(type_)
    else:
        with pytest.raises(TypeError, match="expected a container of"):
            container.as_(type_)
