"""The types that are one piece of text."""

from __future__ import annotations

import base64
import re
from collections.abc import Callable
from typing import Any

from pmc._types.conform import check
from pmc._types.mismatch import Mismatch, mismatch
from pmc._types.model import Type, type_of
from pmc._types.table import Entry
from pmc.xml import _spelling as spelling
from pmc.xml._shapes import Choice, Repetition, Text, sorted_by
from pmc.xml._tree import SPACES, XSD, Name, is_local_name, quote

_SCHEMA_TYPES = {
    "string": "string",
    "bool": "boolean",
    "bytes": "base64Binary",
    "int": "integer",
    "int8": "byte",
    "int16": "short",
    "int32": "int",
    "int64": "long",
    "uint8": "unsignedByte",
    "uint16": "unsignedShort",
    "uint32": "unsignedInt",
    "uint64": "unsignedLong",
    "float32": "float",
    "float64": "double",
    "datetime": "dateTime",
    "date": "date",
    "time": "time",
    "timedelta": "duration",
    "Decimal": "decimal",
}
_OWN_TYPES = {
    "float16": ("float", None),
    "Fraction": ("token", "[+\\-]?[0-9]+(/[0-9]+)?"),
    "UUID": ("token", spelling.UUID_PATTERN),
}
_tokens = re.compile(f"[^{SPACES}]+").findall


def _named(name: str, namespace: str, format: Callable[[Any], str], parse: Callable[[str], Any]) -> Text:
    if name in _SCHEMA_TYPES:
        return Text(Name(XSD, _SCHEMA_TYPES[name]), format, parse)
    base, pattern = _OWN_TYPES.get(name, (None, None))
    return Text(Name(namespace, name), format, parse, base=base, pattern=pattern)


def scalar_shape(type_: Type, namespace: str, stored: bool = False) -> Text:
    """A `stored` float has been rounded to its width. In a field it may still have all the digits of a double."""
    name = str(type_)

    def shape(format: Callable[[Any], str], parse: Callable[[str], object]) -> Text:
        return _named(
            name,
            namespace,
            lambda value: format(check(type_, value)),
            lambda text: check(type_, parse(text.strip(SPACES))),
        )

    def spell(number: float) -> str:
        return spelling.format_floating(number, stored and name not in ("float64", "complex128"))

    def parse_complex(text: str) -> complex:
        if len(parts := _tokens(text)) != 2:
            raise mismatch(f"{name} as two numbers", text)
        return complex(spelling.parse_floating(parts[0], name), spelling.parse_floating(parts[1], name))

    if name == "string":
        return _named(name, namespace, lambda value: check(type_, value, True), str)
    if name == "bool":
        return shape(lambda value: "true" if value else "false", spelling.parse_bool)
    if name == "bytes":
        return shape(lambda value: base64.b64encode(value).decode(), spelling.parse_bytes)
    if "int" in name:
        return shape(str, lambda text: spelling.parse_integer(text, name))
    if "float" in name:
        return shape(spell, lambda text: spelling.parse_floating(text, name))
    pair = shape(lambda value: f"{spell(value.real)} {spell(value.imag)}", parse_complex)
    pair.item = scalar_shape(type_of("float64"), namespace)
    return pair


def vector_shape(dtype: str, namespace: str) -> Text:
    """The elements in a row, separated by spaces. A complex one is two numbers."""
    element = scalar_shape(type_of(dtype), namespace, stored=True)

    def format(value: object) -> str:
        return " ".join(map(element.format, check(type_of(f"{dtype}[]"), value).tolist()))

    def parse(text: str) -> object:
        import numpy

        tokens = _tokens(text)
        if element.item:
            tokens = [" ".join(tokens[start : start + 2]) for start in range(0, len(tokens), 2)]
        return numpy.array([element.parse(token) for token in tokens], dtype)

    return Text(Name(namespace, f"{dtype}Array"), format, parse, item=element.item or element)


def enum_shape(type_: Type, name: str, namespace: str) -> Text:
    def format(value: object) -> str:
        member = check(type_, value)
        return next(key for key, known in type_.members.items() if known is member)

    def parse(text: str) -> object:
        key = text if text in type_.members else text.strip(SPACES)
        if key not in type_.members:
            raise mismatch(type_, key)
        return type_.members[key]

    type_name = Name(namespace, name if is_local_name(name) else "enum")
    return Text(type_name, format, parse, base="string", values=list(type_.members))


def built_in_shape(entry: Entry, namespace: str) -> Text:
    format, parse = spelling.BUILT_IN[entry.name]
    type_ = type_of(entry.cls)

    def fitted(text: str) -> str:
        return spelling.fitted(entry.name, text.strip(SPACES))

    shape = _named(entry.name, namespace, lambda value: format(check(type_, value)), lambda text: parse(fitted(text)))
    shape.alters = lambda text: fitted(text) != text.strip(SPACES)
    return shape


def custom_shape(entry: Entry, namespace: str, to_text: Callable[[Any], Any], from_text: Callable[[str], Any]) -> Text:
    def checked(value: object) -> object:
        if not isinstance(value, entry.cls):
            raise mismatch(entry.name, value)
        return value

    def format(value: object) -> str:
        if not isinstance(text := to_text(checked(value)), str):
            raise mismatch(f"a string from the to_text of {entry.name}", text)
        return text

    def parse(text: str) -> object:
        try:
            return checked(from_text(text))
        except Exception as cause:
            # Spaces may be part of the form, so they are dropped only once it has refused them.
            if text.strip(SPACES) != text:
                return parse(text.strip(SPACES))
            raise Mismatch(f"expected {entry.name}, found {quote(text)} ({cause})") from cause

    return Text(Name(namespace, entry.name), format, parse, base="string")


def spaced_shape(item: Text, repetition: Repetition, namespace: str) -> Text:
    """A list or set where only text can go."""

    def format(value: object) -> str:
        values = repetition.spread(value)
        tokens = [item.format(one) for one in values]
        for token in tokens:
            if _tokens(token) != [token]:
                raise mismatch("an item that spaces can separate from the next", token)
        return " ".join(sorted_by(tokens, values, str) if repetition.is_sorted else tokens)

    def parse(text: str) -> object:
        return repetition.gather([item.parse(token) for token in _tokens(text)])

    return Text(Name(namespace, f"{item.type_name.local}List"), format, parse, item=item, anonymous=True)


def either_shape(choice: Choice) -> Text:
    """A union where only text can go, and so no `xsi:type`."""

    def format(value: object) -> str:
        variant = choice.pick(value)
        assert isinstance(variant, Text)
        if choice.variant_for_text(text := variant.format(value)) is variant:
            return text
        raise Mismatch(
            f"expected text that tells {choice.label} apart, found {quote(text)}, which would be read as another"
        )

    def parse(text: str) -> object:
        if not (variant := choice.variant_for_text(text)):
            raise mismatch(choice.label, text)
        return variant.parse(text)

    return Text(Name(XSD, "string"), format, parse)
