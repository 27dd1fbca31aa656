"""A stored value's XML as the events that readXmlEvents in native/core/formats/formats.h takes."""

from __future__ import annotations

import functools
import io
from typing import NoReturn
from xml.parsers import expat

from pmc._formats.xml_text import Unreadable, as_utf8
from pmc._protocol import MAX_DEPTH

# The root element and the innermost leaf are no levels of the value.
_MAX_DEPTH = MAX_DEPTH + 2
_SEPARATOR = "\x01"  # which no XML can hold


def _refuse(problem: str, line: int, column: int) -> NoReturn:
    raise ValueError(f"{problem} (line {line}, column {column})") from None


@functools.lru_cache(maxsize=256)
def _written(name: str) -> str:
    """From expat's namespace, local name and prefix."""
    return ":".join(name.split(_SEPARATOR)[:0:-1]) or name


def value_events(data: str | bytes | bytearray | memoryview) -> memoryview:
    events = io.BytesIO()
    depth = 0
    parser = expat.ParserCreate("utf-8", _SEPARATOR)
    parser.namespace_prefixes = parser.ordered_attributes = parser.buffer_text = True

    def fail(problem: str) -> NoReturn:
        _refuse(problem, parser.CurrentLineNumber, parser.CurrentColumnNumber + 1)

    def start(name: str, attributes: list[str]) -> None:
        nonlocal depth
        depth += 1
        if depth > _MAX_DEPTH:
            fail(f"expected at most {MAX_DEPTH} levels of nesting, found more")
        attributes[::2] = map(_written, attributes[::2])
        parts = [_written(name), str(parser.CurrentLineNumber), str(parser.CurrentColumnNumber + 1), *attributes]
        events.write(f"<{_SEPARATOR.join(parts)}\0".encode())

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        events.write(b"/\0")

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = lambda text: events.write(f'"{text}\0'.encode())
    # With no DOCTYPE there are no entities to expand, and no files to open.
    parser.StartDoctypeDeclHandler = lambda *_: fail("expected a stored value, found a DOCTYPE, which is not allowed")
    try:
        parser.Parse(as_utf8(data), True)
    except expat.ExpatError as error:
        _refuse(f"expected well-formed XML, found: {expat.errors.messages[error.code]}", error.lineno, error.offset + 1)
    except Unreadable as error:
        _refuse(error.reason, error.line, error.column)
    return events.getbuffer()
