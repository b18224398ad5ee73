"""Blocks computed by this machine's cores and devices."""

import functools
import itertools
import threading
from collections.abc import Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait

import numpy as np
from numpy.typing import NDArray

from hazmap._engine.blocks import SiteModel, compute_block
from hazmap._engine.cores import cores
from hazmap._engine.devices import Device, Lane
from hazmap._engine.task import Task

Computed = Generator[tuple[int, NDArray[np.float32]], None, None]


def compute_locally(
    task: Task, places: SiteModel, blocks: Iterable[int], devices: list[Device]
) -> Computed:
    """Yield each block and its values, in the order in which they finish.

    A thread keeps to one device. A GPU gets two, so that one gathers while the other waits.
    """
    threads = max(cores(), len(devices)) if devices[0].platform == "cpu" else 2 * len(devices)
    lanes = itertools.cycle([Lane(device) for device in devices])
    own = threading.local()

    def take_lane() -> None:
        own.lane = next(lanes)

    def work(block: int) -> tuple[int, NDArray[np.float32]]:
        return block, own.lane.run(functools.partial(compute_block, task, places, block))

    waiting = iter(blocks)
    pool = ThreadPoolExecutor(threads, "hazmap", initializer=take_lane)
    try:
        # Only a few blocks are under way at once, which bounds the memory.
        running = {pool.submit(work, block) for block in itertools.islice(waiting, 2 * threads)}
        while running:
            finished, running = wait(running, return_when=FIRST_COMPLETED)
            running |= {pool.submit(work, b) for b in itertools.islice(waiting, len(finished))}
            yield from (future.result() for future in finished)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
