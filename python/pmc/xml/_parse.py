"""From bytes or text to elements, with expat. Nothing that a document names is opened."""

from __future__ import annotations

import re
from typing import NoReturn
from xml.parsers import expat

from pmc._formats.xml_text import Unreadable, as_utf8
from pmc.xml._tree import MAX_DEPTH, SPACES, XML, Element, Name, XmlError, quote

_START_TAG = re.compile(rb"""<(?:[^>"']|"[^"]*"|'[^']*')*+""")
_REFERENCE = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)([^#;&\s]+);")
_SEPARATOR = "\x01"  # which no name or namespace can hold
_CHILD, _CDATA = "\x02", "\x03"  # nor any text


class _Builder:
    def __init__(self, data: bytes, allow_doctype: bool) -> None:
        self.data, self.allow_doctype = data, allow_doctype
        self.limit = 1_000_000 + 10 * len(data)
        self.size = 0
        self.open: list[tuple[Element, list[str]]] = []
        self.root: Element | None = None
        self.declared: dict[str, str] = {}
        self.names: dict[str, Name] = {}
        self.entities: dict[str, str] | None = None
        self.sound: set[str] = set()
        self.parser = parser = expat.ParserCreate("utf-8", _SEPARATOR)
        parser.namespace_prefixes = parser.ordered_attributes = parser.buffer_text = True
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
        parser.StartElementHandler, parser.EndElementHandler = self.start, self.end
        parser.CharacterDataHandler = self.text
        parser.StartNamespaceDeclHandler = self.declare
        parser.StartDoctypeDeclHandler = self.doctype
        parser.EntityDeclHandler = self.entity
        parser.ExternalEntityRefHandler = self.external
        parser.SkippedEntityHandler = self.skipped

    def fail(self, reason: str) -> NoReturn:
        raise XmlError(reason, self.parser.CurrentLineNumber, self.parser.CurrentColumnNumber + 1)

    def spend(self, size: int) -> None:
        self.size += size
        if self.size > self.limit:
            self.fail(f"entities expand to more than the limit of {self.limit} characters")

    def name(self, joined: str) -> Name:
        if joined not in self.names:
            parts = joined.split(_SEPARATOR)
            self.names[joined] = Name(*parts) if len(parts) > 1 else Name("", joined)
        return self.names[joined]

    def start(self, tag: str, flat: list[str]) -> None:
        if len(self.open) >= MAX_DEPTH:
            self.fail(f"elements are nested deeper than {MAX_DEPTH} levels")
        element = Element(self.name(tag), self.open[-1][0] if self.open else None, self.parser.CurrentLineNumber)
        if self.declared:
            element.declared, self.declared = self.declared, {}
        if flat:
            element.attributes = list(zip(map(self.name, flat[::2]), flat[1::2], strict=True))
        if self.entities is not None:
            self.spend(4 + sum(map(len, flat[1::2])) + len(flat))
            if flat and (written := _START_TAG.match(self.data, self.parser.CurrentByteIndex)):
                self.check_references(written[0].decode(), self.entities)
        self.root = self.root or element
        self.open.append((element, []))

    def check_references(self, text: str, entities: dict[str, str]) -> None:
        """If part of the DTD was not read, expat drops an unknown entity from an attribute without a word."""
        pending = _REFERENCE.findall(text)
        while pending:
            if (name := pending.pop()) not in entities:
                self.skipped(name, False)
            if name not in self.sound:
                self.sound.add(name)
                pending += _REFERENCE.findall(entities[name])

    def end(self, _tag: str) -> None:
        element, pieces = self.open.pop()
        element.text = "".join(pieces)

    def text(self, text: str) -> None:
        self.spend(len(text))
        self.open[-1][1].append(text)

    def declare(self, prefix: str | None, uri: str | None) -> None:
        self.declared[prefix or ""] = uri or ""

    def doctype(self, *_: object) -> None:
        if not self.allow_doctype:
            self.fail("a DOCTYPE is not allowed")
        self.entities = {}

    def entity(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if self.entities is not None and not is_parameter:
            self.entities.setdefault(name, value or "")

    def external(self, context: str | None, _base: str | None, system_id: str | None, _public_id: str | None) -> int:
        if context is not None:  # a general entity, where a part of the DTD has no context
            self.fail(f"an entity names {quote(system_id or '')}, which is not opened")
        return 1

    def skipped(self, name: str, is_parameter: bool) -> None:
        if not is_parameter:
            self.fail(f"the entity &{name}; is not declared")


class _Condenser(_Builder):
    """Condenses white space as ts/xml/reader/condense.ts does. Marks stand for children and CDATA sections."""

    def __init__(self, data: bytes, allow_doctype: bool) -> None:
        super().__init__(data, allow_doctype)
        self.preserves = [False]
        self.parser.StartCdataSectionHandler = self.parser.EndCdataSectionHandler = lambda: self.mark(_CDATA)

    def mark(self, mark: str) -> None:
        if self.open:
            self.open[-1][1].append(mark)

    def start(self, tag: str, flat: list[str]) -> None:
        self.mark(_CHILD)
        super().start(tag, flat)
        space = next((value for name, value in self.open[-1][0].attributes if name[:2] == (XML, "space")), None)
        self.preserves.append(self.preserves[-1] if space is None else space == "preserve")

    def end(self, _tag: str) -> None:
        element, pieces = self.open.pop()
        parts = "".join(pieces).split(_CDATA)  # text and CDATA in turn
        if not self.preserves.pop():
            parts[::2] = [re.sub(f"[{SPACES}]+", " ", text) for text in parts[::2]]
            parts[0] = parts[0].lstrip(" " if len(parts) > 1 or parts[0].strip(f" {_CHILD}") else f" {_CHILD}")
            parts[-1] = parts[-1].rstrip(" ")
        element.text = "".join(parts).replace(_CHILD, "")


def parse(
    source: str | bytes | bytearray | memoryview, encoding: str | None, allow_doctype: bool, condenses: bool
) -> Element:
    try:
        builder = (_Condenser if condenses else _Builder)(as_utf8(source, encoding), allow_doctype)
    except Unreadable as error:
        raise XmlError(error.reason, error.line, error.column) from None
    try:
        builder.parser.Parse(builder.data, True)
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        if builder.open and reason in (expat.errors.XML_ERROR_TAG_MISMATCH, expat.errors.XML_ERROR_NO_ELEMENTS):
            unclosed = builder.open[-1][0]
            reason = f"expected </{unclosed.name.written}> to close the element from line {unclosed.line}"
        raise XmlError(reason, error.lineno, error.offset + 1) from None
    assert builder.root is not None
    return builder.root
