import asyncio
import collections.abc
import contextlib
import enum
import heapq
import json
import logging
import os
import pathlib

import aiosqlite


def logging_handler():
    class Collector(logging.Handler):
        def __init__(self):
            super().__init__(logging.WARNING)
            self.lines = []

        def emit(self, record):
            self.lines.append(self.format(record))

    handler = Collector()
    handler.setFormatter(logging.Formatter("%(levelname)s %(message)s"))
    logger = logging.getLogger("kiln")
    logger.setLevel(logging.DEBUG)
    logger.addHandler(handler)
    logger.info("warming")
    logger.error("%d degrees too hot", 40)
    logger.removeHandler(handler)
    return [handler.lines, len(logger.handlers)]


def json_encoder():
    class PathEncoder(json.JSONEncoder):
        def default(self, value):
            return value.as_posix() if isinstance(value, pathlib.PurePath) else super().default(value)

    text = json.dumps({"to": pathlib.PurePath("a", "b"), "n": 1}, cls=PathEncoder, sort_keys=True)
    try:
        return PathEncoder().encode({1})
    except TypeError as error:
        return [text, str(error)]


def abstract_base_class():
    class Squares(collections.abc.Sequence):
        def __len__(self):
            return 4

        def __getitem__(self, index):
            if index >= 4:
                raise IndexError(index)
            return index * index

    squares = Squares()
    return [list(squares), squares.index(4), list(reversed(squares)), isinstance(squares, collections.abc.Sized)]


def missing_abstract_method():
    class Unfinished(collections.abc.Sized):
        pass

    try:
        return Unfinished()
    except TypeError as error:
        return str(error)


def custom_exception():
    class OutOfStock(LookupError):
        def __init__(self, item):
            super().__init__(f"no {item} left")
            self.item = item

    def take(item):
        raise OutOfStock(item)

    with contextlib.suppress(LookupError):
        sorted(["figs"], key=take)
    try:
        return sorted(["plums"], key=take)
    except OutOfStock as error:
        return [error.item, error.args, isinstance(error, LookupError)]


def enum_members():
    State = enum.Enum("State", ["WAITING", "DONE"])
    labels = {State.DONE: "finished"}
    return [State(2) is State.DONE, State["WAITING"].value, labels[State(2)], [state.name for state in State]]


def environment_variables():
    os.environ["KILN_MODE"] = "slow"
    seen = os.path.expandvars("$KILN_MODE")
    del os.environ["KILN_MODE"]
    return [seen, os.getenv("KILN_MODE", "unset")]


def heap_in_a_list():
    heap = [5, 1, 4]
    heapq.heapify(heap)
    heapq.heappush(heap, 2)
    return [heapq.heappop(heap), heap]


def evaluate_an_expression():
    return eval("6 * 7")


async def gather_coroutines():
    return await asyncio.gather(asyncio.sleep(0.02, "slow"), asyncio.sleep(0, "quick"))


async def time_out():
    try:
        return await asyncio.wait_for(asyncio.Event().wait(), 0.01)
    except TimeoutError:
        return "too slow"


async def query_with_aiosqlite():
    db = await aiosqlite.connect(":memory:")
    try:
        await db.execute("create table seeds (name text)")
        await db.executemany("insert into seeds values (?)", [["dill"], ["kale"]])
        cursor = await db.execute("select name from seeds")
        return await cursor.fetchall()
    finally:
        await db.close()


async def iterate_with_aiosqlite():
    async with aiosqlite.connect(":memory:") as db:
        db.row_factory = aiosqlite.Row
        async with db.execute("select 1 as n union select 2") as cursor:
            return [row["n"] async for row in cursor]
