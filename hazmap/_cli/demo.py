"""`hazmap demo`."""

from pathlib import Path

import click

import hazmap
from hazmap._cli import options
from hazmap._cli.console import speaks, without_notes
from hazmap._cli.job import run_job
from hazmap._messages import note, warn

_MAPS = ("hazmap-demo.tif", "hazmap-demo.png")
_CATALOG = "hazmap-simulated.csv"
# Inside the catalog, whose edges lack the earthquakes beyond them.
_BOUNDS = (171.7, -43.0, 177.8, -39.0)


@click.command(epilog="Try: hazmap demo -o demo.png")
@options.outputs(
    f"A file to write; may be repeated.  [default: {', '.join(_MAPS)} and the catalog, "
    f"{_CATALOG}; these three are replaced]"
)
@options.device
@speaks
def command(outputs: tuple[str, ...], overwrite: bool, device: str | None) -> None:
    """Map the hazard of a simulated catalog; needs no file and no network."""
    catalog = hazmap.simulate_catalog()
    settings = {"bounds": _BOUNDS, "cell": 0.025, "device": device}
    run_job("hazard", catalog, outputs or _MAPS, overwrite or not outputs, settings)
    note(_largest_earthquake(catalog, device))
    if not outputs:
        _write(catalog)
        note(
            f"Wrote the catalog to {_CATALOG}. Try:\n"
            f"  hazmap report {_CATALOG} --site 175 -41 --model hazard --vs30 400 -o reports/\n"
            f"  hazmap mmax {_CATALOG} --cell 0.1 --method predictive -o mmax.png\n"
            f"  hazmap pga {_CATALOG} -o pga.png\n"
            "`hazard` is the map to use. Pick `pga` to follow Pisarenko and Lyubushin (1997), or "
            "as a second opinion: it has no soil or spectra, and shows a spot at each epicentre."
        )
    warn("The earthquakes are simulated. This map says nothing of the hazard at any real place.")


def _largest_earthquake(catalog: "hazmap.Catalog", device: str | None) -> str:
    with without_notes():
        found = hazmap.mmax(catalog, method="predictive", device=device or "auto")
    mmax, sd, quantile = (
        found[name][0]
        for name in ("mmax_predictive", "mmax_predictive_sd", "mag_50y_q90_predictive")
    )
    return (
        f"M_max of the whole region, by the method predictive: {mmax:.1f} ± {sd:.1f}. "
        f"M {quantile:.1f} has a 10 % chance of being exceeded in 50 years."
    )


def _write(catalog: "hazmap.Catalog") -> None:
    from hazmap._io.atomic import staged
    from hazmap._io.csv_text import write_csv

    with staged([Path(_CATALOG)]) as (path,), path.open("w", encoding="utf-8", newline="") as file:
        write_csv(catalog.to_dataframe(), file)
