"""Run a task over a grid or a list of sites."""

import importlib.util
from collections.abc import Mapping
from contextlib import closing
from typing import Any

from hazmap._engine.blocks import Blocking, Lattice, PointList, SiteModel
from hazmap._engine.checkpoint import open_checkpoint
from hazmap._engine.devices import announced_devices, check_device_name, disk_cache
from hazmap._engine.local import Computed, compute_locally
from hazmap._engine.options import Running
from hazmap._engine.progress import progress_bar, stage
from hazmap._engine.store import BlockStore
from hazmap._engine.task import Task
from hazmap._messages import missing_extra
from hazmap._places.block import SiteProperty
from hazmap._places.sites import Sites


def run_task(
    task: Task,
    place: Lattice | Sites,
    running: Running,
    fingerprint: Mapping[str, Any],
    *,
    vs30: SiteProperty | None = None,
) -> BlockStore:
    """Compute every point, block by block, into a store on disk.

    `fingerprint` holds all that the values depend on; a run resumes only if it is unchanged.
    A point whose `vs30` is NaN gets the status `no-vs30`, and the task never sees it.
    """
    lattice = PointList(place.longitude, place.latitude) if isinstance(place, Sites) else place
    names = [column.name for column in task.columns]
    layout = Blocking(lattice.shape)
    with (
        stage("computing"),
        disk_cache(),
        open_checkpoint(running.checkpoint, running.resume, names, layout, fingerprint) as kept,
        closing(_computed(task, SiteModel(lattice, vs30), kept.pending, running)) as blocks,
        progress_bar("Computing", len(kept.pending), running.progress) as advance,
    ):
        for block, values in blocks:
            kept.save(block, values)
            advance()
    return kept.store


def _computed(task: Task, places: SiteModel, blocks: list[int], running: Running) -> Computed:
    if running.scheduler is None:
        return compute_locally(task, places, blocks, announced_devices(running.device))
    check_device_name(running.device)
    if importlib.util.find_spec("distributed") is None:
        raise missing_extra("--scheduler", "dask")
    from hazmap._engine.cluster import compute_on_cluster

    return compute_on_cluster(
        task, places, blocks, running.scheduler, running.device, running.worker_wait
    )
