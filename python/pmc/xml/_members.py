"""From a field and its options to the attribute, text or elements that hold it."""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence, Sized
from dataclasses import replace
from typing import Any

from pmc._types.conform import check
from pmc._types.mismatch import Mismatch
from pmc._types.model import ANY, MISSING, Field, Type
from pmc.xml._options import Options
from pmc.xml._shapes import (
    Choice,
    Member,
    Record,
    Repetition,
    Shape,
    Text,
    element_name_of,
    undeclarable,
    variants_of,
    with_keys,
)
from pmc.xml._text_shapes import either_shape, spaced_shape
from pmc.xml._tree import Name, name_in

COLLECTIONS = ("list", "set", "dict")


def unwrap(type_: Type) -> tuple[Type, bool, Type | None]:
    """The type without the descriptors that are about its place, whether it is an attribute, and its `optional`."""
    attribute, optional = False, None
    while type_.kind in ("lazy", "attribute", "optional"):
        attribute = attribute or type_.kind == "attribute"
        optional = optional or (type_ if type_.kind == "optional" else None)
        type_ = type_.get() if type_.get else type_.parts[0]
    return type_, attribute, optional


def takes_none(type_: Type) -> bool:
    bare, _, optional = unwrap(type_)
    return bool(optional) or bare.kind == "any" or (bare.kind == "union" and any(map(takes_none, bare.parts)))


def _hashable(value: Any) -> Any:
    if type(value) in (list, tuple):
        return tuple(map(_hashable, value))
    return frozenset(value) if type(value) is set else value


def _repetition(type_: Type) -> Repetition:
    outline = replace(type_, parts=(ANY,) * len(type_.parts))

    def spread(value: object) -> Sequence[Any]:
        checked = check(outline, value)
        return list(checked.items() if type_.kind == "dict" else checked)

    def gather(items: list[Any]) -> object:
        if type_.kind != "dict":
            return check(outline, items if type_.kind == "list" else [_hashable(item) for item in items])
        found = {_hashable(key): value for key, value in items}
        if len(found) < len(items):
            raise Mismatch("expected a dict, found a key twice")
        return found

    return Repetition(spread, gather, type_.min, type_.max, type_.kind == "set")


def _absence(cls: Any, field: Field) -> tuple[Callable[[], Any] | None, bool]:
    """What gives the value of a missing field, and whether that may differ from one time to the next."""
    optional = unwrap(field.type)[2]
    if optional and optional.fallback is not MISSING:
        return lambda: copy.copy(optional.fallback), False
    if not field.has_default:
        return (lambda: None) if optional else None, False
    declared = getattr(cls, "__dataclass_fields__", {}).get(field.name)
    if declared and declared.default_factory is not MISSING:
        return declared.default_factory, declared.default_factory not in (list, set, dict)
    default = declared.default if declared else getattr(cls, "_field_defaults", {}).get(field.name, MISSING)
    return lambda: default, False


def _element(name: Name, shape: Shape, options: Options, **more: Any) -> Member:
    if options.get("by_type"):
        variants = variants_of(shape)
        more["by_type"] = {one: name_in(name.namespace, one.element_name or one.type_name.local) for one in variants}
    return Member("element", name, shape, **more)


