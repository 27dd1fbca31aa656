"""Several wrong fields of one request."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable

from pmc._types.mismatch import Mismatch

MOST_PROBLEMS = 100


class Problems(Mismatch):
    """Reads as the first of them."""

    def __init__(self, mismatches: Iterable[Mismatch]) -> None:
        self.each = [Mismatch(one.problem, one.path) for some in mismatches for one in each_of(some)][:MOST_PROBLEMS]
        super().__init__(self.each[0].problem, self.each[0].path)

    def at(self, step: str) -> Mismatch:
        for one in self.each:
            one.at(step)
        return super().at(step)


def each_of(error: Mismatch) -> list[Mismatch]:
    return error.each if isinstance(error, Problems) else [error]


def _located(message: str, location: tuple[int | str, ...]) -> Mismatch:
    problem = Mismatch(message)
    for step in reversed(location):
        problem.at_field(step)
    return problem


def built(build: Callable[..., object], /, *args: object, **keywords: object) -> object:
    """What a class refuses is the client's fault."""
    try:
        return build(*args, **keywords)
    except (TypeError, ValueError) as error:
        core = sys.modules.get("pydantic_core")
        if core and isinstance(error, core.ValidationError):
            raise Problems(_located(one["msg"], one["loc"]) for one in error.errors()[:MOST_PROBLEMS]) from None
        raise Mismatch(str(error)) from None
