import threading

import jax
import numpy as np
import pytest

import hazmap
from hazmap import HazmapError
from hazmap._engine import devices, local
from hazmap._forecast import Forecast
from hazmap._jobs.check_device import differing
from hazmap._pga import task
from hazmap._pga.columns import result_columns
from hazmap._pga.estimate import estimate
from hazmap._pga.model import KINDS, PgaModel
from hazmap._pga.selection import CHUNK, RATE_CLASSES, absorb, empty_ranking
from tests.pga.test_laws import table_of

no_gpu = pytest.mark.skipif(bool(devices.gpus()), reason="this machine has a GPU")
WHERE = {"bounds": (20, 36, 26, 41), "cell": 0.1}


def test_four_devices_give_the_same_map(large_map, start, undisturbed, bands, tmp_path):
    flag = "--xla_force_host_platform_device_count=4"
    process = start(*large_map, "--device", "cpu", "-o", tmp_path / "map.tif", XLA_FLAGS=flag)
    assert "4 host devices" in process.communicate()[1]
    np.testing.assert_array_equal(bands(tmp_path / "map.tif"), undisturbed)


def test_every_device_gets_blocks(monkeypatch):
    all_busy = threading.Barrier(4, timeout=60)

    class Named(str):
        platform = "cpu"

    class Lane(str):
        def run(self, work):
            all_busy.wait()
            return self

    monkeypatch.setattr(local, "Lane", Lane)
    monkeypatch.setattr(local, "cores", lambda: 2)
    computed = dict(local.compute_locally(None, None, range(8), [Named(name) for name in "abcd"]))
    assert sorted(computed) == list(range(8))
    assert sorted(computed.values()) == list("aabbccdd")


@no_gpu
def test_without_a_gpu(cli, catalog_file):
    asked = cli("pga", catalog_file, "--site", 23, 38, "--device", "gpu")
    assert asked.status == 2
    assert "no GPU" in asked.err
    assert "cuda13" in asked.err
    assert "Computing on the CPU" in cli("pga", catalog_file, "--site", 23, 38).err


def run_out_of_memory_above(monkeypatch, most_tiles):
    sizes = []

    def limited(model, forecast, names, keys, *others):
        sizes.append(keys.shape[1])
        if keys.shape[1] > most_tiles:
            raise jax.errors.JaxRuntimeError("RESOURCE_EXHAUSTED: Out of memory")
        return estimate(model, forecast, names, keys, *others)

    monkeypatch.setattr(task, "estimate", limited)
    return sizes


def test_batches_are_halved_when_memory_runs_out(catalog_file, monkeypatch):
    expected = hazmap.pga(catalog_file, **WHERE)["pga_50y_q90"]
    sizes = run_out_of_memory_above(monkeypatch, 4)
    found = hazmap.pga(catalog_file, **WHERE)["pga_50y_q90"]
    assert sizes[0] > sizes[1] > sizes[-1] == 4
    np.testing.assert_allclose(found, expected, rtol=1e-5)


def test_a_device_with_no_memory_is_a_clear_error(catalog_file, monkeypatch):
    run_out_of_memory_above(monkeypatch, 0)
    with pytest.raises(HazmapError, match="out of memory even for the smallest batch"):
        hazmap.pga(catalog_file, **WHERE)


def test_the_budget_follows_the_devices_memory():
    class Card:
        def memory_stats(self):
            return {"bytes_limit": 8 * 2**30}

    assert devices.Lane(Card()).budget == 2 * 2**30
    assert devices.Lane(Card(), processes=4).budget == 2**29


def assert_fit_for_cuda(function, *arguments):
    exported = jax.export.export(function.jitted, platforms=["cuda"])(*arguments)
    assert exported.platforms == ("cuda",)
    code = exported.mlir_module()
    assert "stablehlo.multiply" in code
    for lossy_or_slow in ("dot_general", "convolution", "callback", "f64"):
        assert lossy_or_slow not in code


@pytest.mark.parametrize(
    "law", ["aptikaev", "joyner-boore:0.5,fukushima-tanaka:0.5", "{folder}/law.csv"]
)
def test_the_ranking_lowers_for_cuda(law, tmp_path):
    table_of().to_csv(tmp_path / "law.csv", index=False)
    sites, events = np.zeros((3, 8, 64), np.float32), np.zeros((6, CHUNK, 8), np.float32)
    law = hazmap.attenuation.get_law(law.format(folder=tmp_path))
    assert_fit_for_cuda(absorb, law, empty_ranking(30, 8, 64), sites, events, np.int32(5))


@pytest.mark.parametrize("rates", [np.float32(0.01), np.ones(RATE_CLASSES, np.float32)])
@pytest.mark.parametrize("largest", [30, 100])
def test_the_estimate_lowers_for_cuda(rates, largest):
    forecast = Forecast([30, 50], 0.9, KINDS, 475, 0.3)
    names = tuple(column.name for column in result_columns(forecast))
    keys = empty_ranking(largest, 8, 64).best
    assert_fit_for_cuda(estimate, PgaModel(largest=largest), forecast, names, keys, rates)


@no_gpu
def test_check_device_says_that_it_checked_no_gpu(cli):
    run = cli("check-device", "--cells", 400)
    assert run.status == 0
    jobs = [line.split()[0] for line in run.out.splitlines()[1:5]]
    assert jobs == ["pga", "mmax", "hazard", "spectra"]
    assert "No GPU was checked" in run.out


def test_check_device_sees_a_difference(catalog_file):
    one, same, other = (hazmap.pga(catalog_file, **WHERE, years=50, min_mag=4, since=since)
                        for since in (1925, 1925, 1900))  # fmt: skip
    assert differing(one, same) == 0
    assert differing(one, other) == 3000
