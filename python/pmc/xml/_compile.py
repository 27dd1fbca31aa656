"""From types to shapes."""

from __future__ import annotations

import contextlib
import enum
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import Any

from pmc._protocol import DTYPES
from pmc._registry.build import from_fields
from pmc._registry.lookup import entry_for, entry_named
from pmc._types.annotations import own_annotations
from pmc._types.conform import check, check_fields
from pmc._types.mismatch import Mismatch, mismatch
from pmc._types.model import ANY, MISSING, Field, Type, t, type_of
from pmc._types.table import BUILT_IN_MODULES, Entry, entries_under
from pmc.xml import _text_shapes as texts
from pmc.xml._members import COLLECTIONS, Members, check_members, unwrap
from pmc.xml._options import Options, field_options, type_options
from pmc.xml._shapes import Choice, Member, Record, Shape, Variant, pick, undeclarable, variants_of
from pmc.xml._spelling import BUILT_IN
from pmc.xml._tree import Name, XmlError
from pmc.xml._type_names import made_up_name, type_name_of

# Text comes first, as it is what an element of type `any` holds unless it says otherwise.
_ANY_TYPES = [
    "string",
    "int",
    "bytes",
    *DTYPES,
    *(f"{dtype}[]" for dtype in DTYPES),
    "ndarray",
    "list",
    "tuple",
    "set",
    "dict",
]
_FROZEN_SET = type_of(frozenset)


def _base_of(entry: Entry) -> Entry | None:
    return next(filter(None, map(entry_for, entry.cls.__mro__[1:-1])), None)


def _lineage(entry: Entry | None) -> list[Entry]:
    return [*_lineage(_base_of(entry)), entry] if entry else []


def declared_namespace(type_: Type) -> str | None:
    """The namespace that a type declares, or that a class inherits from its base."""
    bare = unwrap(type_)[0]
    owners: Sequence[Type | Entry] = _lineage(entry_for(bare.cls))[::-1] if bare.kind == "class" else [bare]
    declared = (type_options(str(owner.name), owner.xml).get("namespace") for owner in owners)
    return next((namespace for namespace in declared if namespace is not None), None)


def _bind_family(cls: type) -> Entry | None:
    """A class that JavaScript binds joins the registry only once it has been asked for."""
    subclasses: list[type] = type.__subclasses__(cls)
    for subclass in subclasses:
        _bind_family(subclass)
    return entry_for(cls)


def _said(entry: Entry) -> dict[str, Options]:
    return field_options(entry.name, type_options(entry.name, entry.xml), [field.name for field in entry.fields or ()])


def _is_inherited(entry: Entry, base: Entry, name: str) -> bool:
    """Whether a subclass leaves a field of its base as it is."""
    between = [cls for cls in entry.cls.__mro__ if cls not in base.cls.__mro__]
    ours, theirs = ({field.name: str(field.type) for field in one.fields or ()} for one in (entry, base))
    redeclared = any(name in own_annotations(cls) for cls in between)
    return ours[name] == theirs.get(name) and not redeclared and name not in _said(entry)


