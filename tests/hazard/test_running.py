"""The integral on the engine: resuming, devices, workers and CUDA."""

import inspect
import os
import pickle
import re
import subprocess
import sys

import jax
import numpy as np
import pandas as pd
import pytest

import hazmap
from hazmap._compiling import Kernel
from hazmap._hazard import convolution, tables
from tests.hazard import models

MAP = {"bounds": models.BOUNDS, "cell": 0.025, "gmm": "BooreEtAl2014"}


def test_a_run_resumes_and_refuses_another_soil(catalog, tmp_path):
    expected = hazmap.hazard(catalog, **MAP, checkpoint=tmp_path)["pga_rp475"].copy()
    log = tmp_path / "blocks.log"
    log.write_text("".join(log.read_text().splitlines(keepends=True)[:3]))
    with pytest.raises(hazmap.HazmapError, match=r"Cannot resume.*vs30"):
        hazmap.hazard(catalog, **MAP, checkpoint=tmp_path, resume=True, vs30=400)
    resumed = hazmap.hazard(catalog, **MAP, checkpoint=tmp_path, resume=True)
    assert "Resuming: 2 of 6 blocks were already computed." in resumed.notes
    np.testing.assert_array_equal(resumed["pga_rp475"], expected)


def test_four_devices_give_the_same_map(catalog_file, cli):
    command = ["hazard", catalog_file, "--bounds", *models.BOUNDS, "--cell", 0.025]
    command += ["--gmm", "BooreEtAl2014", "--imt", "PGA,SA0.2,SA1", "--device", "cpu"]
    assert cli(*command, "-o", "one.parquet").status == 0
    run = subprocess.run(
        [sys.executable, "-m", "hazmap", *map(str, command), "-o", "four.parquet"],
        env=os.environ | {"XLA_FLAGS": "--xla_force_host_platform_device_count=4"},
        capture_output=True,
        text=True,
    )
    assert "4 host devices" in run.stderr
    pd.testing.assert_frame_equal(pd.read_parquet("one.parquet"), pd.read_parquet("four.parquet"))


def test_a_worker_gets_the_sources_and_none_of_the_kept_tiles():
    centre = (22, 38)
    integral = models.integral_of([models.area(centre), models.spread(centre)], "BooreEtAl2014")
    sites = models.scattered(centre, 100, 50, seed=0)
    expected, sent = models.curves(integral, *sites), pickle.dumps(integral)
    assert len(sent) < 200_000
    np.testing.assert_array_equal(models.curves(pickle.loads(sent), *sites), expected)


def zeros(*shape):
    return np.zeros(shape, np.float32)


NODES = zeros(37, 37, 32)
KERNELS = {
    "refine": (NODES, zeros(37, 37), zeros(37, 37)),
    "add_convolution": (NODES, zeros(55, 55), zeros(19, 19, 32)),
    "add_product": (NODES, zeros(256, 37 * 37), zeros(256, 32)),
    "add_side_by_side": (zeros(37, 37, 64), [NODES, NODES]),
    "interpolate": (NODES, zeros(3, 1024)),
}


def assert_fit_for_cuda(function, *arguments):
    code = jax.export.export(jax.jit(function), platforms=["cuda"])(*arguments).mlir_module()
    assert "f64" not in code
    assert "callback" not in code
    # A GPU lowers the precision of a product unless told not to.
    for product in re.findall(r".*stablehlo\.(?:dot_general|convolution).*", code):
        assert "HIGHEST" in product


def test_every_kernel_lowers_for_cuda():
    kernels = inspect.getmembers(convolution, lambda each: isinstance(each, Kernel))
    assert set(dict(kernels)) == set(KERNELS)
    for name, arguments in KERNELS.items():
        assert_fit_for_cuda(getattr(convolution, name).__wrapped__, *arguments)
    arguments = zeros(512, 4, 32), zeros(3, 512, 16), zeros(4, 16), zeros(32), zeros()
    for flags in [(False, False), (True, True)]:
        assert_fit_for_cuda(
            lambda *given, flags=flags: tables.add_exceedance.__wrapped__(*given, *flags),
            *arguments,
        )
