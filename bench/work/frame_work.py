"""The far end of the rows of frames through a process, and the same pipeline in the standard library."""

import atexit
import functools
import importlib
from collections import deque
from concurrent.futures import ProcessPoolExecutor
from multiprocessing.shared_memory import SharedMemory

import numpy as np


def last_of(samples):
    return float(samples[-1])


@functools.cache
def attached(name):
    memory = SharedMemory(name)
    return np.ndarray(memory.size // 4, np.float32, memory.buf), memory


def last_in(name):
    return last_of(attached(name)[0])


def with_shared_memory(frames, buffers, length):
    memories = [SharedMemory(create=True, size=4 * length) for _ in range(buffers)]
    for memory in memories:
        atexit.register(memory.unlink)
    executor = ProcessPoolExecutor(1)
    # The harness runs this file with no name by which a worker could import it.
    task = importlib.import_module("frame_work").last_in

    def run():
        total, pending = 0, deque()
        for number in range(frames):
            if len(pending) == buffers:
                total += pending.popleft().result()
            name = memories[number % buffers].name
            attached(name)[0][-1] = number
            pending.append(executor.submit(task, name))
        return total + sum(future.result() for future in pending)

    return run, lambda total: total == frames * (frames - 1) / 2
