"""SPLIB's grid families, draw for draw: layers that are rings, with arcs to later layers.

`n` counts the nodes of the grid. The source is one more, with an arc to each node of layer 0.
"""

import math

import numpy as np

from splab.core.errors import InputError
from splab.core.types import Array
from splab.families.draft import Draft, check_room, in_splib_order, join, within
from splab.families.stream import Stream, scale

_HARD_RING, _HARD_EXTRA_ARCS, _HARD_GAPS = 32, 64, (1, 6, 11, 16, 21)


def grid_ssquare(stream: Stream, n: int) -> Draft:
    """A square grid of double rings; n is a square."""
    return in_splib_order(_simple(stream, _square(n)))


def grid_ssquare_s(stream: Stream, n: int) -> Draft:
    """grid-ssquare behind an artificial source, which has a long arc to every node."""
    grid = _simple(stream, _square(n))
    long_arcs = n + 1, np.arange(n)[::-1], 10**8
    rest = grid.tails, grid.heads, grid.weights
    return in_splib_order(join(n + 2, long_arcs, (n + 1, n, 0), rest, source=n + 1))


def grid_swide(stream: Stream, n: int) -> Draft:
    """16 layers, each a double ring of n/16 nodes."""
    within("n", n, 32)
    return in_splib_order(_simple(stream, _layers(n, 16).reshape(16, -1)))


def grid_slong(stream: Stream, n: int) -> Draft:
    """n/16 layers, each a double ring of 16 nodes."""
    return in_splib_order(_simple(stream, _layers(n, 16)))


def grid_phard(stream: Stream, n: int) -> Draft:
    """n/32 tangled layers with long jumps between them: hard for label-correcting methods."""
    return in_splib_order(_hard(stream, n, 1000, 10_000, gap_power=2))


def grid_nhard(stream: Stream, n: int) -> Draft:
    """As grid-phard, with negative arcs between the layers."""
    return in_splib_order(_hard(stream, n, -10_000, -1000, gap_power=0))


def _square(n: int) -> Array:
    within("n", n, 4)
    side = math.isqrt(n)
    if side * side != n:
        raise InputError(f"n must be a square, such as {side**2} or {(side + 1) ** 2}, not {n}")
    return _layers(n, side)


def _layers(n: int, size: int) -> Array:
    """The nodes, a row for each layer."""
    within("n", n, size)
    if n % size:
        raise InputError(f"n must be a multiple of {size}, such as {n - n % size}, not {n}")
    check_room(3 * n)
    return np.arange(n).reshape(-1, size)


def _simple(stream: Stream, nodes: Array) -> Draft:
    n = nodes.size
    ends = np.stack([nodes, np.roll(nodes, -1, axis=1)], axis=2)
    rings = ends.ravel(), ends[:, :, ::-1].ravel(), stream.uniform(0, 10_000, 2 * n)
    return join(n + 1, rings, *_between(stream, nodes, (1,), 1000, 10_000, 0), source=n)


def _hard(stream: Stream, n: int, low: int, high: int, gap_power: int) -> Draft:
    check_room(8 * n)
    nodes = _layers(n, _HARD_RING)
    # A ring arc weighs 1, yet takes a draw.
    states = stream.arcs(_HARD_RING, _HARD_EXTRA_ARCS, rounds=len(nodes), lead=_HARD_RING)
    extra = states[:, _HARD_RING:]
    tails, heads = (nodes[:, :1] + scale(extra[:, end::3], 0, _HARD_RING - 1) for end in (0, 1))
    inside = (
        np.hstack([nodes, tails]),
        np.hstack([np.roll(nodes, -1, axis=1), heads]),
        np.hstack([np.ones_like(nodes), scale(extra[:, 2::3], 0, 100)]),
    )
    return join(n + 1, inside, *_between(stream, nodes, _HARD_GAPS, low, high, gap_power), source=n)


def _between(
    stream: Stream, nodes: Array, gaps: tuple[int, ...], low: int, high: int, gap_power: int
) -> list[tuple[Array, Array, Array]]:
    """The source's arcs, then those from layer to layer, multiplied by a power of their gap."""
    layers, size = nodes.shape
    from_source = np.array(nodes.size), nodes[0], stream.uniform(low, high, size)
    layer, which = np.nonzero(np.add.outer(np.arange(layers), gaps) < layers)
    gap = np.array(gaps)[which]
    weights = stream.uniform(low, high, len(layer) * size).reshape(-1, size)
    return [from_source, (nodes[layer], nodes[layer + gap], weights * gap[:, None] ** gap_power)]
