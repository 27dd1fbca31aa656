"""XML mapping. test/xml/cases.test.mjs runs the same cases."""

import pmc
from cases import assert_same, each_case, read, refusal, type_from
from lxml import etree
from pmc.xml import XmlError

CASES = "xml/cases.json"


@each_case(CASES, "roundTrips")
def test_round_trip(case):
    type_, namespace = type_from(case["type"]), case.get("namespace")
    assert pmc.to_xml(read(case["value"]), type_, "r", namespace=namespace) == case["xml"]
    assert_same(pmc.from_xml(case["xml"], type_), case["value"])
    schema = etree.XMLSchema(etree.fromstring(pmc.to_xsd(type_, "r", namespace=namespace)))
    schema.assertValid(etree.fromstring(case["xml"]))


@each_case(CASES, "read")
def test_read(case):
    type_ = type_from(case["type"])
    if "refused" in case:
        with refusal(case, XmlError):
            pmc.from_xml(case["xml"], type_)
    else:
        assert_same(pmc.from_xml(case["xml"], type_, ignore_unknown=case.get("ignoreUnknown", False)), case["gives"])


@each_case(CASES, "written")
def test_written(case):
    value, type_ = read(case["value"]), type_from(case["type"])
    if "refused" in case:
        with refusal(case, XmlError):
            pmc.to_xml(value, type_, "r")
    else:
        assert pmc.to_xml(value, type_, "r") == case["xml"]


@each_case(CASES, "schemas")
def test_schema(case):
    type_ = type_from(case["type"])
    if "refused" in case:
        with refusal(case, XmlError):
            pmc.to_xsd(type_, "r")
    else:
        whole = f'<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">{"".join(case["xsd"])}</xs:schema>'
        assert pmc.to_xsd(type_, "r", indent=0) == whole
