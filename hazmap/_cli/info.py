"""`hazmap info`."""

import platform

import click

from hazmap._version import __version__

_LIBRARIES = ("jax", "jaxlib", "numpy", "pandas", "geopandas", "shapely", "rasterio", "matplotlib")
_EXTRAS = {"obspy": "obspy", "xarray": "xarray", "dask": "distributed"}


def _version(package: str) -> str:
    from importlib import metadata

    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


@click.command(epilog="Try: hazmap info")
def command() -> None:
    """Show versions, devices and the cache folder."""
    from hazmap._engine.devices import choose_devices, describe, gpus
    from hazmap._io.cache import cache_root

    found = gpus()
    rows = {
        "hazmap": __version__,
        "python": f"{platform.python_version()} on {platform.system()} {platform.machine()}",
        **{name: _version(name) for name in _LIBRARIES},
        **{f"{extra} (extra)": _version(package) for extra, package in _EXTRAS.items()},
        "device cpu": describe(choose_devices("cpu")),
        "device gpu": describe(found) if found else "none found",
        "cache": cache_root(),
    }
    for name, value in rows.items():
        click.echo(f"{name:16}{value}")
