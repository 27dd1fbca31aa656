"""Every way in which a worker can wait for a callback."""

import asyncio
import os
from concurrent.futures import ThreadPoolExecutor

freed = []


def plain(callback):
    return callback()


async def blocking(callback):
    await asyncio.sleep(0.01)
    return callback()


async def awaiting(callback):
    return await callback()


async def in_thread(callback):
    return await asyncio.to_thread(callback)


async def pid():
    return os.getpid()


class Holder:
    awaiting = staticmethod(awaiting)
    pid = staticmethod(os.getpid)

    def __init__(self, callback=None):
        self.callback = callback

    def from_thread(self):
        with ThreadPoolExecutor() as executor:
            return executor.submit(self.callback).result()

    async def start_task(self):
        self.task = asyncio.create_task(blocking(self.callback))

    async def task_result(self):
        return await self.task

    def __del__(self):
        freed.append(True)
