"""Evaluates XPath with lxml, as a reference for the JavaScript tests."""

import json
import sys

from lxml import etree


def describe(item):
    return str(item) if isinstance(item, str) else item.xpath("string(.)") if isinstance(item.tag, str) else item.text


request = json.load(sys.stdin)
tree = etree.fromstring(request["xml"].encode()).getroottree()
results = [tree.xpath(expression, namespaces=request["namespaces"]) for expression in request["expressions"]]
json.dump([[describe(item) for item in found] if isinstance(found, list) else found for found in results], sys.stdout)
