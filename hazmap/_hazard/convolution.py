"""The steps of the lattice sum that run on the device."""

import functools

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hazmap._compiling import quick_jit
from hazmap._hazard.cubic import cubic_weights, interpolation_matrix
from hazmap._hazard.lattice import MARGIN, TILE_CELLS, TILE_NODES
from hazmap._hazard.tables import LEVELS_AT_ONCE, Singles

POINTS_AT_ONCE = 1024


@functools.cache
def refinement(half: int) -> Singles:
    """From a tile's nodes to those of the finer tile over its lower (0) or upper (1) half."""
    nodes = np.arange(TILE_NODES) - MARGIN
    return interpolation_matrix((nodes + half * TILE_CELLS) / 2, nodes).astype(np.float32)


@quick_jit(optimize=True)
def refine(rates: Array, along_x: Array, along_y: Array) -> Array:
    rows = jnp.einsum("ai,ijl->ajl", along_x, rates, precision="highest")
    return jnp.einsum("bj,ajl->abl", along_y, rows, precision="highest")


@quick_jit(optimize=True)
def add_convolution(rates: Array, field: Array, stencil: Array) -> Array:
    """One magnitude law at a time: on a CPU that is four times as fast as all at once."""
    felt = jax.lax.conv_general_dilated(
        field[None, :, :, None],
        stencil[:, :, None],
        (1, 1),
        "VALID",
        dimension_numbers=("NHWC", "HWIO", "NHWC"),
        precision="highest",
    )
    return rates + felt[0]


@quick_jit(optimize=True)
def add_product(rates: Array, sources: Array, stencils: Array) -> Array:
    """The convolution, for sources and stencils that are folded."""
    return rates + jnp.einsum("kn,kl->nl", sources, stencils, precision="highest").reshape(
        rates.shape
    )


@quick_jit(optimize=True)
def add_side_by_side(rates: Array, by_soil: tuple[Array, ...]) -> Array:
    return rates + jnp.concatenate(by_soil, axis=-1)


@quick_jit(optimize=True)
def interpolate(rates: Array, points: Array) -> Array:
    """A tile's rates at points, (3, n): x and y in cells from its corner, and the soil's index."""
    position, soil, soils = points[:2], points[2], rates.shape[-1] // LEVELS_AT_ONCE
    cell = jnp.clip(jnp.floor(position), 0, TILE_CELLS - 1)
    x, y = cell.astype(jnp.int32) + (MARGIN - 1)
    rows = rates.reshape(-1, LEVELS_AT_ONCE)
    first = (x * TILE_NODES + y) * soils + soil.astype(jnp.int32)
    along_x, along_y = (cubic_weights(t[:, None]) for t in position - cell)
    return sum(  # type: ignore[return-value]
        wx * wy * rows.at[first + (i * TILE_NODES + j) * soils].get(mode="promise_in_bounds")
        for i, wx in enumerate(along_x)
        for j, wy in enumerate(along_y)
    )
