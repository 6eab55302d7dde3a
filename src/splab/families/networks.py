"""SPLIB's random and acyclic families, draw for draw.

From Cherkassky, Goldberg and Radzik, "Shortest paths algorithms: theory and experimental
evaluation" (1996). The first line of a family's docstring is its entry in the help.
"""

import numpy as np

from splab.core.types import Array
from splab.families.draft import Draft, check_room, in_splib_order, join, within
from splab.families.stream import LARGEST_WEIGHT, Stream, scale


def rand_len(stream: Stream, n: int, low: int = 0, high: int = 10_000) -> Draft:
    """A Hamiltonian cycle of weight 1 and random arcs of weight low..high; m = 4n."""
    within("low", low, -LARGEST_WEIGHT, LARGEST_WEIGHT)
    within("high", high, low, LARGEST_WEIGHT)
    return _random(stream, n, 4 * n, low, high)


def rand_4(stream: Stream, n: int) -> Draft:
    """rand-len with weights 0..10000."""
    return rand_len(stream, n)


def rand_dense(stream: Stream, n: int) -> Draft:
    """As rand-4, with m = n²/4."""
    within("n", n, 4)
    return _random(stream, n, n * n // 4, 0, 10_000)


def rand_p(stream: Stream, n: int, potential: int = 10_000) -> Draft:
    """rand-4 shifted by node potentials: negative arcs on cycles, but no negative cycle."""
    within("potential", potential, 0, LARGEST_WEIGHT)
    draft = rand_4(stream, n)
    shift = Stream(2 * stream.seed + 1).uniform(0, potential, n + 1)[1:]
    return draft._replace(weights=draft.weights + shift[draft.tails] - shift[draft.heads])


def acyc_pos(stream: Stream, n: int) -> Draft:
    """Acyclic: a path of weight 1 and random arcs of weight 0..10000; m = 16n."""
    return _acyclic(stream, n, 0, 10_000, path_weight=1)


def acyc_neg(stream: Stream, n: int) -> Draft:
    """Acyclic: a path of weight -1 and random arcs of weight -10000..0; m = 16n."""
    return _acyclic(stream, n, -10_000, 0, path_weight=-1)


def acyc_p2n(stream: Stream, n: int, f: int = 50) -> Draft:
    """Acyclic, with f percent of the arcs negative; m = 16n."""
    within("f", f, 0, 100)
    return _acyclic(stream, n, -100 * f, 10_000 - 100 * f, path_weight=None)


def _random(stream: Stream, n: int, m: int, low: int, high: int) -> Draft:
    within("n", n, 2)
    check_room(m)
    cycle = np.concatenate([[0, n - 1], np.arange(1, n - 1)])
    arcs = _random_arcs(stream, n, m - n, low, high)
    return in_splib_order(join(n, (cycle, (cycle + 1) % n, 1), arcs))


def _acyclic(stream: Stream, n: int, low: int, high: int, path_weight: int | None) -> Draft:
    within("n", n, 2)
    check_room(16 * n)
    path = np.arange(n - 1)
    along = stream.uniform(low, high, n - 1) if path_weight is None else path_weight
    draft = join(n, (path, path + 1, along), _random_arcs(stream, n, 15 * n + 1, low, high))
    ends = draft.tails, draft.heads
    return in_splib_order(draft._replace(tails=np.minimum(*ends), heads=np.maximum(*ends)))


def _random_arcs(
    stream: Stream, n: int, count: int, low: int, high: int
) -> tuple[Array, Array, Array]:
    tails, heads, weights = stream.arcs(n, count).reshape(count, 3).T
    tails, heads = (scale(end, 0, n - 1).astype(np.uint32) for end in (tails, heads))
    return tails, heads, scale(weights, low, high)
