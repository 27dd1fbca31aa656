"""serialize and deserialize, on the readers and writers of native/core/formats."""

from __future__ import annotations

from pmc import _native
from pmc._protocol import FORMATS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Literal, overload

    Data = str | bytes | bytearray | memoryview


def format_index(name: object) -> int:
    if not isinstance(name, str) or name.upper() not in FORMATS:
        raise ValueError(f"expected the format {', '.join(FORMATS)}, found {name!r}")
    return FORMATS.index(name.upper())


def detect_format(data: Data) -> str:
    if isinstance(data, str):
        return "XML" if data.lstrip("\ufeff \t\r\n").startswith("<") else "TEXT"
    return FORMATS[_native.detect_format(data)]


def source_of(data: Data, format: str | None) -> tuple[object, int]:
    """The first arguments of readStored in native/python/formats.h. For XML, the source is the parser's events."""
    index = format_index(detect_format(data) if format is None else format)
    if FORMATS[index] == "XML":
        from pmc._formats.xml_events import value_events

        return value_events(data), index
    if FORMATS[index] == "BINARY" and isinstance(data, str):
        raise TypeError("expected bytes for BINARY, found a str")
    return str(data) if isinstance(data, str) else data, index


if TYPE_CHECKING:

    @overload
    def serialize(value: object, format: Literal["BINARY"] = ...) -> bytes: ...
    @overload
    def serialize(value: object, format: Literal["TEXT", "XML"]) -> str: ...
    @overload
    def serialize(value: object, format: str) -> bytes | str: ...
    def serialize(value: object, format: str = "BINARY") -> bytes | str: ...

else:

    def serialize(value: object, format: str = "BINARY") -> bytes | str:
        """bytes for BINARY, and a str for TEXT and XML."""
        return _native.encode(value, format_index(format))


def deserialize(data: Data, format: str | None = None, *, type: object = None) -> Any:
    """Detects the format if none is given. With `type`, the value is checked, and given in that type's form."""
    value = _native.decode(*source_of(data, format), False)
    if type is None:
        return value
    from pmc._types.conform import conform

    return conform(type, value)
