"""What a model server does in a worker: coroutines, generators, callbacks and objects."""

import asyncio
import collections
import contextlib
import contextvars
import decimal
import os
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import work

log = []
events = collections.defaultdict(asyncio.Event)
request = contextvars.ContextVar("request")
kept = []


def take_log():
    taken, log[:] = log[:], []
    return taken


async def wait(name):
    await events[name].wait()
    return name


async def release(*names):
    for name in names:
        events[name].set()


async def is_on_main_thread():
    await asyncio.sleep(0.001)
    return threading.current_thread() is threading.main_thread()


def runs_own_loop():
    return asyncio.run(is_on_main_thread())


async def spin_later(marker):
    await asyncio.sleep(0.01)
    work.spin(marker)


async def sleep_later(marker):
    await asyncio.sleep(0.01)
    with work.marked(marker):
        time.sleep(600)


async def ignore_aborts(marker):
    await asyncio.sleep(0.01)
    with work.marked(marker):
        while True:
            with contextlib.suppress(BaseException):
                await asyncio.sleep(600)


async def wait_for_file(path):
    while not os.path.exists(path):
        await asyncio.sleep(0.01)
    return "found"


async def exit_in_a_task():
    async def leave():
        raise SystemExit(1)

    await asyncio.create_task(leave())


def count(limit=10**9, fails=False):
    try:
        for number in range(limit):
            log.append(number)
            yield number
        if fails:
            raise KeyError("k")
    finally:
        log.append("closed")


async def count_async(limit=10**9, fails=False):
    request.set(asyncio.current_task())
    numbers = count(limit, fails)
    try:
        for number in numbers:
            await asyncio.sleep(0.001)
            assert request.get() is asyncio.current_task()
            yield number
    finally:
        await asyncio.sleep(0.001)
        numbers.close()


def stall(marker):
    yield 1
    with work.marked(marker):
        time.sleep(600)


async def stall_async(marker):
    yield 1
    await work.wait_for_ever(marker)


def watch_subprocess(marker):
    with subprocess.Popen(work.family(marker)):
        yield 1


async def time_out():
    async with asyncio.timeout(0.01):
        yield 1
        await asyncio.sleep(600)


def precisions():
    with decimal.localcontext(prec=3):
        yield precision()
        yield precision()


def precision():
    return decimal.getcontext().prec


def report(total, progress):
    return [progress(done, total=total) for done in range(total)]


def report_from_threads(progress):
    with ThreadPoolExecutor(4) as threads:
        return list(threads.map(progress, range(20)))


async def report_async(progress):
    return await progress(1)


def catch(callback):
    try:
        return bool(callback())
    except Exception as error:
        return f"{type(error).__name__}: {error}"


def ignore(callback):
    callback()


def keep(value):
    kept.append(value)


def call_kept():
    return catch(kept.pop())


def grow(size):
    kept.append(b"x" * size)
    return os.getpid()


def double(array, seconds, progress=None):
    time.sleep(seconds)
    return progress(array * 2) if progress else array * 2


async def double_async(array, seconds):
    await asyncio.sleep(seconds)
    return double(array, seconds / 10)


def doubles(array, seconds):
    yield double(array, seconds)


async def doubles_async(array, seconds):
    yield await double_async(array, seconds)


def end_a_fork():
    import multiprocessing

    child = multiprocessing.get_context("fork").Process(target=time.sleep, args=(600,))
    child.start()
    child.terminate()
    child.join()
    return child.exitcode


class Model:
    def __init__(self, total=0, on_add=None):
        self.total, self.on_add, self.itself = total, on_add, self
        self.added = asyncio.Event()

    def add(self, amount):
        self.total += amount
        self.added.set()
        if self.on_add:
            self.on_add(self.total)
        return self.total

    async def next_total(self):
        self.added.clear()
        await self.added.wait()
        return self.total

    def multiples(self, limit):
        yield from (self.total * n for n in range(limit))

    def __call__(self):
        return os.getpid()

    def __del__(self):
        log.append("freed")
