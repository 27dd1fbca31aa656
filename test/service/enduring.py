"""What endurance.mjs serves."""

import asyncio
import os
import time
import zlib
from collections.abc import Iterator


def add(a: int, b: int) -> int:
    return a + b


def checksum(data: bytes) -> int:
    return zlib.adler32(data) & 0xFFFF


async def negate(number: int) -> int:
    await asyncio.sleep(0.001)
    return -number


def count(start: int, length: int) -> Iterator[int]:
    yield from range(start, start + length)


def sleep(seconds: float) -> int:
    time.sleep(seconds)
    return os.getpid()
