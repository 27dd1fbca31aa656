"""The root's own text in each document, with its white space condensed."""

import json
import sys

import pmc

documents = json.loads(sys.stdin.buffer.read())
json.dump([pmc.from_xml(xml, str, ignore_unknown=True, condense_whitespace=True) for xml in documents], sys.stdout)