class Members:
    def __init__(self, shape_of: Callable[[Type, str], Shape]) -> None:
        self.shape_of = shape_of

    def of(self, owner: str, field: Field, options: Options, namespace: str, cls: type | None = None) -> Member:
        """`namespace` is that of the owner's child elements."""
        bare, attribute, _ = unwrap(field.type)
        if options.get("alternating") and bare.kind != "dict":
            raise undeclarable(f"{owner}.{field.name}", "only a dict is alternating")
        absent, varies = _absence(cls, field)
        written = options.get("name", field.name)
        if options.get("text") or options.get("attribute", attribute):
            if not (shape := self._text_of(bare, namespace)):
                raise undeclarable(f"{owner}.{field.name}", f"expected a type that is plain text, found {bare}")
            if options.get("text"):
                return Member("text", Name("", field.name), shape, absent, varies)
            return Member("attribute", name_in(options.get("namespace", ""), written), shape, absent, varies)
        name = name_in(options.get("namespace", namespace), written)
        nillable = takes_none(field.type) and not (absent and absent() is None)
        if bare.kind not in COLLECTIONS:
            if options.get("wrapped") or "item" in options:
                raise undeclarable(f"{owner}.{field.name}", "only a list, set or dict is wrapped")
            return _element(name, self.shape_of(bare, name.namespace), options, absent=absent, nillable=nillable)
        # Without a wrapper, an empty list looks like a missing one.
        needs_wrapper = absent is not None and not is_empty(absent()) and bare.min == 0
        if not options.get("wrapped", "item" in options or bare.kind == "dict" or needs_wrapper):
            return replace(self._items(name, bare, options), absent=absent)
        return _element(
            name, self.wrapper(bare, name.namespace, options, bare.kind), {}, absent=absent, nillable=nillable
        )

    def wrapper(self, type_: Type, namespace: str, options: Options, type_name: str) -> Record:
        """A collection as the content of one element."""

        def members() -> list[Member]:
            usual = "entry"
            if type_.kind != "dict" or options.get("alternating"):
                own = element_name_of(self.shape_of(type_.parts[-1], namespace))
                usual = own or ("value" if type_.kind == "dict" else "item")
            items = [self._items(name_in(namespace, options.get("item", usual)), type_, options)]
            return check_members(str(type_), items) if options.get("alternating") else items

        return Record(
            Name(namespace, type_name), members, lambda value: [value], lambda values: values[0], anonymous=True
        )

    def required(self, name: Name, type_: Type) -> Member:
        """An element that must be there, though it may be nil."""
        return _element(name, self.shape_of(type_, name.namespace), {}, nillable=takes_none(type_))

    def _items(self, name: Name, type_: Type, options: Options) -> Member:
        repetition, item, key = _repetition(type_), type_.parts[-1], options.get("key", "key")
        if type_.kind == "dict" and not options.get("alternating"):
            return _element(name, self._entry(type_, name.namespace, key), {}, repetition=repetition)
        keys = self.required(name_in(name.namespace, key), type_.parts[0]) if type_.kind == "dict" else None
        shape = self.shape_of(item, name.namespace)
        return _element(name, shape, options, nillable=takes_none(item), repetition=repetition, keys=keys)

    def _entry(self, type_: Type, namespace: str, key: str) -> Record:
        """`<entry key="a">1</entry>`, with `<key>` and `<value>` elements for what is not plain text."""

        def members() -> list[Member]:
            key_shape, value_shape = (
                None if takes_none(part) else self.shape_of(part, namespace) for part in type_.parts
            )
            value = self.required(Name(namespace, "value"), type_.parts[1])
            if not isinstance(key_shape, Text):
                return [self.required(name_in(namespace, key), type_.parts[0]), value]
            content = Member("text", value.name, value_shape) if isinstance(value_shape, Text) else value
            return [Member("attribute", name_in("", key), key_shape), content]

        return Record(Name(namespace, "entry"), members, list, tuple, anonymous=True)

    def _text_of(self, type_: Type, namespace: str, nested: bool = False) -> Text | None:
        if type_.kind in ("list", "set") and not nested:
            item = self._text_of(unwrap(type_.parts[0])[0], namespace, True)
            return spaced_shape(item, _repetition(type_), namespace) if item and not item.item else None
        shape = self.shape_of(type_, namespace)
        if isinstance(shape, Choice):
            return either_shape(shape) if all(isinstance(one, Text) for one in shape.variants) else None
        return shape if isinstance(shape, Text) else None


def is_empty(value: object) -> bool:
    return isinstance(value, Sized) and len(value) == 0


def check_members(owner: str, members: list[Member]) -> list[Member]:
    """Refuses members that a reader could not tell apart."""
    seen: set[str] = set()
    for member in with_keys(members):
        for _, name in member.named:
            key = "the text" if member.place == "text" else f"the {member.place} {name}"
            if key in seen:
                raise undeclarable(owner, f"two fields are {key}")
            seen.add(key)
    if "the text" in seen and any(member.place == "element" for member in members):
        raise undeclarable(owner, "one field is its text, so the others must be attributes")
    return members
