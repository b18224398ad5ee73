"""Blocks computed by the workers of a Dask cluster."""

import functools
import itertools
import os
import pickle
import queue
import time
import uuid
from collections import Counter
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

import cloudpickle
import numpy as np
from distributed import Client, KilledWorker, WorkerPlugin, get_worker
from numpy.typing import NDArray

from hazmap._engine.blocks import SiteModel, compute_block
from hazmap._engine.devices import Lane, choose_devices, use_disk_cache
from hazmap._engine.local import Computed
from hazmap._engine.task import Task
from hazmap._messages import HazmapError, counted, note
from hazmap._version import __version__

_CONNECT_SECONDS = 10
# A batch system may be slow to start the first worker; a lost one is restarted at once or never.
_FIRST_WORKER_SECONDS, _LOST_WORKER_SECONDS = 600.0, 120.0
_POLL_SECONDS, _TRANSFER_SECONDS = 1.0, 30.0
# Enough for a cluster that grows during the run; finished blocks wait on the workers.
_UNDER_WAY = 256


class _Job(WorkerPlugin):
    """The catalog and the settings, sent once.

    The scheduler hands a plugin to every worker, also to one that joins later or replaces a
    killed one. Scattered data would be lost with the workers that hold it. `neighbours` is how
    many workers may share a GPU.
    """

    def __init__(self, task: Task, places: SiteModel, device: str, neighbours: int) -> None:
        self.payload = cloudpickle.dumps((task, places))
        self.device, self.neighbours, self.version = device, neighbours, __version__

    @functools.cached_property
    def opened(self) -> tuple[Task, SiteModel, list[Lane]]:
        if self.version != __version__:
            raise HazmapError(
                f"A Dask worker has hazmap {__version__} and this machine {self.version}. "
                "Install the same version on both."
            )
        # JAX reads this when it first looks for devices. Each worker would reserve 75 % of a GPU.
        os.environ.setdefault("XLA_PYTHON_CLIENT_PREALLOCATE", "false")
        use_disk_cache()
        task, places = pickle.loads(self.payload)
        return task, places, [Lane(each, self.neighbours) for each in choose_devices(self.device)]


def _work(job_name: str, block: int) -> tuple[int, NDArray[np.float32]]:
    job: Any = get_worker().plugins[job_name]
    task, places, lanes = job.opened
    lane = lanes[block % len(lanes)]
    return block, lane.run(functools.partial(compute_block, task, places, block))


@contextmanager
def _connected(scheduler: Any) -> Iterator[Client]:
    if isinstance(scheduler, Client):
        yield scheduler
        return
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise HazmapError(
            f"Cannot reach a Dask scheduler at {scheduler}: {error}. Start one with "
            "'dask scheduler' and give the address that it prints, such as tcp://HOST:8786."
        ) from error
    with client:
        yield client


def _await_first_worker(client: Client, seconds: float) -> None:
    if not client.nthreads():
        note(f"Waiting up to {seconds:g} s for the Dask cluster's first worker.")
        if not _worker_joins(client, seconds):
            raise HazmapError(
                f"No Dask worker joined in {seconds:g} s. Start one (dask worker ADDRESS), or "
                "raise --worker-wait."
            )
    note(f"Computing on a Dask cluster of {counted(len(client.nthreads()), 'worker')}.")


def _check_workers_left(client: Client, seconds: float) -> None:
    """A scheduler with no workers keeps its tasks for ever, and tells nobody."""
    if not client.nthreads():
        note(f"The Dask cluster has no worker left. Waiting up to {seconds:g} s for one.")
        if not _worker_joins(client, seconds):
            raise HazmapError(
                f"The Dask cluster lost its last worker, and none joined in {seconds:g} s "
                "(--worker-wait). Start one, then go on with --resume."
            )


def _worker_joins(client: Client, seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not client.nthreads():
        if (left := deadline - time.monotonic()) <= 0:
            return False
        time.sleep(min(left, _POLL_SECONDS))
    return True


def _next_result(client: Client, finished: queue.SimpleQueue[Any], seconds: float) -> Any:
    future = None
    while True:
        try:
            future = future or finished.get(timeout=_POLL_SECONDS)
            # A finished block is lost too, if its worker goes before it has been fetched.
            return future.result(timeout=_TRANSFER_SECONDS)
        except (queue.Empty, TimeoutError):
            if future is not None and future.status == "error":
                raise
            _check_workers_left(client, seconds)


def _most_on_one_host(workers: Iterable[str]) -> int:
    return max(Counter(address.rpartition(":")[0] for address in workers).values(), default=1)


def compute_on_cluster(
    task: Task,
    places: SiteModel,
    blocks: Iterable[int],
    scheduler: Any,
    device: str,
    worker_wait: float | None = None,
) -> Computed:
    """Yield each block and its values, in the order in which they finish."""
    name = f"hazmap-{uuid.uuid4().hex}"
    waiting = iter(blocks)
    waits = (_FIRST_WORKER_SECONDS, _LOST_WORKER_SECONDS)
    first_wait, later_wait = waits if worker_wait is None else (worker_wait, worker_wait)
    with _connected(scheduler) as client:
        running: dict[int, Any] = {}
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()

        def submit(count: int) -> None:
            for block in itertools.islice(waiting, count):
                running[block] = client.submit(_work, name, block, key=(name, block))
                running[block].add_done_callback(finished.put)

        try:
            _await_first_worker(client, first_wait)
            threads = client.nthreads()
            job = _Job(task, places, device, _most_on_one_host(threads))
            client.register_plugin(job, name=name)
            submit(max(_UNDER_WAY, 4 * sum(threads.values())))
            while running:
                block, values = _next_result(client, finished, later_wait)
                running.pop(block).release()
                submit(1)
                yield block, values
        except (KilledWorker, OSError, CancelledError) as error:
            raise HazmapError(
                f"The Dask cluster failed: {error}. See its logs, then go on with --resume."
            ) from error
        finally:
            with suppress(Exception):  # The cluster may be gone, and its plugin with it.
                if client.status == "running":
                    client.cancel(list(running.values()))
                    client.unregister_worker_plugin(name)
