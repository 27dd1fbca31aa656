from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Literal

    Form = Literal["fields", "value", "arguments"]


class Tagged:
    """A value of a type that this side has not registered. It goes back unchanged.

    `form` says how the value is handed to its type: as named fields, as one value, or as several by position.
    A dict with string keys stands for fields by default.
    """

    __module__ = "pmc"
    __match_args__ = ("name", "value")

    def __init__(self, name: str, value: Any, *, version: int = 0, form: Form | None = None) -> None:
        self.name, self.value, self.version = name, value, version
        has_fields = type(value) is dict and all(type(key) is str for key in value)
        self.form: Form = form or ("fields" if has_fields else "value")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tagged) and (self.name, self.value) == (other.name, other.value)

    def __hash__(self) -> int:
        # It may be a key or a set member even though its value has no hash.
        return hash((self.name, _rough_hash(self.value, 3)))

    def __repr__(self) -> str:
        return f"Tagged({self.name!r}, {self.value!r})"


def _rough_hash(value: object, depth: int) -> int:
    if type(value) is dict or type(value) is list or type(value) is tuple:
        items = value.values() if type(value) is dict else value
        return sum(_rough_hash(item, depth - 1) for item in items) if depth else 0
    if isinstance(value, Tagged):
        return _rough_hash(value.value, depth - 1) if depth else 0
    return hash(value) if isinstance(value, (str, int, float, bytes)) else 0
