"""XML Schema documents for shapes, one for each namespace."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pmc._types.model import MISSING
from pmc.xml._shapes import Choice, Member, Record, Shape, Text, Variant, with_keys
from pmc.xml._tree import XML, XSD, Element, Name, XmlError, checked_text

MAIN_FILE = "schema.xsd"


class Root(NamedTuple):
    name: Name
    shape: Shape
    nillable: bool


def _set(element: Element, **attributes: object) -> Element:
    for key, value in attributes.items():
        if value is not None and value is not False:
            element.attributes.append((Name("", key), "true" if value is True else checked_text(str(value))))
    return element


def _add(parent: Element | None, local: str, /, **attributes: object) -> Element:
    return _set(Element(Name(XSD, local, "xs"), parent), **attributes)


def _schema_around(place: Element) -> Element:
    return _schema_around(place.parent) if place.parent else place


def _has_text(record: Record) -> bool:
    return any(member.place == "text" for member in record.members)


def _extended_base(record: Record) -> Record | None:
    """The base, if XML Schema can say that the record extends it."""
    base = record.base
    keeps_members = base and list(record.members[: len(base.members)]) == list(base.members)
    return base if base and keeps_members and _has_text(base) == _has_text(record) else None


def _common_base(choice: Choice) -> Variant | None:
    def derives(shape: Variant | None) -> bool:
        return shape is choice.usual or (isinstance(shape, Record) and derives(_extended_base(shape)))

    return choice.usual if choice.usual and all(map(derives, choice.variants)) else None


def _fits_in(namespace: str, shape: Shape, seen: set[Shape]) -> bool:
    """Whether a shape can be declared, and all of it in the schema of one namespace."""
    if shape in seen:
        return True
    seen.add(shape)
    try:
        if isinstance(shape, Choice):
            if shape.open_in is not None:
                return shape.open_in == namespace
            return all(_fits_in(namespace, one, seen) for one in shape.variants)
        if isinstance(shape, Text):
            return shape.type_name.namespace in (namespace, XSD)
        return (
            shape.type_name.namespace == namespace
            and (not shape.base or _fits_in(namespace, shape.base, seen))
            and all(
                m.name.namespace in (namespace, "", XML) and _fits_in(namespace, m.shape, seen)
                for m in with_keys(shape.members)
            )
        )
    except (XmlError, TypeError):
        return False


def _declared_variants(choice: Choice) -> Sequence[Variant]:
    """An `any` must not let some unrelated registration spoil the schema."""
    if choice.open_in is None:
        return choice.variants
    fitting: dict[Name, Variant] = {}
    for variant in choice.variants:
        if _fits_in(choice.open_in, variant, set()):
            fitting.setdefault(variant.type_name, variant)
    return list(fitting.values())


def _outline(member: Member) -> object:
    """All that a schema says of a member, apart from its type."""
    counts = member.repetition and (member.repetition.min, member.repetition.max)
    default = member.absent() if member.absent and member.place == "attribute" and not member.absent_varies else None
    spelt = None if default is None or default is MISSING else member.text_shape.format(default)
    return (
        member.place,
        [name for _, name in member.named],
        bool(member.absent),
        member.nillable,
        counts,
        spelt,
        not member.keys,
    )


def _are_twins(one: Shape, other: Shape, assumed: set[tuple[Shape, Shape]]) -> bool:
    """Whether two types that were declared apart, such as two lists of int, have one name and one definition."""
    if one is other or (one, other) in assumed:
        return True
    assumed.add((one, other))

    def all_twins(ours: Sequence[Shape], theirs: Sequence[Shape]) -> bool:
        return len(ours) == len(theirs) and all(_are_twins(a, b, assumed) for a, b in zip(ours, theirs, strict=True))

    if isinstance(one, Choice) or isinstance(other, Choice):
        return isinstance(one, Choice) and isinstance(other, Choice) and all_twins(one.variants, other.variants)
    if one.type_name != other.type_name:
        return False
    if isinstance(one, Text) and isinstance(other, Text):
        ours, theirs = (
            (text.base, text.values, text.pattern, text.item and text.item.type_name) for text in (one, other)
        )
        return ours == theirs
    if isinstance(one, Text) or isinstance(other, Text) or not (one.anonymous and other.anonymous):
        return False
    own, others = with_keys(one.members), with_keys(other.members)
    return [*map(_outline, own)] == [*map(_outline, others)] and all_twins(
        [m.shape for m in own], [m.shape for m in others]
    )


def _name_shapes(roots: Sequence[Root]) -> dict[Variant, str]:
    """A shape is named if the user named it, `xsi:type` refers to it, or it is used twice. Twins share a name."""
    shared: dict[Variant, bool] = {}
    fixed: set[Variant] = set()
    choices: set[Choice] = set()

    def note(shape: Shape, namespace: str) -> None:
        if isinstance(shape, Choice):
            if shape not in choices:
                choices.add(shape)
                for variant in _declared_variants(shape):
                    fixed.add(variant)
                    note(variant, namespace)
            return
        again, own = shape in shared, shape.type_name.namespace
        shared[shape] = again or own != namespace
        if not again:
            inner: list[Shape | None] = (
                [shape.item]
                if isinstance(shape, Text)
                else [_extended_base(shape), *(m.shape for m in with_keys(shape.members))]
            )
            for part in inner:
                if part:
                    note(part, own)

    for root in roots:
        note(root.shape, root.name.namespace)
    wanted = [one for one in shared if shared[one] or one in fixed or not one.anonymous or isinstance(one, Text)]
    names = {one: "" for one in wanted if one.type_name.namespace != XSD}
    taken: dict[Name, Variant] = {}
    for shape in sorted(names, key=lambda one: one not in fixed):
        name, count = shape.type_name, 1
        if shape in fixed and name in taken and _are_twins(shape, taken[name], set()):
            names[shape] = name.local
            continue
        while name in taken:
            count += 1
            name = name._replace(local=f"{shape.type_name.local}{count}")
        if count > 1 and shape in fixed:
            raise XmlError(f"cannot write an XSD: two types are named {shape.type_name.local}")
        taken[name] = shape
        names[shape] = name.local
    return names


class SchemaSet:
    def __init__(self, roots: Sequence[Root], namespace: str) -> None:
        self._schemas: dict[str, Element] = {}
        self._globals: dict[str, Shape] = {}
        self._names = _name_shapes(roots)
        self._schema_for(namespace)
        for root in roots:
            self._declare_global("element", *root)
        defined: dict[tuple[str, str], Variant] = {}
        for shape, name in self._names.items():
            defined.setdefault((shape.type_name.namespace, name), shape)
        for (own, name), shape in defined.items():
            self._define(self._schema_for(own), shape, name)

    def files(self) -> dict[str, Element]:
        return {self._file_of(namespace): schema for namespace, schema in self._schemas.items()}

    def _schema_for(self, namespace: str) -> Element:
        if namespace not in self._schemas:
            schema = self._schemas[namespace] = _add(None, "schema")
            if namespace:
                _set(schema, targetNamespace=namespace, elementFormDefault="qualified").declared["tns"] = namespace
        return self._schemas[namespace]

    def _file_of(self, namespace: str) -> str:
        index = list(self._schemas).index(namespace)
        return f"schema{index + 1}.xsd" if index else MAIN_FILE

    def _reference(self, place: Element, namespace: str, local: str) -> str:
        """How the schema around `place` spells a name, once it has imported the name's namespace."""
        if namespace == XSD:
            return f"xs:{local}"
        schema, prefix = _schema_around(place), "tns"
        if self._schema_for(namespace) is not schema:
            file = self._file_of(namespace)
            prefix = file.removesuffix(".xsd").replace("schema", "ns")
            if not any((Name("", "schemaLocation"), file) in child.attributes for child in schema.children):
                schema.children.insert(0, _add(None, "import", namespace=namespace or None, schemaLocation=file))
                if namespace:
                    schema.declared[prefix] = namespace
        return f"{prefix}:{local}" if namespace else local

    def _type_reference(self, place: Element, shape: Variant) -> str:
        return self._reference(place, shape.type_name.namespace, self._names.get(shape, shape.type_name.local))

    def _set_type(self, declaration: Element, shape: Shape) -> None:
        variant = _common_base(shape) if isinstance(shape, Choice) else shape
        if isinstance(variant, Record) and variant not in self._names:
            self._define(declaration, variant, None)
        else:
            _set(declaration, type=self._type_reference(declaration, variant) if variant else "xs:anyType")
        # A validator finds the types that xsi:type names only in schemas that have been imported.
        for one in _declared_variants(shape) if isinstance(shape, Choice) else ():
            self._type_reference(declaration, one)

    def _declare_global(self, kind: str, name: Name, shape: Shape, nillable: bool) -> None:
        key = f"{kind} {name}"
        if key not in self._globals:
            self._globals[key] = shape
            self._set_type(_add(self._schema_for(name.namespace), kind, name=name.local, nillable=nillable), shape)
        elif self._globals[key] is not shape:
            raise XmlError(f"cannot write an XSD: the {key} has two types")

    def _define(self, parent: Element, shape: Variant, name: str | None) -> None:
        if isinstance(shape, Record):
            self._define_record(_add(parent, "complexType", name=name), shape)
        elif shape.item:
            _add(_add(parent, "simpleType", name=name), "list", itemType=self._type_reference(parent, shape.item))
        else:
            restriction = _add(_add(parent, "simpleType", name=name), "restriction", base=f"xs:{shape.base}")
            for value in shape.values:
                _add(restriction, "enumeration", value=value)
            if shape.pattern:
                _add(restriction, "pattern", value=shape.pattern)

    def _define_record(self, holder: Element, record: Record) -> None:
        base = _extended_base(record)
        members = record.members[len(base.members) if base else 0 :]
        text = next((member for member in members if member.place == "text"), None)
        if extended := base or (text.text_shape if text else None):
            holder = _add(_add(holder, "simpleContent" if _has_text(record) else "complexContent"), "extension")
            _set(holder, base="xs:string" if text and text.absent else self._type_reference(holder, extended))
        elements = [member for member in members if member.place == "element"]
        sequence = _add(holder, "sequence") if elements else holder
        for member in elements:
            self._declare_elements(sequence, member)
        attributes = [member for member in members if member.place == "attribute"]
        own = [member for member in attributes if member.name.namespace != XML]
        for member in own:
            self._declare_attribute(holder, member)
        # Naming xml:lang itself would need the W3C's schema as a second file.
        if len(own) < len(attributes):
            _add(holder, "anyAttribute", namespace=XML, processContents="skip")

    def _declare_elements(self, sequence: Element, member: Member) -> None:
        least, most = (member.repetition.min, member.repetition.max) if member.repetition else (1, 1)
        counts = {
            "minOccurs": 0 if member.absent else None if least == 1 else least,
            "maxOccurs": None if most == 1 else "unbounded" if most == math.inf else most,
        }
        if member.keys:
            pair = _add(sequence, "sequence", **counts)
            self._declare_elements(pair, member.keys)
            self._declare_elements(pair, replace(member, keys=None, repetition=None, absent=None))
            return
        holder = _add(sequence, "choice", **counts) if member.by_type else sequence
        for shape, name in member.named:
            _set(self._declare(holder, "element", name, shape, member.nillable), **({} if member.by_type else counts))

    def _declare_attribute(self, holder: Element, member: Member) -> None:
        declaration = self._declare(holder, "attribute", member.name, member.shape, False)
        if not member.absent:
            _set(declaration, use="required")
        elif not member.absent_varies and (default := member.absent()) is not None and default is not MISSING:
            _set(declaration, default=member.text_shape.format(default))

    def _declare(self, holder: Element, kind: str, name: Name, shape: Shape, nillable: bool) -> Element:
        """A name in another namespace has to be declared in that one's schema, and referred to."""
        target = _schema_around(holder).declared.get("tns", "")
        if name.namespace and name.namespace != target:
            self._declare_global(kind, name, shape, nillable)
            return _add(holder, kind, ref=self._reference(holder, name.namespace, name.local))
        declaration = _add(holder, kind, name=name.local)
        self._set_type(declaration, shape)
        if name.namespace != (target if kind == "element" else ""):
            _set(declaration, form="qualified" if name.namespace else "unqualified")
        return _set(declaration, nillable=nillable)
