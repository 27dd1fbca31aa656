"""Work on lent memory, for lending.test.mjs and ownership.mjs."""

import asyncio
import gc
import os
import signal
import threading
import time

import numpy as np
import pmc

kept = []


def add_one(value, *path):
    for step in path:
        value = value[step]
    value += 1


def doubled(array):
    return array * 2


def keep(array):
    kept.append(array)
    return os.getpid()


def keep_second(_, second):
    kept.append(second)


def drop():
    kept.clear()


def drop_when_told(array):
    def wait():
        while not array[0]:
            time.sleep(0.002)

    threading.Thread(target=wait).start()


def leave_in_cycle(array):
    gc.collect()
    cycle = [array]
    cycle.append(cycle)


def fail(array):
    raise ValueError(len(array))


def write_for_ever(array):
    while True:
        array[0] = os.getpid()


def fork_a_writer(array):
    if os.fork() == 0:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        while True:
            array[0] += 1
            time.sleep(0.001)
    time.sleep(600)


def count_in(array):
    while True:
        array += 1
        yield int(array[0])


def fill_from(give):
    give()[:] = 9


class Keeper:
    def __init__(self, array):
        self.array = array

    def add_one(self):
        self.array += 1


def own_vector():
    vector = pmc.PMC.vector("int8", 3, shared=True)
    vector()[:] = 5
    return vector


def address_of(array):
    return array.ctypes.data


def mappings():
    with open("/proc/self/maps") as maps:
        return maps.read().count("memfd:pmc-bridge")


async def use(frame, copied, gates, number, ending):
    """Marks the frame as this call's until its gate opens. A mark of any other call means that both had the frame."""
    while True:
        assert all(other[0] == mark for other, mark in kept), "a kept frame was handed out"
        assert frame[0] == number and frame[1] in (0, number), "a frame in use was handed out"
        frame[1] = number
        if gates[number] == 2:
            os._exit(1)
        if gates[number] == 1:
            break
        await asyncio.sleep(0.001)
    assert (copied == number).all(), "a copy changed"
    if ending == "raise":
        raise KeyError(number)
    if ending == "keep":
        kept[:] = [(frame, number)]
    return {"frame": frame, "copy": copied, "fresh": np.full(70_000, number, np.int32)}.get(ending, [number])


def use_blocking(*args):
    """An abort kills the worker of this one."""
    return asyncio.run(use(*args))
