"""What the golden files hold. Pickles name this module and its classes, so add to it but change nothing."""

import datetime
import enum
from dataclasses import dataclass, field
from decimal import Decimal
from operator import attrgetter
from typing import Annotated, Any

import numpy as np
import pmc
import pmc.xml
from pmc import PMC, PMC_M, Tagged, t


@pmc.register("released.Colour")
class Colour(enum.Enum):
    RED = 1
    GREEN = 2


@pmc.register("released.Limit", xml={"text": "value"})
@dataclass
class Limit:
    value: float
    unit: Annotated[str, t.attribute(str)]


@pmc.register("released.Shape")
@dataclass
class Shape:
    label: str


@pmc.register("released.Circle")
@dataclass
class Circle(Shape):
    radius: float


@pmc.register(
    "released.Survey",
    xml={
        "name": "survey",
        "namespace": "urn:released",
        "attributes": ["title"],
        "fields": {"tags": "tag", "owners": {"item": "owner"}},
    },
)
@dataclass
class Survey:
    """Both a type for XML and a set of parameters."""

    title: str
    count: Annotated[int, "uint8"]
    serial: int
    gain: float
    active: bool
    colour: Colour
    blob: bytes
    phase: complex
    taps: Annotated[np.ndarray, "float32[]"]
    grid: np.ndarray
    day: datetime.date
    price: Decimal
    tags: list[str]
    owners: list[str]
    sizes: set[int]
    pair: tuple[int, str]
    weights: dict[str, float]
    limit: Limit
    shape: Shape
    either: int | str
    extra: Any
    readings: list[float | None]
    note: str | None


SURVEY = Survey(
    title='Größe <"1"> & 😀',
    count=200,
    serial=2**70,
    gain=-np.inf,
    active=True,
    colour=Colour.GREEN,
    blob=b"\x00\xfe",
    phase=1 - 2j,
    taps=np.array([0.1, -2], "float32"),
    grid=np.array([[1, 2], [3, 4]], "int8"),
    day=datetime.date(2024, 2, 29),
    price=Decimal("12.50"),
    tags=[" two words ", "a=b # c\n"],
    owners=["north", "south"],
    sizes={1, 2},
    pair=(7, "x"),
    weights={"top": 0.5},
    limit=Limit(250.0, "kPa"),
    shape=Circle("disc", 1.5),
    either="17",
    extra=[1, "one", {"deep": True}],
    readings=[0.25, None],
    note=None,
)


@dataclass
class Job:
    """Runs a job."""

    count: int
    tags: list[str] = field(default_factory=list)


@dataclass
class Unregistered:
    count: int


def containers():
    return {
        "empty": PMC(),
        "int": PMC_M(42),
        "large int": PMC_M(-(2**70)),
        "uint16": PMC_M(7, "uint16"),
        "float32": PMC_M(0.1, "float32"),
        "string": PMC_M("Größe 😀"),
        "bytes": PMC_M(b"\x00\xfe"),
        "widths in a list": PMC_M([1, 2], t.list("uint8")),
        "nested": PMC_M({"a": [1, (2.5, None)], (1, 2): {True}, "day": datetime.date(2024, 2, 29)}),
        "container in a container": PMC_M([PMC_M(7, "int8"), PMC_M("key").intern()]),
        "constant": PMC_M([1, "x"]).as_const(),
        "interned": PMC_M((1, "x")).intern(),
        "registered": PMC_M(Circle("disc", 1.5)),
        "enum": PMC_M(Colour.GREEN),
        "unknown type": PMC_M(Tagged("released.Unknown", {"x": 1}, version=3)),
        "by reference": PMC_M(Unregistered(3)),
        "view": PMC_M([1, {"a": 2}]).as_("list"),
    }


def arrays():
    return {
        "vector": PMC_M([0.5, -2], "float32[]"),
        "zeros": PMC.vector("complex64", 2),
        "matrix": PMC_M(np.arange(6, dtype="int16").reshape(2, 3)),
        "nested": PMC_M({"gains": np.array([1, 2], "uint8"), "width": np.uint16(7), "log": ["done"]}),
        "constant": PMC_M([1, 2], "int64[]").as_const(),
        "interned": PMC_M([1, 2], "int32[]").intern(),
    }


def tagged():
    return {
        "fields": Tagged("released.Unknown", {"x": 1, "y": [2.5]}),
        "value": Tagged("released.Unknown", [1, "x"], version=2),
        "dict as one value": Tagged("released.Unknown", {"x": 1}, form="value"),
        "arguments": Tagged("released.Unknown", [1, 2], form="arguments"),
        "as read": pmc.deserialize("released.Outer(released.Inner(x=1), 2)", "TEXT"),
    }


def descriptors():
    return {
        "list": t.list("uint8", min=1, max=2),
        "tuple": t.tuple("int8", str),
        "set": t.set("int16"),
        "dict": t.dict(str, "float32"),
        "optional": t.optional("int32", 5),
        "optional with no fallback": t.optional("int32"),
        "enum": t.enum("Side", ["LEFT", "RIGHT"]),
        "union": t.union("int8", str),
        "struct": t.struct({"id": t.attribute("int"), "limit": Limit}, name="Row", xml={"name": "row"}),
    }


def raised_by(action, *args, **options):
    try:
        action(*args, **options)
    except Exception as error:
        return error
    raise AssertionError("expected an error")


def errors():
    thrown = pmc.JsError("out of range")
    thrown.name, thrown.stack = "RangeError", "RangeError: out of range\n    at main"
    return {
        "mismatch": raised_by(PMC_M, [1, "x"], t.list("int8")),
        "JavaScript": thrown,
        "aborted": pmc.Aborted("stopped"),
        "parameters": raised_by(pmc.params(Job).parse, ["count=x"]),
        "help": pmc.HelpRequested("Usage: job"),
        "XML": raised_by(pmc.from_xml, '<limit unit="m">1,5</limit>', Limit),
    }


def parameters():
    parser = pmc.params(Job, name="job")
    return {"parser": parser, "result": parser.parse(["count=3", "tags=[a, b]"])}


def references():
    """Functions and classes, which pickle stores as the name of the module that defines them."""
    names = "Aborted HelpRequested JsError PMC PMCC PMCPool PMC_M ParamsError Tagged deserialize from_xml load params"
    names += " register save serialize t to_xml to_xsd xml.XmlError xml.to_xsd_files"
    names += " PMC.make PMC.vector PMC.set PMC.serialize PMC.deserialize PMCC.intern PMCPool.get"
    names += " t.attribute t.dict t.enum t.lazy t.list t.optional t.set t.struct t.tuple t.union"
    return {name: attrgetter(name)(pmc) for name in names.split()}


PICKLED = {make.__name__: make for make in (containers, arrays, tagged, descriptors, errors, parameters, references)}
PROTOCOLS = (0, 2, 4, 5)
