"""One value to and from the text after `name=`. ts/params/spelling.ts is its twin."""

from __future__ import annotations

import enum
import re
from pathlib import PurePath
from typing import Any

from pmc import _native
from pmc._formats.codec import format_index, serialize
from pmc._params.reader import Reader, is_whole, local_entry, read_parsed, text_reader_of
from pmc._registry.lookup import entry_for
from pmc._types.conform import check
from pmc._types.mismatch import Mismatch, mismatch
from pmc._types.model import Type

# Starts with a bracket, a label, a quote or a constructor.
STRUCTURED = re.compile(r"""[\[{(]|&\d|[bBrRuU]{0,2}["']|[A-Za-z_][\w.]*(?:@\d+)?\(""", re.ASCII)

_QUOTED = re.compile(r"""(["']).*\1""", re.DOTALL)
_NULL = ("null", "None")
_FLOAT = re.compile(r"[+-]?[\d_]*(?:\.|[\d_]e)", re.ASCII | re.IGNORECASE)
_PLAIN_WORD = re.compile(r"[A-Za-z_][\w./-]*", re.ASCII)


def options_of(declared: Type) -> list[Type]:
    """Past any optional and union."""
    type_ = declared.resolved()
    if type_.kind in ("optional", "union"):
        return [option for part in type_.parts for option in options_of(part)]
    return [type_]


def _parse(text: str) -> Any:
    try:
        return _native.decode(text, format_index("TEXT"), True)
    except (TypeError, ValueError, OverflowError, RecursionError) as error:
        problem, path = re.fullmatch(r"(.*?)(?: at ([.\[].*))?", str(error), re.DOTALL).groups("")  # type: ignore[union-attr]
        raise Mismatch(problem, path) from None


def _unquoted(text: str, margin: str) -> str:
    """The content, if the whole text is one quoted string."""
    try:
        if _QUOTED.fullmatch(text) and type(value := _parse(margin + text)) is str:
            return value
    except Mismatch:
        # With no quote inside that could end it, only a backslash is at fault.
        if "\\" in text and text[0] not in re.sub(r"(?s)\\.", "", text[1:-1]):
            raise
    return text


def _takes_text(option: Type) -> bool:
    return option.kind in ("string", "enum") or (option.kind == "class" and bool(text_reader_of(option.cls)))


def read_value(type_: Type, text: str, margin: str = "") -> object:
    """`margin` is the white space that puts the text at its line and column in a file."""
    options = options_of(type_)
    if any(option.kind == "enum" and text in option.members for option in options):
        return Reader().read(type_, text)
    if text in _NULL and type_.resolved().kind == "optional":
        return None
    if all(option.kind == "string" or issubclass(option.cls or object, PurePath) for option in options):
        return Reader().read(type_, _unquoted(text, margin))
    is_bare = not STRUCTURED.match(text)
    may_be_text = is_bare and any(option.kind == "any" or _takes_text(option) for option in options)
    # What would be a comment is part of the text.
    if may_be_text and (all(map(_takes_text, options)) or re.search(r"#|/[/*]", text)):
        return Reader().read(type_, text)
    if may_be_text:
        try:
            return Reader().read(type_, _parse(text)) if _FLOAT.match(text) else read_parsed(type_, _parse(text))
        except Mismatch:
            return Reader().read(type_, text)
    if is_bare and re.search(r"\S(?:#|/[/*])", text):
        raise mismatch(type_, text)
    try:
        value = _parse(margin + text)
    except Mismatch as error:
        raise (mismatch(type_, text) if is_bare else error) from None
    if _FLOAT.match(text) and all(map(is_whole, options)):
        return Reader().read(type_, value)
    return read_parsed(type_, value)


def _portable(value: Any) -> object:
    """Without the classes that parameters take unregistered."""
    cls: Any = type(value)
    if cls in (list, tuple, set, frozenset):
        return cls(map(_portable, value))
    if cls is dict:
        return {_portable(key): _portable(item) for key, item in value.items()}
    if entry_for(cls):
        return value
    if entry := local_entry(cls):
        return {f.name: _portable(check(f.type, getattr(value, f.name), True)) for f in entry.fields or ()}
    return str(value) if isinstance(value, PurePath) else value.name if isinstance(value, enum.Enum) else value


def write_value(type_: Type, value: object) -> str:
    """In ASCII. `read_value` gives the value back."""
    options = options_of(type_)
    plain = _portable(check(type_, value, True))
    is_text = len(options) == 1 and options[0].kind in ("string", "enum")
    if is_text and isinstance(plain, enum.Enum):
        plain = plain.name
    if is_text and isinstance(plain, str) and _PLAIN_WORD.fullmatch(plain) and plain not in _NULL:
        return plain
    # An enum may have a member of either name.
    return "None" if plain is None and any("null" in option.members for option in options) else serialize(plain, "TEXT")
