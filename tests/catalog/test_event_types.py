import pandas as pd
import pytest

from hazmap import read_catalog
from hazmap._catalog.earthquakes import is_earthquake, is_unforeseen

STAY = (
    "earthquake, not reported, induced or triggered event, rock burst, reservoir loading, "
    "fluid injection, fluid extraction, induced earthquake, volcano-tectonic"
)
# The rest of QuakeML 1.2, and then of SeisComP's list, which GeoNet uses.
GO = (
    "not existing, anthropogenic event, collapse, cavity collapse, mine collapse, "
    "building collapse, explosion, accidental explosion, chemical explosion, controlled explosion, "
    "experimental explosion, industrial explosion, mining explosion, quarry blast, road cut, "
    "blasting levee, nuclear explosion, crash, plane crash, train crash, boat crash, other event, "
    "atmospheric event, sonic boom, sonic blast, acoustic noise, thunder, avalanche, "
    "snow avalanche, debris avalanche, hydroacoustic event, ice quake, slide, landslide, "
    "rockslide, meteorite, volcanic eruption, "
    "not locatable, outside of network interest, meteor impact, duplicate, other, calving, "
    "frost quake, tremor pulse, submarine landslide, rocket launch, rocket, rocket impact, "
    "artillery strike, bomb detonation, moving aircraft, atmospheric meteor explosion, "
    "volcanic long-period, volcanic very-long-period, volcanic hybrid, volcanic rockfall, "
    "volcanic tremor, pyroclastic flow, lahar"
)


def table(types):
    days = pd.date_range("2000-01-01", periods=len(types), freq="100D")
    return pd.DataFrame({"time": days, "lon": 175, "lat": -40, "mag": 5.0, "eventtype": types})


@pytest.mark.parametrize(
    "spell", [str, str.upper, lambda t: t.replace(" ", "_"), lambda t: t.title().replace(" ", "")]
)
def test_every_type_of_quakeml_and_geonet(spell):
    stay, go = STAY.split(", "), GO.split(", ")
    types = read_catalog(table([spell(name) for name in stay + go])).type
    assert is_earthquake(types).tolist() == [True] * len(stay) + [False] * len(go)
    assert not is_unforeseen(types).any()


def test_a_type_that_denies_an_earthquake():
    types = read_catalog(table(["not an earthquake", "Non-earthquake", "deleted"])).type
    assert not is_earthquake(types).any()


def test_the_lists_hold_all_of_quakeml():
    header = pytest.importorskip("obspy.core.event.header")
    assert set(header.EventType.keys()) <= set(f"{STAY}, {GO}".split(", "))


@pytest.mark.parametrize(
    ("codes", "earthquakes"),
    [("ke kz sc kk uk sl", "ke kk uk"), ("eq th rs lp le", "eq le"), ("ss th nf", "ss th nf")],
)
def test_a_code_means_what_its_neighbours_show(codes, earthquakes):
    given = table(codes.split())
    assert " ".join(given["eventtype"][is_earthquake(read_catalog(given).type)]) == earthquakes


def test_a_type_that_nobody_foresaw_counts_and_is_named(cli):
    table(["earthquake", "swarm", "swarm"]).to_csv("in.csv")
    assert "taken as earthquakes: swarm 2" in cli("catalog", "in.csv").out
    run = cli("mmax", "in.csv", "--min-mag", 5, "--method", "ks")
    assert "though their type is not known: swarm 2" in run.err


def test_geonets_sample(cli, shared):
    assert "5, with 3 of other types" in cli("catalog", shared / "inputs/event-types.csv").out
