"""Builds the elements for a value, checking it on the way."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from pmc._types.mismatch import Mismatch
from pmc._types.model import MISSING
from pmc.xml._members import is_empty
from pmc.xml._shapes import Choice, Member, Shape, Text, Variant, pick, sorted_by
from pmc.xml._tree import MAX_DEPTH, XSD, XSI, Element, Name, Steps, checked_text


def _spelling(top: Element) -> str:
    """What the members of a set are sorted by."""
    pieces, pending = [], [top]
    while pending:
        element = pending.pop()
        pieces += [element.name.local, *(value for _, value in element.attributes), *filter(None, [element.text])]
        pending += reversed(element.children)
    return "\0".join(pieces)


def _write_text(element: Element, member: Member, value: object) -> None:
    shape, absent = member.text_shape, member.absent
    try:
        text = checked_text(shape.format(value))
        if member.place == "attribute":
            element.attributes.append((member.name, text))
        elif not text and absent and (absent() is None or absent() is MISSING or shape.format(absent())):
            raise Mismatch("expected text, found none, which would be read as a missing field")
        else:
            element.text = text
    except Exception as error:
        raise element.placed(error, f"/@{member.name.written}" if member.place == "attribute" else "") from error


class Writer:
    def __init__(self, name: Name) -> None:
        self.root = Element(name)
        self._open: set[int] = set()

    def write(self, element: Element, shape: Shape, value: object, nillable: bool, depth: int = 1) -> Steps:
        try:
            if depth > MAX_DEPTH:
                raise Mismatch(f"expected at most {MAX_DEPTH} levels of nesting, found more")
            if nillable and value is None:
                self._mark(element, "nil", "true")
                return
            variant = pick(shape, value)
            if isinstance(variant, Text):
                element.text = checked_text(variant.format(value))
            # A record can come out empty, and would then be taken for text.
            if isinstance(shape, Choice) and shape.implied(element.text) is not variant:
                self._mark_type(element, variant)
            if isinstance(variant, Text):
                return
            pairs = list(zip(variant.members, variant.split(value), strict=True))
            if id(value) in self._open:
                raise Mismatch("expected a tree, found a value that contains itself")
        except Exception as error:
            raise element.placed(error) from error
        self._open.add(id(value))
        for member, part in pairs:
            if member.absent and (part is MISSING or (part is None and member.absent() is None)):
                continue
            if member.place == "element":
                yield from self._write_elements(element, member, part, depth + 1)
            else:
                _write_text(element, member, part)
        self._open.remove(id(value))

    def _write_elements(self, parent: Element, member: Member, value: object, depth: int) -> Steps:
        repetition, start = member.repetition, len(parent.children)
        try:
            items: Sequence[Any] = repetition.spread(value) if repetition else [value]
            if not items and member.absent and not is_empty(member.absent()):
                raise Mismatch("expected items, found none, which without a wrapper would be read as a missing field")
            parts = [(member, item) for item in items]
            if member.keys:
                parts = [one for key, item in items for one in ((member.keys, key), (member, item))]
            variants = [pick(part.shape, item) if part.by_type else None for part, item in parts]
        except Exception as error:
            raise parent.placed(error, f"/{member.name.local}") from error
        for (part, item), variant in zip(parts, variants, strict=True):
            child = Element(part.by_type[variant] if part.by_type and variant else part.name, parent)
            yield self.write(child, variant or part.shape, item, part.nillable, depth)
        if repetition and repetition.is_sorted:
            parent.children[start:] = sorted_by(parent.children[start:], items, _spelling)

    def _mark(self, element: Element, local: str, text: str) -> None:
        self.root.declared["xsi"] = XSI
        element.attributes.append((Name(XSI, local, "xsi"), text))

    def _mark_type(self, element: Element, variant: Variant) -> None:
        name, prefix = variant.type_name, ""
        if name.namespace == XSD:
            prefix = "xs"
            self.root.declared[prefix] = XSD
        elif name.namespace == element.name.namespace:
            prefix = element.name.prefix
        else:
            # A type in no namespace needs the default one undone, which the element then cannot use.
            if name.namespace:
                prefix = "u" if element.name.prefix == "t" else "t"
            else:
                element.name = element.name._replace(prefix=element.name.prefix or "e")
            element.declared[prefix] = name.namespace
        self._mark(element, "type", name._replace(prefix=prefix).written)
