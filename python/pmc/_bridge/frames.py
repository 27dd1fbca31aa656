"""The frames that Python code finds as its caller's, for native/node/caller_frame.cc. Each is like a script's."""

from __future__ import annotations

import sys
from types import FunctionType

FILE = "<javascript>"
TEMPLATE_FILE = "<py template>"


def top_level_calling(enter: object) -> FunctionType:
    # Without the condition, the compiler would warn that a string is called.
    code = compile("('enter' if True else None)()", FILE, "eval", dont_inherit=True)
    code = code.replace(co_consts=tuple(enter if constant == "enter" else constant for constant in code.co_consts))
    return FunctionType(code, vars(sys.modules["__main__"]))


def direct_callers(most: int) -> tuple[FunctionType, ...]:
    callers = (
        lambda f: f(),
        lambda f, a: f(a),
        lambda f, a, b: f(a, b),
        lambda f, a, b, c: f(a, b, c),
        lambda f, a, b, c, d: f(a, b, c, d),
    )
    assert len(callers) == most + 1
    return tuple(map(_as_top_level, callers))


def _as_top_level(function: object) -> FunctionType:
    code = function.__code__  # type: ignore[attr-defined]
    # No library can mistake these names for its user's variables.
    names = tuple(f".{index}" for index in range(code.co_nlocals))
    code = code.replace(co_varnames=names, co_filename=FILE, co_name="<module>", co_qualname="<module>")
    return FunctionType(code, vars(sys.modules["__main__"]))
