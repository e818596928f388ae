"""A worker process on this machine: `python -m quake.study.worker`.

It is a program of its own, not a child of `multiprocessing`, which would run an unguarded script again. It reads the
scheduler's address from its input, and ends when that closes, however its parent died.
"""

import asyncio
import os
import queue
import sys
import threading


def _watch_parent(address: queue.SimpleQueue[str]) -> None:
    line = b""
    while piece := os.read(0, 1024):
        if (line := line + piece).endswith(b"\n"):
            address.put(line.decode().strip())
    os._exit(0)


async def _work(address: queue.SimpleQueue[str]) -> None:
    import dask

    import quake.study.runs  # noqa: F401  (imported while the scheduler starts)
    from quake.study.cluster import LOOPBACK, SETTINGS, WithoutHttp

    dask.config.set(SETTINGS)
    from distributed import Worker

    class QuietWorker(WithoutHttp, Worker):
        pass

    async with QuietWorker(address.get(), nthreads=1, host=LOOPBACK, dashboard=False, memory_limit=0) as worker:
        await worker.finished()


if __name__ == "__main__":
    import logging

    logging.disable(logging.CRITICAL)
    _address: queue.SimpleQueue[str] = queue.SimpleQueue()
    threading.Thread(target=_watch_parent, args=(_address,), daemon=True).start()
    asyncio.run(_work(_address))
    sys.exit(1)
