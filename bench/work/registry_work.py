"""The records of the bridge rows, as they are and as instances of a registered dataclass."""

import json
from dataclasses import dataclass
from itertools import starmap

import pmc


@pmc.register("User")
@dataclass
class User:
    id: int
    name: str
    city: str
    score: float
    active: bool
    tags: list[str]


def load(path, as_instances):
    global data, rows
    with open(path, encoding="utf-8") as file:
        text = file.read()
    # Parsed twice, because a list with a second holder costs more to send.
    rows = [tuple(record.values()) for record in json.loads(text)]
    data = [User(**record) if as_instances else record for record in json.loads(text)]


def give():
    return data


def take(value):
    return len(value)


def matches(value):
    # Compared as text, because 1 == 1.0 == True.
    return repr(value) == repr(data)


def construct():
    return len(list(starmap(User, rows)))
