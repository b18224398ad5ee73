"""A law given as a table of magnitude, distance and PGA."""

import math
from dataclasses import dataclass
from pathlib import Path

import jax.numpy as jnp
import numpy as np
from jax import Array
from numpy.typing import NDArray

from hazmap._io.table import Table, read_table
from hazmap._messages import HazmapError, counted, note
from hazmap.attenuation._law import LG_G, Law

_Floats = NDArray[np.float64]
_ALIASES = {
    "magnitude": ("magnitude", "mag", "mw", "m"),
    "distance": ("distance", "dist", "epicentral distance", "repi", "r"),
    "pga": ("pga", "lg pga", "log pga", "log10 pga", "ln pga", "acceleration", "accel", "a"),
}
# What to add to lg PGA for cm/s².
_UNITS = {"g": LG_G, "cm/s²": 0.0, "m/s²": 2.0, "% g": LG_G - 2}
# Laws give about 0.1 g for M 6 at 30 km. Outside this range, in lg cm/s², the unit is in doubt.
_PLAUSIBLE = (1.1, 2.7)


@dataclass(frozen=True)
class _Interpolated:
    """lg PGA, bilinear in magnitude and ln(1 + distance). Bytes make it quick to hash."""

    magnitudes: bytes
    distances: bytes
    values: bytes

    def __call__(self, magnitude: Array, distance: Array) -> Array:
        magnitudes, distances = np.frombuffer(self.magnitudes), np.frombuffer(self.distances)
        values = jnp.asarray(np.frombuffer(self.values))
        row, up = _cell(magnitudes, magnitude)
        column, out = _cell(np.log1p(distances), jnp.log1p(jnp.maximum(distance, distances[0])))

        def along(row: Array) -> Array:
            first = row * len(distances) + column
            return values[first] + out * (values[first + 1] - values[first])

        return along(row) + up * (along(row + 1) - along(row))


def _cell(edges: _Floats, x: Array) -> tuple[Array, Array]:
    """The interval that holds x, or the nearest one, and how far along it x lies."""
    nodes = jnp.asarray(edges)
    found = jnp.searchsorted(nodes, x, method="scan_unrolled")
    index = jnp.clip(found - 1, 0, len(edges) - 2)
    return index, (x - nodes[index]) / (nodes[index + 1] - nodes[index])


def read_law(path: Path) -> Law:
    """The law in a file with one row for each pair of magnitude and distance."""
    table = read_table(path, "attenuation table")
    names = {role: _column(table, role) for role in _ALIASES}
    magnitude, distance = (_numbers(table, names[role]) for role in ("magnitude", "distance"))
    _refuse(table, distance < 0, "the distance is negative")
    magnitudes, row = np.unique(magnitude, return_inverse=True)
    distances, column = np.unique(distance, return_inverse=True)
    _check_complete(table, magnitudes, distances, row * len(distances) + column)
    values = np.empty((len(magnitudes), len(distances)))
    values[row, column] = _logarithms(table, names["pga"])
    if (values[:, -1] >= values[:, -2]).any():
        raise HazmapError(
            f"{table.label}: PGA does not fall between the last two distances, so the law cannot "
            f"be continued beyond {distances[-1]:g} km. Add a farther distance with a lower PGA."
        )

    def function(shift: float) -> _Interpolated:
        return _Interpolated(magnitudes.tobytes(), distances.tobytes(), (values + shift).tobytes())

    typical = float(function(0.0)(jnp.asarray(6.0), jnp.asarray(30.0)))
    unit = _unit(table, names["pga"], typical)
    note(
        f"{table.label}: PGA in {unit} for M {magnitudes[0]:g} to {magnitudes[-1]:g} and "
        f"{distances[0]:g} to {distances[-1]:g} km. Nearer than that it is held; farther, and at "
        "other magnitudes, the table's last step is continued."
    )
    return Law(
        function(_UNITS[unit]),
        path.name,
        scatter=_scatter(table),
        magnitudes=(float(magnitudes[0]), float(magnitudes[-1])),
        sources=(table.source,),
    )


def _column(table: Table, role: str) -> str:
    name = table.find(*_ALIASES[role])
    if name is None and role == "pga":
        name = next((name for name in table.names if "pga" in table.header_words(name)), None)
    if name is None:
        raise HazmapError(
            f"{table.label} has no {role} column. A law's table needs the columns magnitude, "
            "distance (km) and pga (g)."
        )
    return name


def _refuse(table: Table, bad: NDArray[np.bool_], cause: str) -> None:
    if bad.any():
        raise HazmapError(f"{table.label}, {table.where(table.lines[bad])}: {cause}. Correct it.")


def _numbers(table: Table, name: str) -> _Floats:
    values = table.numbers(name)
    _refuse(table, ~np.isfinite(values), f"{name!r} is not a number")
    return values


def _check_complete(
    table: Table, magnitudes: _Floats, distances: _Floats, pair: NDArray[np.intp]
) -> None:
    repeated = np.ones(len(pair), bool)
    repeated[np.unique(pair, return_index=True)[1]] = False
    _refuse(table, repeated, "this magnitude and distance were already given")
    if min(len(magnitudes), len(distances)) < 2:
        raise HazmapError(f"{table.label} needs at least two magnitudes and two distances.")
    if missing := len(magnitudes) * len(distances) - len(pair):
        first = np.flatnonzero(np.append(np.sort(pair), -1) != np.arange(len(pair) + 1))[0]
        row, column = divmod(int(first), len(distances))
        raise HazmapError(
            f"{table.label} lacks {counted(missing, 'row')}, such as M {magnitudes[row]:g} at "
            f"{distances[column]:g} km. Give every magnitude at every distance."
        )


def _logarithms(table: Table, name: str) -> _Floats:
    values, words = _numbers(table, name), set(table.header_words(name))
    if "ln" in words:
        return values / math.log(10)
    if words & {"lg", "log", "log10"}:
        return values
    _refuse(table, values <= 0, "PGA is not above 0 (for logarithms, name the column lg_pga)")
    return np.log10(values)


def _unit(table: Table, name: str, typical: float) -> str:
    """The header's unit; with none, whichever of g and cm/s² gives plausible values."""
    words = set(table.header_words(name))
    if "%" in name:
        return "% g"
    if words & {"gal", "gals", "cm", "cms2", "cmss"}:
        return "cm/s²"
    if words & {"m", "ms2", "mss"}:
        return "m/s²"
    if "g" in words:
        return "g"
    for unit in ("g", "cm/s²"):
        if _PLAUSIBLE[0] < typical + _UNITS[unit] < _PLAUSIBLE[1]:
            return unit
    raise HazmapError(
        f"{table.label} gives {10**typical:.3g} for M 6 at 30 km, which leaves its unit in doubt. "
        "Put the unit in the header: pga (g), pga (cm/s2) or pga (m/s2)."
    )


def _scatter(table: Table) -> float | None:
    name = table.find("sigma", "scatter")
    if name is None:
        return None
    values = _numbers(table, name) / (math.log(10) if "ln" in table.header_words(name) else 1)
    _refuse(table, values <= 0, f"{name!r} is not above 0")
    scatter = float(values.mean())
    note(f"{table.label}: the scatter is {scatter:.3g} in lg units, the mean of {name!r}.")
    return scatter
