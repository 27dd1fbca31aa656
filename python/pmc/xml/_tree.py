"""The little of a document that the mapping needs: elements that hold text or other elements."""

from __future__ import annotations

import json
import re
from collections.abc import Generator
from typing import Any, NamedTuple

XML = "http://www.w3.org/XML/1998/namespace"
XSD = "http://www.w3.org/2001/XMLSchema"
XSI = "http://www.w3.org/2001/XMLSchema-instance"
SPACES = " \t\n\r"
MAX_DEPTH = 1024

_START = (
    "A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f\u2c00-\u2fef"
    "\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_LOCAL_NAME = re.compile(f"[{_START}][{_START}\\-.0-9\xb7\u0300-\u036f\u203f\u2040]*")
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
_IN_VALUE = _IN_TEXT | str.maketrans({'"': "&quot;", "\t": "&#9;", "\n": "&#10;"})

Steps = Generator["Steps", Any, Any]


class XmlError(ValueError):
    """XML that is malformed or not of the expected type, or a value that cannot be written as XML."""

    __module__ = "pmc.xml"

    def __init__(self, reason: str, line: int | None = None, column: int | None = None, path: str | None = None):
        super().__init__(reason, line, column, path)
        self.reason, self.line, self.column, self.path = reason, line, column, path

    def __str__(self) -> str:
        position = self.line and f"line {self.line}" + (f", column {self.column}" if self.column else "")
        if self.path:
            return f"{self.reason} at {self.path}" + (f" ({position})" if position else "")
        return f"{self.reason} at {position}" if position else self.reason


class Name(NamedTuple):
    namespace: str
    local: str
    prefix: str = ""

    def __str__(self) -> str:
        return f"{{{self.namespace}}}{self.local}" if self.namespace else self.local

    @property
    def written(self) -> str:
        return f"{self.prefix}:{self.local}" if self.prefix else self.local


def quote(text: str) -> str:
    return json.dumps(text if len(text) <= 60 else f"{text[:57]}...", ensure_ascii=False)


def is_local_name(text: str) -> bool:
    return _LOCAL_NAME.fullmatch(text) is not None


def checked_text(text: str) -> str:
    if found := _FORBIDDEN.search(text):
        raise XmlError(f"XML cannot hold the character U+{ord(found[0]):04X} in {text[:60]!r}")
    return text


def name_in(namespace: str, name: str) -> Name:
    """From `local`, `prefix:local`, `{uri}local` or `{uri}prefix:local`."""
    uri, brace, written = name[1:].rpartition("}") if name.startswith("{") else ("", "", name)
    prefix, colon, local = written.rpartition(":")
    if not is_local_name(local) or (colon and not is_local_name(prefix)):
        raise XmlError(f"expected an XML name, found {quote(name)}")
    uri = checked_text(uri if brace else XML if prefix == "xml" else namespace)
    if uri != XML and (prefix in ("xml", "xmlns") or (prefix and not uri)):
        raise XmlError(f"the prefix {quote(prefix)} cannot stand for the namespace {quote(uri)}")
    return Name(uri, local, "xml" if uri == XML else prefix)


class Element:
    __slots__ = ("attributes", "children", "declared", "line", "name", "parent", "text")

    def __init__(self, name: Name, parent: Element | None = None, line: int | None = None) -> None:
        self.name, self.parent, self.line = name, parent, line
        self.attributes: list[tuple[Name, str]] = []
        self.children: list[Element] = []
        self.declared: dict[str, str] = {}
        self.text = ""
        if parent is not None:
            parent.children.append(self)

    @property
    def path(self) -> str:
        steps = []
        at: Element | None = self
        while at is not None:
            alike = [one for one in at.parent.children if one.name == at.name] if at.parent else [at]
            steps.append(at.name.written + (f"[{alike.index(at) + 1}]" if len(alike) > 1 else ""))
            at = at.parent
        return "/" + "/".join(reversed(steps))

    def namespace_of(self, prefix: str) -> str:
        at: Element | None = self
        while at is not None and prefix not in at.declared:
            at = at.parent
        return at.declared[prefix] if at else ""

    def error(self, reason: str, step: str = "") -> XmlError:
        return XmlError(reason, self.line, None, self.path + step)

    def placed(self, cause: Exception, step: str = "") -> XmlError:
        """Gives a place in the document to what a check, a constructor or a user's function raised."""
        if isinstance(cause, XmlError) and cause.path:
            return cause
        error = self.error(getattr(cause, "problem", None) or str(cause), step)
        error.__cause__ = cause
        return error


def run(steps: Steps) -> Any:
    """Runs a generator that yields where it would recurse, since documents nest deeper than Python's calls may."""
    stack, result = [steps], None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as done:
            stack.pop()
            result = done.value
    return result


def _prefix_for(name: Name, scope: dict[str, str]) -> str:
    if name.prefix and scope.get(name.prefix, name.namespace) == name.namespace:
        return name.prefix
    bound = (prefix for prefix, uri in scope.items() if prefix and uri == name.namespace)
    return next(bound, "") or next(f"ns{n}" for n in range(1, len(scope) + 2) if f"ns{n}" not in scope)


def _start_tag(element: Element, outer: dict[str, str]) -> tuple[str, dict[str, str]]:
    own = {} if element.name.prefix in element.declared else {element.name.prefix: element.name.namespace}
    added = {prefix: uri for prefix, uri in (own | element.declared).items() if outer.get(prefix) != uri}
    attributes = ""
    for name, value in element.attributes:
        written = name.local
        if name.namespace:
            prefix = _prefix_for(name, outer | added)
            written = f"{prefix}:{written}"
            if prefix not in outer:
                added[prefix] = name.namespace
        attributes += f' {written}="{value.translate(_IN_VALUE)}"'
    declarations = "".join(f' xmlns{key and ":"}{key}="{uri.translate(_IN_VALUE)}"' for key, uri in added.items())
    return f"<{element.name.written}{declarations}{attributes}", outer | added if added else outer


def to_text(root: Element, indent: int | str | None, declaration: bool) -> str:
    unit = indent if isinstance(indent, str) else " " * (2 if indent is True else indent or 0)
    if unit.strip(SPACES):
        raise TypeError(f"expected white space to indent with, found {indent!r}")
    out = ['<?xml version="1.0" encoding="UTF-8"?>' + ("\n" if unit or indent is None else "")] if declaration else []

    def write(element: Element, scope: dict[str, str], margin: str) -> Steps:
        tag, scope = _start_tag(element, scope)
        if not (element.children or element.text):
            out.append(f"{tag}/>")
            return
        out.append(f"{tag}>{element.text.translate(_IN_TEXT)}")
        if not element.children or (Name(XML, "space", "xml"), "preserve") in element.attributes:
            margin = ""
        inner = margin and margin + unit
        for child in element.children:
            out.append(inner)
            yield write(child, scope, inner)
        out.append(f"{margin}</{element.name.written}>")

    run(write(root, {"": "", "xml": XML}, unit and "\n"))
    return "".join(out)
