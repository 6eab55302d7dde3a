"""Lay arcs out in memory: check their ends, group them by tail and pack them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from splab.core.errors import InputError, LimitError
from splab.core.types import Array

MAX_NODES = 2**31 - 2
MAX_ARCS = 2**32 - 2
BULK = 2**20
"""From this many arcs on, compiled code is worth its import of Numba."""


def positions(given: ArrayLike, end: str, n: int | None) -> tuple[Array, int]:
    """One end of every arc as an integer array, and the number of nodes that it implies."""
    array = np.asarray(given)
    if array.ndim != 1:
        raise InputError(f"{end}s must be one-dimensional, not of shape {array.shape}")
    if not len(array):
        return np.empty(0, np.uint32), 0
    if array.dtype.kind not in "iu":
        if array.dtype.kind != "f" or not (np.isfinite(array) & (array == array.round())).all():
            raise InputError(f"{end}s must be whole numbers; Graph.from_edges takes other labels")
        array = array.clip(-(2**62), 2**62).astype(np.int64)
    least, most = int(array.min()), int(array.max())
    if least < 0 or (n is not None and most >= n):
        arc = int(array.argmin() if least < 0 else array.argmax())
        allowed = "0 or more" if n is None else f"within 0..{n - 1}"
        raise InputError(f"arc {arc} has the {end} {array[arc]}, which is not {allowed}")
    if most >= MAX_NODES:
        raise LimitError(f"{end} {most} is too large a position; Graph.from_edges takes any label")
    return array, most + 1


def check_size(n: int, m: int) -> None:
    if n > MAX_NODES or m > MAX_ARCS:
        raise LimitError(f"a graph holds at most {MAX_NODES} nodes and {MAX_ARCS} arcs")


def offsets(given: ArrayLike, m: int) -> Array:
    """A graph's `first_arc`, from offsets that must rise from 0 to `m`."""
    array = np.asarray(given)
    shaped = array.ndim == 1 and len(array) and array.dtype.kind in "iu"
    if not shaped or array[0] != 0 or array[-1] != m or (array[1:] < array[:-1]).any():
        raise InputError(f"first_arc must be integers that rise from 0 to the {m} arcs")
    check_size(len(array) - 1, m)
    first_arc = array.astype(np.uint32)
    first_arc.flags.writeable = False
    return first_arc


def both_ways(tails: Array, heads: Array, which: Any = True) -> tuple[Array, Array, Array]:
    """Follow these edges by their reverses, but for loops. Returns each arc's edge and ends."""
    wanted = np.ones((len(tails), 2), np.bool_)
    wanted[:, 1] = which & (tails != heads)
    ends = np.empty((len(tails), 2), np.uint32)
    ends[:, 0], ends[:, 1] = tails, heads
    edge = np.arange(len(tails), dtype=np.uint32).repeat(2)[wanted.ravel()]
    return edge, ends[wanted], ends[:, ::-1][wanted]


def lay_out(tails: Array, heads: Array, weights: Array, n: int) -> dict[str, Any]:
    """What `pack` gives for the arcs in stable order by tail, with `first_arc` and `_order`."""
    if len(tails) < BULK or weights.dtype == object or _grouped(tails):
        first_arc, order = group_by_tail(tails, n)
        fields = pack(heads, weights, order)
    else:
        from splab.core.graph import bulk

        arcs, bounds = _records(weights)
        first_arc, order = bulk.group(tails, heads, weights, n, arcs)
        fields = _fields(arcs) | bounds
    first_arc.flags.writeable = False
    return fields | {"first_arc": first_arc, "_order": order}


def _grouped(tails: Array) -> bool:
    return not (tails[1:] < tails[:-1]).any()


def group_by_tail(tails: Array, n: int) -> tuple[Array, Array | None]:
    """Each node's first slot, and the stable order by tail: None if the arcs are in it."""
    first_arc = np.zeros(n + 1, np.uint32)
    order = None
    if not _grouped(tails):
        # A plain sort of (tail, place) in one word is several times faster than a stable argsort.
        words = tails.astype(np.uint64)
        words <<= np.uint64(32)
        words |= np.arange(len(tails), dtype=np.uint32)
        words.sort()
        order = words.astype(np.uint32)
        words >>= np.uint64(32)
        tails = words.view(np.int64)
    np.cumsum(np.bincount(tails.astype(np.intp, copy=False), minlength=n), out=first_arc[1:])
    return first_arc, order


def pack(heads: Array, weights: Array, order: Array | None) -> dict[str, Any]:
    """A graph's `heads`, `weights`, `min_weight` and `max_weight`.

    A head lies beside its weight, in 32 bits where that fits, so that a scan reads one run of
    memory where it would read two.
    """
    arcs, bounds = _records(weights)
    arcs["head"], arcs["weight"] = heads, weights
    return _fields(arcs if order is None else arcs.take(order)) | bounds


def _records(weights: Array) -> tuple[Array, dict[str, Any]]:
    """Room for arcs of these weights, and the weights' bounds."""
    least, most = (
        (weights.item(weights.argmin()), weights.item(weights.argmax())) if len(weights) else (0, 0)
    )
    kind = weights.dtype
    if kind.kind == "i":
        kind = np.dtype(np.int32 if least >= -(2**31) and most < 2**31 else np.int64)
    arcs = np.empty(len(weights), [("head", np.uint32), ("weight", kind)])
    return arcs, {"min_weight": least, "max_weight": most}


def _fields(arcs: Array) -> dict[str, Any]:
    arcs.flags.writeable = False
    return {"heads": arcs["head"], "weights": arcs["weight"]}
