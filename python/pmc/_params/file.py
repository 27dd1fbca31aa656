"""What an `@file` holds. ts/params/file.ts is its twin."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from pmc import _native
from pmc._formats.codec import deserialize, detect_format
from pmc._params.spelling import STRUCTURED
from pmc._types.mismatch import Mismatch, mismatch


class Include(NamedTuple):
    path: str
    line: int = 0


class Typed(NamedTuple):
    name: str
    text: str | None
    """A flag has none."""
    line: int = 0
    margin: str = ""
    is_spaced: bool = False
    """Whether more than `=` stands between the name and the text."""


class Stored(NamedTuple):
    name: str
    value: object
    line: int = 0


Setting = Include | Typed | Stored

_GAP = re.compile(r"\s+|(?:#|//).*")
_INCLUDE = re.compile(r"@(.+)")
_NAME = re.compile(r"(--)?([^\s=]+)([ \t]*=)?")
_BARE_END = re.compile(r"\n|\Z|[ \t](?=#\s|#\Z|--[A-Za-z_]|[A-Za-z_][\w-]*=)", re.ASCII)
STRING = "|".join(rf"{q}{{3}}[\s\S]*?{q}{{3}}|{q}[^{q}\\\n]*(?:\\[\s\S][^{q}\\\n]*)*{q}" for q in "\"'")
_OUTER_TOKEN = re.compile(rf"{STRING}|[\[{{(]|({_BARE_END.pattern})", re.ASCII)
_INNER_TOKEN = re.compile(rf"{STRING}|(?:#|//).*|/\*[\s\S]*?(?:\*/|\Z)|[\[\]{{}}()]")


def _after_gaps(text: str, at: int) -> int:
    while gap := _GAP.match(text, at):
        at = gap.end()
    return at


def _end_of_value(text: str, start: int) -> int | None:
    """A value ends with its line or at the next setting, but not inside brackets or quotes."""
    bare_end = next(_BARE_END.finditer(text, start)).start()
    if not STRUCTURED.match(text[start:bare_end].strip()):
        return bare_end
    at, depth = start, 0
    while token := (_INNER_TOKEN if depth else _OUTER_TOKEN).search(text, at):
        if token.lastindex:
            return token.start()
        depth += (token[0] in ("[", "{", "(")) - (token[0] in ("]", "}", ")"))
        at = token.end()
    return None


def _settings_of(text: str) -> Iterator[Setting]:
    line, counted, at = 1, 0, 0
    while (at := _after_gaps(text, at)) < len(text):
        line, counted = line + text.count("\n", counted, at), at
        if include := _INCLUDE.match(text, at):
            yield Include(include[1].strip(), line)
            at = include.end()
            continue
        head = _NAME.match(text, at)
        if not head or not (head[1] or head[3]):
            raise Mismatch(f"{mismatch('name=value', head[0] if head else '=')} (line {line})")
        end = _end_of_value(text, head.end())
        if end is None:
            raise Mismatch(f"expected a closing bracket for {head[2]} (line {line}), found the end of the file")
        value = text[head.end() : end].lstrip()
        margin = "\n" * (line - 1) + " " * (end - len(value) - text.rfind("\n", 0, at) - 1)
        is_spaced = head[3] != "=" or len(value) < end - head.end()
        yield Typed(head[2], value.rstrip() if head[3] or value else None, line, margin, is_spaced)
        at = end


def read_settings(path: str) -> Iterator[Setting]:
    """Lines of `name=value`, or a dict in any of the stored formats."""
    with open(path, "rb") as file:
        data = file.read()
    is_text = detect_format(data) == "TEXT"
    if is_text:
        text = re.sub(r"\r\n?", "\n", _native.decode_text(data))
        if not text.startswith(("{", "[", "/*"), _after_gaps(text, 0)):
            yield from _settings_of(text)
            return
    stored = _native.decode_json(data) if is_text and path.lower().endswith(".json") else deserialize(data)
    if not isinstance(stored, dict) or not all(type(name) is str for name in stored):
        raise mismatch("a dict of parameters", stored)
    yield from (Stored(name, value) for name, value in stored.items())
