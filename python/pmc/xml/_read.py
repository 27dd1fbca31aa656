"""Checks elements against shapes, and builds their values."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from pmc._types.model import MISSING
from pmc.xml._shapes import Choice, Member, Record, Shape, Text, Variant, with_keys
from pmc.xml._tree import SPACES, XSI, Element, Name, Steps, quote

_CHOICES_SHOWN = 12


def _listed(names: Sequence[str]) -> str:
    shown = ", ".join(names[:_CHOICES_SHOWN]) + (", ..." if len(names) > _CHOICES_SHOWN else "")
    return f"one of {shown}" if len(names) > 1 else shown


def _spelled(members: Sequence[Member], place: str) -> str:
    names = [name for member in members if member.place == place for _, name in member.named]
    return _listed([f"<{name}>" if place == "element" else str(name) for name in names])


def instance_attributes(element: Element) -> dict[str, str]:
    return {name.local: value.strip(SPACES) for name, value in element.attributes if name.namespace == XSI}


def _choose(element: Element, choice: Choice, marks: dict[str, str]) -> Variant:
    if "type" not in marks:
        plain = not element.children and len(marks) == len(element.attributes)
        if implied := choice.implied(element.text if plain else None):
            return implied
        if all(isinstance(variant, Text) for variant in choice.variants):
            raise element.error(f"expected {choice.label}, found {quote(element.text)}")
    prefix, _, local = marks.get("type", "").rpartition(":")
    named = [variant for variant in choice.variants if variant.type_name.local == local]
    exact = [variant for variant in named if variant.type_name.namespace == element.namespace_of(prefix)]
    if exact or (named and not prefix):
        return (exact or named)[0]
    known = named[0].type_name if named else _listed([variant.type_name.local for variant in choice.variants])
    raise element.error(
        f"expected an xsi:type naming {known}, found {quote(marks['type']) if 'type' in marks else 'none'}"
    )


def _parse(shape: Shape, text: str, element: Element, attribute: Name | None = None) -> Any:
    assert isinstance(shape, Text)
    try:
        return shape.parse(text)
    except Exception as error:
        raise element.placed(error, f"/@{attribute.written}" if attribute else "") from error


def _lacks_value(pairs: Sequence[Sequence[object]]) -> bool:
    return bool(pairs) and len(pairs[-1]) == 1


class Reader:
    def __init__(self, ignore_unknown: bool) -> None:
        self.strict = not ignore_unknown

    def read(self, element: Element, shape: Shape, nillable: bool) -> Steps:
        marks = instance_attributes(element)
        if marks.get("nil") in ("true", "1"):
            if not nillable:
                raise element.error("expected a value, found xsi:nil")
            if element.children or element.text.strip(SPACES):
                raise element.error("expected nothing in an element that is nil")
            return None
        variant = _choose(element, shape, marks) if isinstance(shape, Choice) else shape
        if isinstance(variant, Text):
            self._attributes(element, None, [])
            return _parse(variant, self._text_of(element), element)
        if "type" in marks and not variant.anonymous and marks["type"].rpartition(":")[2] != variant.type_name.local:
            raise element.error(f"expected the type {variant.type_name.local}, found {quote(marks['type'])}")
        members = variant.members
        values = [MISSING] * len(members)
        self._attributes(element, variant, values)
        if not any(member.place == "text" for member in members):
            yield from self._children(element, variant, values)
        try:
            return variant.build([self._complete(element, *pair) for pair in zip(members, values, strict=True)])
        except Exception as error:
            raise element.placed(error)  # noqa: B904 - placed() sets the cause

    def _text_of(self, element: Element) -> str:
        if element.children and self.strict:
            raise element.children[0].error(f"expected text, found <{element.children[0].name.written}>")
        return element.text

    def _attributes(self, element: Element, record: Record | None, values: list[Any]) -> None:
        for name, text in element.attributes:
            if record and (slot := record.slots.get(("attribute", name.namespace, name.local))):
                values[slot[0]] = _parse(slot[1], text, element, name)
            elif self.strict and name.namespace != XSI:
                allowed = _spelled(record.members if record else (), "attribute") or "no attributes"
                raise element.error(f"expected {allowed}, found the unknown attribute {name}", f"/@{name.written}")

    def _children(self, element: Element, record: Record, values: list[Any]) -> Steps:
        def expected() -> str:
            return f"expected {_spelled(with_keys(record.members), 'element') or 'no content'}"

        if self.strict and (stray := element.text.strip(SPACES)):
            raise element.error(f"{expected()}, found the text {quote(stray)}")
        for child in element.children:
            if not (slot := record.slots.get(("element", child.name.namespace, child.name.local))):
                if self.strict:
                    raise child.error(f"{expected()}, found the unknown element <{child.name}>")
                continue
            index, shape, part = slot
            member, earlier = record.members[index], values[index]
            if member.keys:
                pairs = values[index] = [] if earlier is MISSING else earlier
                awaited = member if _lacks_value(pairs) else member.keys
                if part is not awaited:
                    raise child.error(f"expected {_spelled([awaited], 'element')}, found <{child.name}>")
                if part is member.keys:
                    pairs.append([])
                pairs[-1].append((yield self.read(child, shape, part.nillable)))
                continue
            repetition = member.repetition
            if earlier is not MISSING and (not repetition or len(earlier) >= repetition.max):
                most = repetition.max if repetition else 1
                raise child.error(f"expected at most {most} of {_spelled([member], 'element')}, found more")
            nillable = member.nillable or bool(not repetition and member.absent and member.absent() is None)
            value = yield self.read(child, shape, nillable)
            if earlier is MISSING:
                values[index] = [value] if repetition else value
            else:
                earlier.append(value)

    def _complete(self, element: Element, member: Member, found: Any) -> Any:
        """A member's value, given what was found of it."""
        if member.place == "text":
            text, shape = self._text_of(element), member.text_shape
            missing = not (text if shape.type_name.local == "string" else text.strip(SPACES))
            return member.absent() if missing and member.absent else shape.parse(text)
        if found is MISSING and member.absent:
            return member.absent()
        if repetition := member.repetition:
            items = [] if found is MISSING else found
            if len(items) < repetition.min:
                raise element.error(
                    f"expected at least {repetition.min} of {_spelled([member], 'element')}, found {len(items)}"
                )
            if member.keys and _lacks_value(items):
                raise element.error(f"expected {_spelled([member], 'element')} after the last key, found none")
            return repetition.gather(items)
        if found is MISSING:
            raise element.error(f"expected the {member.place} {_spelled([member], member.place)}, found none")
        return found
