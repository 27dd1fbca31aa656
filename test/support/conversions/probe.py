"""Python's side of the conversion suite: makes values from expressions, and judges those that arrive."""

import array
import collections
import ctypes

import numpy as np

Point = collections.namedtuple("Point", "x y")
NAMES = {"array": array, "collections": collections, "ctypes": ctypes, "np": np, "Point": Point}


def evaluate(source):
    """The value of the last line, after running those before it."""
    *statements, expression = source.strip().split("\n")
    names = dict(NAMES)
    exec("\n".join(statements), names)
    return eval(expression, names)


def spell(value):
    """Text that differs for any two values that a program could tell apart: 1, 1.0 and True, or 0.0 and -0.0."""
    kind = type(value)
    if kind in (list, tuple):
        content = ", ".join(map(spell, value))
    elif kind in (set, frozenset):
        content = ", ".join(sorted(map(spell, value)))
    elif kind is dict:
        content = ", ".join(f"{spell(key)}: {spell(item)}" for key, item in value.items())
    elif kind is np.ndarray:
        content = f"{value.dtype.str}, {value.shape}, {value.tobytes().hex()}"
    elif kind is memoryview:
        content = f"{value.format}, {value.shape}, {value.hex()}"
    elif kind is int:
        content = hex(value)
    else:
        content = ascii(value)
    return f"{kind.__name__}({content})"


def spell_expression(source):
    return spell(evaluate(source))


def holds(x, condition):
    return bool(eval(condition, {**NAMES, "x": x}))


def echo(value):
    return value
