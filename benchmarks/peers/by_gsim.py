"""Medians and sigmas by OpenQuake's models. `gmm.py` runs this in OpenQuake's environment."""

from importlib.metadata import version

import numpy as np
from openquake.hazardlib import valid
from openquake.hazardlib.contexts import simple_cmaker
from openquake.hazardlib.site import calculate_z1pt0

from benchmarks.peers.measure import answer


def tabulated_periods(gsim):
    tables = [getattr(gsim, name) for name in dir(gsim) if name.startswith("COEFFS")]
    return {imt.period for table in tables for imt in getattr(table, "sa_coeffs", ())}


def motions(name, periods, scenario):
    """Rows of period, ln median and sigma, at `periods` and at every tabulated one it accepts."""
    gsim, rows = valid.gsim(name), []
    for period in sorted({*periods, *tabulated_periods(gsim)}):
        maker = simple_cmaker([gsim], [f"SA({period})" if period else "PGA"])
        context = maker.new_ctx(len(scenario["mag"]))
        for key in set(context.dtype.names) & set(scenario):
            context[key] = scenario[key]
        try:
            mean, sigma = maker.get_mean_stds([context], split_by_mag=False)[:2, 0, 0]
        except KeyError:
            rows.append((period, None, None))
        else:
            rows.append((period, mean.tolist(), sigma.tolist()))
    return rows


def sweep(names, periods, scenario):
    vs30 = np.array(scenario["vs30"])
    scenario |= {
        "mag": scenario["magnitude"],
        "z1pt0": calculate_z1pt0(vs30, ["USA"] * len(vs30)),
        "vs30measured": False,
        "backarc": False,
    }
    return version("openquake.engine"), {name: motions(name, periods, scenario) for name in names}


if __name__ == "__main__":
    answer(sweep)
