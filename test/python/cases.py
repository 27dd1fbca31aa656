"""Reads the files of cases that the mocha suite also runs. test/support/cases.mjs is its twin."""

import contextlib
import json
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from uuid import UUID

import pmc
import pytest
from pmc import t

CLASSES = {cls.__name__: cls for cls in (datetime, date, time, timedelta, Decimal, Fraction, UUID)}


def read(text):
    return pmc.deserialize(text, "TEXT")


def type_from(spec):
    """From a name, or from a function of `t` and its arguments, such as `["list", "int", {"max": 2}]`."""
    match spec:
        case str():
            return CLASSES.get(spec, spec)
        case ["enum", name, members]:
            return t.enum(name, members)
        case ["list", item, counts]:
            return t.list(type_from(item), **counts)
        case ["optional", inner, fallback]:
            return t.optional(type_from(inner), read(fallback))
        case ["lazy", inner]:
            return t.lazy(lambda: type_from(inner))
        case ["struct", fields, *options]:
            return t.struct({name: type_from(part) for name, part in fields.items()}, **dict(*options))
    return getattr(t, spec[0])(*map(type_from, spec[1:]))


def each_case(file, section):
    """Runs a test for each `case`. One may name a type that the file defines, and what it says under `python` holds."""
    content = json.loads((Path(__file__).parents[1] / file).read_text("utf-8"))
    cases = [case | case.get("python", {}) for case in content[section]]
    named = [case | {"type": content.get("types", {}).get(str(case.get("type")), case.get("type"))} for case in cases]
    return pytest.mark.parametrize("case", named, ids=[json.dumps([*case.values()][:2])[:100] for case in cases])


@contextlib.contextmanager
def refusal(case, classes=(TypeError, ValueError)):
    """The message matches `refused`, and the error has the case's `path` and any `line`."""
    with pytest.raises(classes, match=case["refused"]) as caught:
        yield
    assert (getattr(caught.value, "path", None) or "") == case.get("path", "")
    assert "line" not in case or caught.value.line == case["line"]


def assert_same(value, text):
    """By type as well as content, where == takes 1 for 1.0 and compares arrays by element."""
    assert pmc.PMC.make(value) == pmc.PMC.make(read(text))
