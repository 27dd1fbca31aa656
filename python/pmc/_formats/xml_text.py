"""From XML as text, or as bytes in any encoding, to UTF-8. ts/xml/decode.ts is its twin."""

from __future__ import annotations

import codecs
import json
import re

_SIGNATURES = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARED = re.compile(rb"""<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)["']""")
_VERSION = re.compile(r"""<\?xml\s+version\s*=\s*["'](?!1\.[0-9]+["'])""")
_UNICODE = re.compile(r"utf[-_]?(8|16|32)|unicode|ucs|(us-)?ascii", re.IGNORECASE)


class Unreadable(ValueError):
    """`before` is the text that leads up to the fault."""

    def __init__(self, reason: str, before: str = "") -> None:
        lines = re.split(r"\r\n?|\n", before)
        self.reason, self.line, self.column = reason, len(lines), len(lines[-1]) + 1


def _encoding_of(data: bytes, chosen: str | None) -> str:
    """The bytes outrank the declaration, which editors leave unchanged when they save in another Unicode form."""
    if signed := next((encoding for mark, encoding in _SIGNATURES if data.startswith(mark)), None):
        return signed
    if len(data) > 3 and data[:4].count(0) == 3 and (data[0] or data[3]):
        return "utf-32-le" if data[0] else "utf-32-be"
    if len(data) > 1 and data[:2].count(0) == 1:
        return "utf-16-le" if data[0] else "utf-16-be"
    found = _DECLARED.match(data, 0, 1024)
    declared = found[1].decode("latin-1") if found else ""
    return chosen or (declared if declared and not _UNICODE.match(declared) else "utf-8")


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        fix = 'save the file as UTF-8, or start it with <?xml version="1.0" encoding="windows-1252"?> or the like'
        before = data[: error.start].decode(encoding, "replace")
        raise Unreadable(f"found bytes that are not {encoding.upper()}: {fix}", before) from None
    except (LookupError, ValueError):
        raise Unreadable(f"the encoding {json.dumps(encoding[:60])} is not supported: save the file as UTF-8") from None


def as_utf8(source: str | bytes | bytearray | memoryview, chosen: str | None = None) -> bytes:
    if not isinstance(source, (str, bytes, bytearray, memoryview)):
        raise TypeError(f"expected XML as a string or bytes, found {type(source).__name__}")
    if not isinstance(source, str):
        data = bytes(source)
        source = _decoded(data, _encoding_of(data, chosen))
    text = source.removeprefix("\ufeff")
    # expat takes any version.
    if start := _VERSION.match(text):
        raise Unreadable("expected a version of XML such as 1.0, found another", start[0])
    try:
        encoded = text.encode()
    except UnicodeEncodeError as error:
        raise Unreadable("found half of a surrogate pair", text[: error.start]) from None
    # Whatever it is told, expat would take these for the start of another encoding.
    if b"\0" in encoded[:2] or text.startswith("\ufeff"):
        raise Unreadable("expected XML, found a NUL or a second byte-order mark")
    return encoded
