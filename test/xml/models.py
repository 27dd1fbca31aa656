"""The types and values of models.mjs, as Python declares them. Run as a program, it reports on each."""

import datetime as dt
import enum
import json
import sys
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Annotated
from uuid import UUID

import numpy as np
import pmc
from lxml import etree
from pmc import t


def define(**xml):
    return lambda cls: pmc.register(f"xml.{cls.__name__}", dataclass(cls), xml=xml)


@define(text="value", attributes=["exact"])
class Limit:
    value: int
    exact: bool = False


@define()
class Span:
    unit: Annotated[str, t.attribute(str)]
    max: Limit


@define(name="sensor", attributes=["id"], fields={"span": "range"})
class Sensor:
    id: str
    span: Span
    model: str | None = None


@define(attributes=["label"])
class Shape:
    label: str | None


@define(name="circle")
class Circle(Shape):
    radius: float


@define(name="ring")
class Ring(Circle):
    hole: float


@define(fields={"rest": {"wrapped": True, "by_type": True}})
class Drawing:
    main: Shape
    rest: list[Shape]


@define(to_text=lambda money: f"{money.cents} {money.code}", from_text=lambda text: Money(int(text[:-4]), text[-3:]))
class Money:
    cents: int
    code: str


Fuel = pmc.register("xml.Fuel", enum.Enum("Fuel", ["PETROL", "DIESEL"]))


@define(
    name="car",
    attributes=["fuel", "price", "gears"],
    fields={"wheels": "wheel", "owners": {"item": "owner"}, "tags": "tag", "parts": {"item": "part", "key": "name"}},
)
class Car:
    fuel: Fuel
    price: Money
    gears: list[int]
    wheels: list[float]
    owners: list[str]
    tags: set[str]
    parts: dict[str, int]
    extras: list[str] | None = None
    doors: int | None = 4


@define()
class Times:
    at: dt.datetime
    day: dt.date
    clock: dt.time
    spans: list[dt.timedelta]
    sums: list[Decimal]
    ratio: Fraction
    id: UUID


@define(fields={"by_point": "byPoint"})
class Nested:
    grid: list[list[int]]
    holes: list[str | None]
    by_point: dict[tuple[int, int], set[int]]
    either: list[int | str | Circle]


@define(name="tree", fields={"name": "@", "kids": "tree"})
class Tree:
    name: str
    kids: "list[Tree]"


@define(fields={"text": "#text", "lang": "@xml:lang"})
class Title:
    text: str
    lang: str


@define(name="book", namespace="urn:books")
class Book:
    title: Title
    cover: Shape


@define(
    name="shelf",
    namespace="urn:shelves",
    fields={
        "link": {"attribute": True, "name": "x:href", "namespace": "urn:links"},
        "maker": {"name": "dc:creator", "namespace": "urn:dc"},
        "note": {"namespace": ""},
    },
)
class Shelf:
    link: str
    book: Book
    maker: str
    note: str


circle = Circle(None, 2.0)
book = Book(Title(" R&D <é😀>\r\n", "en"), circle)
times = Times(
    dt.datetime.fromisoformat("2024-01-31T13:45:00.000123+01:00"),
    dt.date(2024, 2, 29),
    dt.time(7, 5),
    [dt.timedelta(1, 9000, 500_000), dt.timedelta(0, -10), dt.timedelta()],
    [Decimal("-12.50"), Decimal("0.0000001")],
    Fraction(2, 3),
    UUID("12345678-1234-5678-1234-567812345678"),
)
car = Car(
    Fuel.DIESEL,
    Money(995, "EUR"),
    [1, 2],
    [16.0, 16.5],
    ["A", ""],
    {"red", "old"},
    {"nut": 4, "__proto__": 1},
    [],
    None,
)
anything = {
    "plain": [None, True, 2**64, 1.5, " s ", b"hi", 1 - 2j, (1, ())],
    "sets": [{"b", 1}, frozenset({2}), {1: "one"}],
    "named": [circle, Money(1, "USD"), dt.date(2024, 1, 1), range(5), np.array([1, 2], "int16")],
}
CASES = {
    "sensor": (Sensor, Sensor("s1", Span("kPa", Limit(250, True)), "B7")),
    "drawing": (Drawing, Drawing(circle, [Ring("r", 2.0, 0.5), circle, Shape(None)])),
    "car": (Car, car),
    "times": (Times, times),
    "nested": (Nested, Nested([[1, 2], []], ["a", None, ""], {(1, 2): {10, 9}}, [5, "5", "five", circle])),
    "tree": (Tree, Tree('a\t"', [Tree("b", [])])),
    "book": (Book, book),
    "shelf": (Shelf, Shelf("l", book, "m", "n")),
    "floats": (list[float], [0.1, -0.0, 1e21, 1e20, 1e-7, 0.000001, 5e-324, np.nan, -np.inf]),
    "single": ("float32[]", np.array([0.1, 16777216, 2.5], "float32")),
    "matrix": ("ndarray", np.array([[1, 2], [3, 4]], "int8")),
    "anything": ("any", anything),
}


def complaints(xml, files):
    """What lxml holds against a document, given the files of its schema."""

    class Supplied(etree.Resolver):
        def resolve(self, url, _id, context):
            return self.resolve_string(files[url], context, base_url=url)

    parser = etree.XMLParser()
    parser.resolvers.add(Supplied())
    schema = etree.XMLSchema(etree.fromstring(files["schema.xsd"], parser, base_url="schema.xsd"))
    schema.validate(etree.fromstring(xml))
    return [error.message for error in schema.error_log]


def report(name, theirs):
    type_, value = CASES[name]
    xml, files = pmc.to_xml(value, type_), pmc.xml.to_xsd_files(type_)
    read = pmc.from_xml(theirs["indented"], type_)
    np.testing.assert_equal(read, value, name)
    assert type(read) is type(value)
    return {
        "xml": xml,
        "indented": pmc.to_xml(read, type_, indent=2, declaration=True),
        "files": files,
        "complaints": complaints(xml, files) + complaints(theirs["xml"], theirs["files"]),
    }


if __name__ == "__main__":
    request = json.load(sys.stdin)
    reports = {name: report(name, theirs) for name, theirs in request["cases"].items()}
    rewritten = [pmc.to_xml(pmc.from_xml(xml, type_), type_) for type_, xml in request["rewrite"]]
    json.dump({"reports": reports, "rewritten": rewritten}, sys.stdout)
