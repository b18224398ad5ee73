"""A real Dask cluster on loopback, with workers in processes of their own."""

import os
import re
import signal
import socket

import numpy as np
import pytest
from distributed import Client, LocalCluster
from distributed.diagnostics.plugin import SchedulerPlugin

import hazmap
from hazmap._engine import cluster as engine

WHERE = {"bounds": (20, 36, 26, 41), "cell": 0.04}


@pytest.fixture(scope="module")
def cluster(own_cache):
    with LocalCluster(
        n_workers=2, threads_per_worker=1, processes=True, host="127.0.0.1",
        dashboard_address=None, worker_dashboard_address="127.0.0.1:0", memory_limit=0,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as running:  # fmt: skip
        yield running


@pytest.fixture
def client(cluster):
    with Client(cluster, set_as_default=False) as connected:
        connected.wait_for_workers(2, timeout=120)
        yield connected


class KillOne(SchedulerPlugin):
    """Kills the worker that finishes the fifth block."""

    def __init__(self, pids):
        self.pids, self.finished, self.killed = pids, 0, None

    def transition(self, key, start, finish, *, worker=None, **_):
        self.finished += finish == "memory"
        if self.finished == 5 and not self.killed:
            self.killed = self.pids[worker]
            os.kill(self.killed, signal.SIGKILL)


@pytest.mark.parametrize(
    ("job", "column"), [("pga", "pga_50y_q90"), ("mmax", "mmax_bayes"), ("hazard", "pga_rp475")]
)
def test_a_client_gives_the_same_map(client, catalog_file, job, column):
    compute = getattr(hazmap, job)
    spread = compute(catalog_file, scheduler=client, **WHERE)
    assert "Computing on a Dask cluster of 2 workers." in spread.notes
    np.testing.assert_array_equal(spread[column], compute(catalog_file, **WHERE)[column])
    left = client.run(lambda dask_worker: list(dask_worker.plugins))
    assert not [name for names in left.values() for name in names if "hazmap" in name]


def test_a_killed_worker_changes_nothing(cluster, client, large_map, undisturbed, bands, cli):
    killer = KillOne(client.run(os.getpid))
    cluster.scheduler.add_plugin(killer, name="killer")
    run = cli(*large_map, "--scheduler", cluster.scheduler_address, "-o", "map.tif")
    cluster.scheduler.remove_plugin("killer")
    assert run.status == 0, run.err
    assert killer.killed not in (None, *client.run(os.getpid).values())
    np.testing.assert_array_equal(bands("map.tif"), undisturbed)


def test_a_scheduler_that_does_not_answer_is_a_clear_error(cli, catalog_file, monkeypatch):
    monkeypatch.setattr(engine, "_CONNECT_SECONDS", 1)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{own.getsockname()[1]}"
        run = cli("pga", catalog_file, "--site", 23, 38, "--scheduler", address)
    assert run.status == 2
    assert f"Cannot reach a Dask scheduler at {address}" in run.err


def test_workers_do_not_reserve_a_gpus_memory(client, catalog_file):
    client.run(lambda: os.environ.pop("XLA_PYTHON_CLIENT_PREALLOCATE", None))
    hazmap.pga(catalog_file, (23, 38), scheduler=client)
    assert "false" in client.run(os.getenv, "XLA_PYTHON_CLIENT_PREALLOCATE").values()
    workers = ["tcp://127.0.0.1:1", "tcp://127.0.0.1:2", "tcp://127.0.0.2:1"]
    assert engine._most_on_one_host(workers) == 2


class DismissAll(SchedulerPlugin):
    """Takes the workers away once three blocks have been fetched."""

    def __init__(self, scheduler):
        self.scheduler, self.fetched = scheduler, 0

    def transition(self, key, start, finish, **_):
        self.fetched += start == "memory"
        for worker in list(self.scheduler.workers) if self.fetched >= 3 else ():
            self.scheduler.loop.add_callback(
                self.scheduler.remove_worker, worker, stimulus_id="dismissed"
            )


def test_a_run_ends_without_its_last_worker_and_resumes(
    large_map, undisturbed, bands, cli, monkeypatch
):
    monkeypatch.setattr(engine, "_TRANSFER_SECONDS", 1)
    with LocalCluster(
        n_workers=1, threads_per_worker=1, processes=False, host="127.0.0.1", protocol="tcp",
        dashboard_address=None, worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as lone:  # fmt: skip
        lone.scheduler.add_plugin(DismissAll(lone.scheduler), name="dismiss")
        run = cli(
            *large_map, "--scheduler", lone.scheduler_address, "--worker-wait", 1, "-o", "map.tif"
        )
    assert run.status == 2
    assert "lost its last worker, and none joined in 1 s" in run.err
    assert "--resume" in run.err
    resumed = cli(*large_map, "--resume", "-o", "map.tif")
    assert re.search(r"Resuming: [1-9]", resumed.err)
    np.testing.assert_array_equal(bands("map.tif"), undisturbed)
