"""A value that does not fit its type, with the place where it stands."""

from __future__ import annotations

_LONGEST_QUOTE = 40


class Mismatch(TypeError, ValueError):
    """native/python/named.cc reads `problem` and `path`, and goes on adding to the path."""

    def __init__(self, problem: str, path: str = "") -> None:
        super().__init__(problem, path)
        self.problem, self.path = problem, path

    def at(self, step: str) -> Mismatch:
        self.path = step + self.path
        return self

    def at_field(self, name: object) -> Mismatch:
        if not isinstance(name, str):
            return self.at(f"[{name!r}]")
        return self.at(f".{name}" if name.isidentifier() else '["' + name.replace('"', '\\"') + '"]')

    def __str__(self) -> str:
        return f"{self.problem} at {self.path}" if self.path else self.problem


def describe(value: object) -> str:
    """For "found ..."."""
    if value is None or type(value) in (bool, float, complex) or (type(value) is int and value.bit_length() < 128):
        return repr(value)
    if isinstance(value, str):
        return f"the string {value[:_LONGEST_QUOTE]!r}{'...' if len(value) > _LONGEST_QUOTE else ''}"
    name = type(value).__name__
    return f"{'an' if name[0] in 'AEIOaeio' else 'a'} {name}"


def mismatch(expected: object, value: object) -> Mismatch:
    return Mismatch(f"expected {expected}, found {describe(value)}")
