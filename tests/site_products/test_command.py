import pandas as pd
import pytest
import rasterio

import hazmap
from tests.site_products import plain

pytestmark = pytest.mark.filterwarnings("ignore::hazmap.HazmapWarning")

MODEL = ("--min-mag", 5, "--decluster", "none", "--region", "active", "--gmm", "BooreEtAl2014")
SITE, GRID = ("--site", *plain.SITE), ("--bounds", 174.6, -41.4, 175, -41, "--cell", 0.1)


@pytest.fixture
def hazard(cli):
    plain.catalog().to_dataframe().to_csv("simulated.csv", index=False)
    return lambda *arguments: cli("hazard", "simulated.csv", *MODEL, *arguments)


def test_a_site_gets_its_files(hazard):
    files = "--disaggregate", "bins.csv", "--spectra", "spectra.csv", "-o", "values.csv"
    asked = "--imt", "SA1,PGA", "--return-period", 2475, "--level", 0.9, "--fractiles", "0.84,0.025"
    assert hazard(*SITE, *asked, *files).status == 0
    bins, spectra, values = (pd.read_csv(f"{name}.csv") for name in ("bins", "spectra", "values"))
    assert ",".join(bins) == "site,imt,return_period,region,magnitude,distance,epsilon,share"
    assert bins.groupby(["imt", "return_period"]).share.sum().tolist() == pytest.approx([1] * 4)
    assert spectra[["return_period", "period"]].to_numpy().tolist() == [
        [474.561, 0], [474.561, 1], [2475, 0], [2475, 1]
    ]  # fmt: skip
    names = ["pga_50y_q90", "sa1_50y_q90", "pga_rp2475", "sa1_rp2475"]
    for end in ("", "_f2p5", "_f84"):
        expected = values[[name + end for name in names]].iloc[0].tolist()
        assert spectra[f"value{end}"].tolist() == pytest.approx(expected)


def test_a_map_gets_bands_without_a_file(hazard):
    assert hazard(*GRID, "--disaggregate", "-o", "map.tif").status == 0
    with rasterio.open("map.tif") as raster:
        assert raster.descriptions[:4] == (
            "pga_rp475", "pga_rp475_mean_mag", "pga_rp475_mean_distance", "pga_rp475_mean_epsilon"
        )  # fmt: skip


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ((*SITE, "--fractiles", "16,84"), "write 0.16,0.84"),
        ((*SITE, "--exceed", 0.3, "--disaggregate", "b.csv"), "needs a return period"),
        ((*SITE, "--disaggregate", "simulated.csv", "--overwrite"), "input"),
        ((*GRID, "--spectra", "s.csv"), "--spectra is for --site"),
    ],
)
def test_mistakes_are_refused(hazard, tmp_path, arguments, said):
    run = hazard(*arguments)
    assert run.status == 2 and said in run.err
    assert [path.name for path in tmp_path.iterdir()] == ["simulated.csv"]


def test_a_missing_table_says_how_to_get_it(smoothed):
    result = plain.run(smoothed, plain.SITE, gmm="BooreEtAl2014")
    for table, remedy in (("disaggregation", "disaggregate=True"), ("sensitivity", "fractiles")):
        with pytest.raises(hazmap.HazmapError, match=remedy):
            getattr(result, table)
