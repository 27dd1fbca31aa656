"""How a type looks as the content of an element. ts/xml/mapping has the same shapes, and gives the same XML."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from pmc.xml._tree import Name, XmlError

T = TypeVar("T")


@dataclass(eq=False)
class Text:
    """One of XML Schema's own types, a restriction of `base`, or a list of `item`."""

    type_name: Name
    format: Callable[[Any], str]
    parse: Callable[[str], Any]
    base: str | None = None
    values: Sequence[str] = ()
    pattern: str | None = None
    item: Text | None = None
    anonymous: bool = False
    element_name: str | None = None
    alters: Callable[[str], bool] | None = None
    """Whether `parse` takes this text only by altering it, so that another type may fit it better."""


@dataclass(eq=False)
class Record:
    """Attributes, text and child elements. `split` gives a value for each member, and `build` takes them."""

    type_name: Name
    make_members: Callable[[], Sequence[Member]]
    split: Callable[[Any], Sequence[Any]]
    build: Callable[[list[Any]], Any]
    base: Record | None = None
    anonymous: bool = False
    element_name: str | None = None

    @functools.cached_property
    def members(self) -> Sequence[Member]:
        """Computed on first use, so that a type can contain itself."""
        return self.make_members()

    @functools.cached_property
    def slots(self) -> dict[tuple[str, str, str], tuple[int, Shape, Member]]:
        """By place, namespace and local name. The Member is the one at that index, or its keys."""
        return {
            (member.place, name.namespace, name.local): (index, shape, part)
            for index, member in enumerate(self.members)
            for part in with_keys([member])
            for shape, name in part.named
        }


@dataclass(eq=False)
class Choice:
    """A base class, a union or `any`. An element without `xsi:type` holds `usual`, or else its content decides."""

    label: str
    make_variants: Callable[[], Sequence[Variant]]
    pick: Callable[[Any], Variant]
    usual: Variant | None = None
    open_in: str | None = None
    """Set for `any`, whose variants are all the types there are: the namespace of its element."""

    @functools.cached_property
    def variants(self) -> Sequence[Variant]:
        return self.make_variants()

    def variant_for_text(self, text: str) -> Text | None:
        """The first that reads this text, if possible as it is."""
        altering = None
        for variant in self.variants:
            if isinstance(variant, Text):
                try:
                    variant.parse(text)
                except Exception:
                    continue
                if not (variant.alters and variant.alters(text)):
                    return variant
                altering = altering or variant
        return altering

    def implied(self, text: str | None) -> Variant | None:
        """`text` is None for an element with attributes or children."""
        if found := self.usual or (None if text is None else self.variant_for_text(text)):
            return found
        records = [variant for variant in self.variants if isinstance(variant, Record)]
        return records[0] if len(records) == 1 else None


Variant = Text | Record
Shape = Text | Record | Choice


@dataclass(frozen=True)
class Repetition:
    """A list, set or dict, seen as a run of items. A set's are written sorted."""

    spread: Callable[[Any], Sequence[Any]]
    gather: Callable[[list[Any]], Any]
    min: int
    max: float
    is_sorted: bool


@dataclass(frozen=True, eq=False)
class Member:
    """An "attribute", the "text" or an "element". If it may be missing, `absent` gives its value then."""

    place: str
    name: Name
    shape: Shape
    absent: Callable[[], Any] | None = None
    absent_varies: bool = False
    nillable: bool = False
    repetition: Repetition | None = None
    by_type: dict[Variant, Name] | None = None
    keys: Member | None = None
    """For a dict without entries: the element that comes before each of these."""

    @property
    def named(self) -> list[tuple[Shape, Name]]:
        return [*self.by_type.items()] if self.by_type else [(self.shape, self.name)]

    @property
    def text_shape(self) -> Text:
        assert isinstance(self.shape, Text)
        return self.shape


def with_keys(members: Sequence[Member]) -> list[Member]:
    """The members, each after the keys that it alternates with."""
    return [part for member in members for part in (member.keys, member) if part]


def variants_of(shape: Shape) -> Sequence[Variant]:
    return shape.variants if isinstance(shape, Choice) else [shape]


def pick(shape: Shape, value: object) -> Variant:
    return shape.pick(value) if isinstance(shape, Choice) else shape


def element_name_of(shape: Shape) -> str | None:
    variant = shape.usual if isinstance(shape, Choice) else shape
    return variant.element_name if variant else None


def sorted_by(items: Sequence[T], values: Sequence[Any], spell: Callable[[T], str]) -> list[T]:
    """Numbers by size, and anything else by the text that `spell` gives, in JavaScript's order."""
    numeric = all(type(value) in (int, float) and value == value for value in values)
    keys = values if numeric else [spell(item).encode("utf-16-be", "surrogatepass") for item in items]
    return [items[index] for index in sorted(range(len(items)), key=keys.__getitem__)]


def undeclarable(owner: str, reason: str) -> XmlError:
    """A mistake in a declaration, as opposed to one in the data."""
    return XmlError(f"cannot map {owner} to XML: {reason}")
