"""The Python side of the rows for containers and registered types."""

from dataclasses import dataclass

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


kept = None


def keep(value):
    global kept
    kept = value


def give():
    return kept


def count(items):
    return len(items)


def class_name():
    return type(kept[0]).__name__


def constructors(size):
    rows = [(i, f"user{i}", "Oslo", i / 7, i % 2 == 0, ["new"]) for i in range(size)]
    return lambda: [User(*row) for row in rows], lambda users: users[-1].id == size - 1
