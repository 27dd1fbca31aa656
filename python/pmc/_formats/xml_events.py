"""A stored value's XML as the flat list that parseXmlEvents in native/core/formats/tree.h takes."""

from __future__ import annotations

from typing import NoReturn
from xml.parsers import expat

from pmc._protocol import MAX_DEPTH

# The root element and the innermost leaf are no levels of the value.
_MAX_DEPTH = MAX_DEPTH + 2


def value_events(data: str | bytes | bytearray | memoryview) -> list[object]:
    events: list[object] = []
    depth = 0
    parser = expat.ParserCreate()
    parser.buffer_text = True

    def fail(problem: str) -> NoReturn:
        raise ValueError(f"{problem} (line {parser.CurrentLineNumber}, column {parser.CurrentColumnNumber + 1})")

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > _MAX_DEPTH:
            fail(f"expected at most {MAX_DEPTH} levels of nesting, found more")
        events.append([name, attributes, parser.CurrentLineNumber, parser.CurrentColumnNumber + 1])

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        events.append(None)

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = events.append
    # With no DOCTYPE there are no entities to expand, and no files to open.
    parser.StartDoctypeDeclHandler = lambda *_: fail("expected a stored value, found a DOCTYPE, which is not allowed")
    try:
        parser.Parse(data.removeprefix("\ufeff") if isinstance(data, str) else bytes(data), True)
    except expat.ExpatError as error:
        problem = expat.errors.messages[error.code]
        hint = ""
        if not isinstance(data, str) and not bytes(data).isascii() and "invalid token" in problem:
            hint = "; if the file is in a legacy code page, declare its encoding or save it as UTF-8"
        raise ValueError(
            f"expected well-formed XML, found: {problem} (line {error.lineno}, column {error.offset + 1}){hint}"
        ) from None
    except LookupError as error:
        fail(f"expected a known encoding, found an {error}")
    return events
