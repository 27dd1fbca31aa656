"""Selects nodes with lxml in many documents. An element is told by its attribute u, and any other node by its text."""

import json
import sys

from lxml import etree


def label(node):
    return str(node) if isinstance(node, str) else f"<{node.get('u')}" if isinstance(node.tag, str) else node.text


def select(xml, expressions):
    tree = etree.fromstring(xml).getroottree()
    return [[label(node) for node in tree.xpath(one, namespaces={"p": "urn:p"})] for one in expressions]


json.dump([select(*case) for case in json.load(sys.stdin)], sys.stdout)
