"""PGA from area sources by hazardlib, timed. It runs in OpenQuake's environment."""

from functools import partial
from importlib.metadata import version
from types import SimpleNamespace

import numpy as np
from openquake.hazardlib import nrml, valid
from openquake.hazardlib.calc.filters import IntegrationDistance, SourceFilter, split_source
from openquake.hazardlib.calc.hazard_curve import calc_hazard_curves
from openquake.hazardlib.map_array import compute_hazard_maps
from openquake.hazardlib.site import SiteCollection
from openquake.hazardlib.sourceconverter import SourceConverter

from benchmarks.peers.measure import answer, once


def read_zones(path, magnitude_step):
    converter = SourceConverter(investigation_time=50.0, width_of_mfd_bin=magnitude_step)
    return [zone for group in nrml.to_python(path, converter).src_groups for zone in group]


def point_sources(zones):
    """The zones, split into points as the engine splits them, which is hazardlib's fast path."""
    return [point for zone in zones for point in split_source(zone)]


def pga(sources, sites, reach, levels, gmm):
    """The PGA in g with a chance of 10 % in 50 years at each site."""
    rock = SimpleNamespace(reference_vs30_value=760.0, reference_vs30_type="inferred")
    places = SiteCollection.from_points(*np.transpose(sites), None, rock, ["vs30"])
    near = SourceFilter(places, IntegrationDistance.new(str(reach)))
    laws = {source.tectonic_region_type: valid.gsim(gmm) for source in sources}
    accelerations = np.geomspace(0.005, 3.0, levels)
    curves = calc_hazard_curves(sources, near, {"PGA": accelerations}, laws, truncation_level=3.0)
    return compute_hazard_maps(curves["PGA"], accelerations, [0.1])[:, 0].tolist()


def runs(path, site_lists, magnitude_step, reach, levels, gmm="FukushimaTanaka1990"):
    def whole(sites):
        return pga(point_sources(read_zones(path, magnitude_step)), sites, reach, levels, gmm)

    zones = read_zones(path, magnitude_step)
    sources = point_sources(zones)
    # Kernels compile or load on first use, which must not fall into the first timed run.
    pga(sources[::200], site_lists[0], reach, levels, gmm)
    timed = [once(partial(whole, sites)) for sites in site_lists]
    return version("openquake.engine"), [zone.polygon.wkt for zone in zones], len(sources), timed


if __name__ == "__main__":
    answer(runs)