class Compiler:
    """Makes each shape once. It lasts for one call, and so never outlives a registration."""

    def __init__(self) -> None:
        self._made: dict[tuple[object, str], Any] = {}
        self._members = Members(self.shape_of)

    def shape_of(self, type_: Type, namespace: str) -> Shape:
        """The shape of a type whose element is in `namespace`."""
        bare = unwrap(type_)[0]
        key = bare.cls if bare.kind in ("class", "enum") and bare.cls else bare
        shape: Shape = self._cached(key, namespace, lambda: self._make(bare, namespace))
        return shape

    def _cached(self, key: object, namespace: str, make: Callable[[], Shape]) -> Any:
        if (key, namespace) not in self._made:
            self._made[key, namespace] = make()
        return self._made[key, namespace]

    def _make(self, type_: Type, namespace: str) -> Shape:
        if type_.kind in COLLECTIONS:
            return self._members.wrapper(type_, namespace, {}, made_up_name(type_))
        match type_.kind:
            case "any":
                return self._any(namespace)
            case "ndarray":
                return self._array(type_, namespace)
            case "vector":
                return texts.vector_shape(str(type_.dtype), namespace)
            case "enum":
                entry = type_.cls and entry_for(type_.cls)
                return self._entry(entry, namespace) if entry else texts.enum_shape(type_, str(type_.name), namespace)
            case "tuple":
                return self._tuple(type_, namespace)
            case "union":
                return self._union(type_, namespace)
            case "class":
                return self._class(type_, namespace)
            case "struct":
                own = type_options(str(type_), type_.xml).get("namespace", namespace)
                struct: Record = self._cached(id(type_.fields or type_), own, lambda: self._struct(type_, own))
                return struct
        return texts.scalar_shape(type_, namespace)

    def _entry(self, entry: Entry, context: str) -> Variant:
        base_entry = _base_of(entry)
        base = self._entry(base_entry, context) if base_entry and base_entry.fields is not None else None
        options = type_options(entry.name, entry.xml)
        namespace = options.get("namespace", base.type_name.namespace if base else context)

        def make() -> Variant:
            shape = self._entry_shape(entry, options, namespace, base if isinstance(base, Record) else None)
            shape.element_name = options.get("name")
            return shape

        variant: Variant = self._cached(entry, base.type_name.namespace if base else namespace, make)
        return variant

    def _entry_shape(self, entry: Entry, options: Options, namespace: str, base: Record | None) -> Variant:
        type_, name, encode, decode = type_of(entry.cls), Name(namespace, entry.name), entry.encode, entry.decode
        if "to_text" in options:
            return texts.custom_shape(entry, namespace, options["to_text"], options["from_text"])
        if entry.name in BUILT_IN:
            return texts.built_in_shape(entry, namespace)
        if type_.kind == "enum":
            return texts.enum_shape(type_, entry.name, namespace)
        if encode and decode:
            if issubclass(entry.cls, enum.Flag):
                return texts.custom_shape(entry, namespace, encode, decode)
            return Record(
                name,
                lambda: [self._members.required(Name(namespace, "value"), ANY)],
                lambda value: [encode(check(type_, value))],
                lambda values: decode(values[0]),
            )
        names = [field.name for field in entry.fields or ()]

        def split(value: object) -> list[Any]:
            check(type_, value)
            return [getattr(value, field) for field in names]

        def build(values: list[Any]) -> object:
            return from_fields(entry, dict(zip(names, values, strict=True)))

        return Record(name, lambda: self._field_members(entry, namespace, base), split, build, base)

    def _field_members(self, entry: Entry, namespace: str, base: Record | None) -> list[Member]:
        """A field keeps what its base said of it, and is the very same member if the subclass says nothing."""
        layers, base_entry = [_said(one) for one in _lineage(entry)], _base_of(entry)

        def member(field: Field) -> Member:
            if base and base_entry and _is_inherited(entry, base_entry, field.name):
                return base.members[[one.name for one in base_entry.fields or ()].index(field.name)]
            options = {key: value for layer in layers for key, value in layer.get(field.name, {}).items()}
            return self._members.of(entry.name, field, options, namespace, entry.cls)

        return check_members(entry.name, [member(field) for field in entry.fields or ()])

    def _class(self, type_: Type, namespace: str) -> Shape:
        own = _bind_family(type_.cls)
        shapes = {entry: self._entry(entry, namespace) for entry in (own, *entries_under(type_.cls)) if entry}
        if not shapes:
            raise undeclarable(str(type_), "it is not registered")
        if own and len(shapes) == 1:
            return shapes[own]

        def choose(value: object) -> Variant:
            entry = entry_for(type(check(type_, value)))
            if entry is None or entry not in shapes:
                raise mismatch(f"a registered kind of {type_}", value)
            return shapes[entry]

        return Choice(str(type_), lambda: list(shapes.values()), choose, shapes[own] if own else None)

    def _struct(self, type_: Type, namespace: str) -> Record:
        owner, names = str(type_), [field.name for field in type_.fields]
        options = type_options(owner, type_.xml)
        outline = [Field(field.name, ANY, field.is_optional) for field in type_.fields]

        def members() -> list[Member]:
            said = field_options(owner, options, names)
            return check_members(
                owner, [self._members.of(owner, f, said.get(f.name, {}), namespace) for f in type_.fields]
            )

        def split(value: object) -> list[Any]:
            if not isinstance(value, dict):
                raise mismatch(owner, value)
            check_fields(type_.name or "a dict", outline, value)
            return [value.get(name, MISSING) for name in names]

        def build(values: list[Any]) -> object:
            return {name: value for name, value in zip(names, values, strict=True) if value is not MISSING}

        name = Name(namespace, made_up_name(type_))
        return Record(name, members, split, build, None, name.local != type_.name, options.get("name"))

    def _tuple(self, type_: Type, namespace: str) -> Record:
        outline = replace(type_, parts=(ANY,) * len(type_.parts))
        shape = self._members.wrapper(Type("list", type_.parts[:1]), namespace, {}, made_up_name(type_))
        if type_.repeats:
            return replace(shape, split=lambda value: [check(outline, value)], build=lambda values: tuple(values[0]))

        def members() -> list[Member]:
            return [self._members.required(Name(namespace, f"item{n}"), part) for n, part in enumerate(type_.parts, 1)]

        return replace(shape, make_members=members, split=lambda value: check(outline, value), build=tuple)

    def _array(self, type_: Type, namespace: str) -> Record:
        """`<m dtype="int8" shape="2 2">1 2 3 4</m>`, in row-major order."""
        dtypes = t.enum("dtype", [type_.dtype] if type_.dtype else list(DTYPES))
        fields = [
            Field("dtype", t.attribute(dtypes)),
            Field("shape", t.attribute(t.list("uint32"))),
            Field("data", type_of(str)),
        ]

        def split(value: object) -> list[Any]:
            array = check(type_, value)
            if isinstance(array, memoryview) or array.dtype.name not in DTYPES:
                raise mismatch("a numpy array of numbers", value)
            return [
                array.dtype.name,
                list(array.shape),
                texts.vector_shape(array.dtype.name, "").format(array.reshape(-1)),
            ]

        def build(values: list[Any]) -> object:
            dtype, shape, text = values
            flat = texts.vector_shape(dtype, "").parse(text)
            if flat.size != math.prod(shape):
                raise Mismatch(f"expected {math.prod(shape)} elements for the shape {shape}, found {flat.size}")
            return flat.reshape(shape)

        members = [self._members.of("ndarray", field, {"text": field.name == "data"}, namespace) for field in fields]
        return Record(Name(namespace, "ndarray"), lambda: members, split, build)

    def _union(self, type_: Type, namespace: str) -> Choice:
        def variants() -> list[Variant]:
            found = dict.fromkeys(one for part in type_.parts for one in variants_of(self.shape_of(part, namespace)))
            if len({one.type_name for one in found}) < len(found):
                raise undeclarable(str(type_), "two of its options have the same name")
            return list(found)

        def choose(value: object) -> Variant:
            converting = None
            for option in type_.parts:
                if isinstance(value, datetime) and unwrap(option)[0].cls is date:
                    continue  # It passes for a date, but cannot be written as one.
                try:
                    if check(option, value) is value:
                        return pick(self.shape_of(option, namespace), value)
                    converting = converting or option
                except Mismatch:
                    continue
            if not converting:
                raise mismatch(type_, value)
            return pick(self.shape_of(converting, namespace), value)

        return Choice(str(type_), variants, choose)

    def _any(self, namespace: str) -> Choice:
        label = "a value of a built-in or registered type"
        frozen = self._members.wrapper(_FROZEN_SET, namespace, {}, "frozenset")

        def named(name: str) -> Variant:
            return frozen if name == "frozenset" else variants_of(self.shape_of(type_of(name), namespace))[0]

        def variants() -> list[Variant]:
            entries = [*filter(None, map(entry_named, sorted(BUILT_IN_MODULES))), *entries_under(object)]
            found = [*map(named, _ANY_TYPES), frozen]
            for entry in entries:
                # A mistake in one registration is reported when that type is used.
                with contextlib.suppress(XmlError):
                    found.append(self._entry(entry, namespace))
            return found

        def choose(value: object) -> Variant:
            if entry := entry_for(type(value)):
                return self._entry(entry, namespace)
            if not (name := type_name_of(value)):
                raise mismatch(label, value)
            return named(name)

        return Choice(label, variants, choose, named("string"), namespace)
