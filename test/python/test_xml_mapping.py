import enum
import pickle
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, NotRequired, TypedDict

import pmc
import pytest
from lxml import etree
from pmc import t
from pmc.xml import XmlError

ORDER = t.struct({"id": t.attribute("uint8"), "line": t.list(float, min=1, max=2), "paid": t.optional(bool)})
NOTE = t.struct({"by": t.attribute(str), "text": str}, xml={"text": "text"})
Access = pmc.register("xml.Access", enum.Flag("Access", ["READ", "WRITE"]))


@pmc.register("xml.Spot", xml={"attributes": ["x", "y"]})
class Spot(NamedTuple):
    x: int
    y: int = 5


@pmc.register("xml.Folder", xml={"name": "folder", "fields": {"inner": "folder"}})
@dataclass
class Folder:
    inner: "list[Folder]" = field(default_factory=list)


class Settings(TypedDict):
    mode: Literal["fast", "safe"]
    access: Access
    spots: frozenset[Spot]
    retries: NotRequired[int]


def test_annotations_map_and_validate():
    value = {"mode": "fast", "access": Access.READ | Access.WRITE, "spots": frozenset({Spot(1, 2)})}
    xml = pmc.to_xml(value, Settings, "s", namespace="urn:s")
    assert xml == '<s xmlns="urn:s"><mode>fast</mode><access>READ|WRITE</access><spots x="1" y="2"/></s>'
    assert pmc.from_xml(xml, Settings) == value
    schema = etree.XMLSchema(etree.fromstring(pmc.to_xsd(Settings, "s", namespace="urn:s")))
    assert schema.validate(etree.fromstring(xml))
    assert not schema.validate(etree.fromstring(xml.replace("fast", "slow")))
    assert pmc.from_xml('<p x=" 1 "/>', Spot) == Spot(1, 5)


@pytest.mark.parametrize(
    ("declared", "encoding"),
    [
        ("UTF-8", "utf-8-sig"),
        ("UTF-16", "utf-16"),
        ("UTF-16", "utf-16-be"),
        ("UTF-8", "utf-16"),
        ("UTF-16", "utf-8"),
        ("ISO-8859-15", "iso-8859-15"),
        ("windows-1252", "cp1252"),
    ],
)
def test_reads_files_as_people_save_them(declared, encoding):
    text = f'<?xml version="1.0" encoding="{declared}"?>\r\n<n by="é">5<!-- c -->\r\n€</n>'
    for source in (text, text.encode(encoding)):
        assert pmc.from_xml(source, NOTE) == {"by": "é", "text": "5\n€"}


@pytest.mark.parametrize(
    ("xml", "message", "line", "path"),
    [
        ('<o id="256"/>', "expected uint8", 1, "/o/@id"),
        ("<o>\n<line></o>", "expected </line> to close the element from line 2 at line 2, column", 2, None),
        (b"<o>\ncaf\xe9</o>", "not UTF-8.*line 2, column 4", 2, None),
        ("<a>" * 2000, "deeper than 1024", 1, None),
    ],
)
def test_errors_say_what_and_where_even_once_pickled(xml, message, line, path):
    with pytest.raises(XmlError, match=message) as caught:
        pmc.from_xml(xml, ORDER)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.line, error.path) == (line, path)


def test_refuses_to_write_a_cycle():
    loop = Folder()
    loop.inner.append(loop)
    with pytest.raises(XmlError, match="contains itself"):
        pmc.to_xml(loop)


def test_nests_deeper_than_python_recurses():
    xml = "<folder>" * 1023 + "<folder/>" + "</folder>" * 1023
    deep = pmc.from_xml(xml, Folder)
    assert pmc.to_xml(deep) == xml
    with pytest.raises(XmlError, match="at most 1024 levels"):
        pmc.to_xml(Folder([deep]))


def test_entities_are_bounded_and_open_nothing(tmp_path):
    assert pmc.from_xml('<!DOCTYPE n [<!ENTITY e "x">]><n by="&e;">&e;</n>', NOTE) == {"by": "x", "text": "x"}
    levels = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    (file := tmp_path / "n.dtd").write_text('<!ENTITY e "private">')
    for xml, message in [
        (f'<!DOCTYPE n [<!ENTITY e0 "lol">{levels}]><n by="">&e9;</n>', "limit"),
        (f'<!DOCTYPE n [<!ENTITY e0 "lol">{levels}]><n by="&e9;"/>', "limit"),
        (f'<!DOCTYPE n [<!ENTITY e SYSTEM "{file}">]><n by="">&e;</n>', "not opened"),
        (f'<!DOCTYPE n SYSTEM "{file}"><n by="">&e;</n>', "&e; is not declared"),
        (f'<!DOCTYPE n SYSTEM "{file}"><n by="&e;"/>', "&e; is not declared"),
    ]:
        with pytest.raises(XmlError, match=message):
            pmc.from_xml(xml, NOTE)
    with pytest.raises(XmlError, match="DOCTYPE is not allowed"):
        pmc.from_xml('<!DOCTYPE n><n by=""/>', NOTE, allow_doctype=False)
