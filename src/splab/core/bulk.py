"""Group a large graph's arcs by tail in compiled code: NumPy would wait on memory at each.

Only graphs of `arcs.BULK` arcs or more load this module, and Numba with it.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from splab.core.types import Array

_BLOCK_BITS = 8  # few enough blocks that the place where each is being written stays in cache


def compiled(function: Callable[..., Any]) -> Any:
    """Compile on first use, and keep the code on disk if any folder can hold it."""
    try:
        return numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:
        return numba.njit(nogil=True)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """A helper of compiled code. It counts no references, which would cost more than its work."""
    return numba.extending.register_jitable(_nrt=False, forceinline=True)(function)


def instruction(typer: Callable[..., Any]) -> Any:
    """An operation of the processor that Numba has no name for."""
    return numba.extending.intrinsic(typer)


def group(tails: Array, heads: Array, weights: Array, n: int, arcs: Array) -> tuple[Array, Array]:
    """Fill the records `arcs` in stable order by tail. Returns `first_arc` and that order.

    One counting sort would miss the cache at every arc. So the arcs are first dealt into blocks
    of neighbouring tails, and each block, which the cache holds, is then sorted on its own.
    """
    m = len(tails)
    tails, heads = (_words(ends, np.int32).ravel() for ends in (tails, heads))
    words = arcs.view(np.uint32).reshape(m, -1)
    first_arc, order = np.zeros(n + 1, np.uint32), np.empty(m, np.uint32)
    shift = max(n.bit_length() - _BLOCK_BITS, 0)
    dealt = np.empty(m, np.uint32)
    starts = _deal(tails, heads, _words(weights, arcs.dtype["weight"]), shift, dealt, words, order)
    held = np.empty((np.diff(starts).max(), 4), np.uint32)
    _sort_blocks(starts, shift, dealt, words, order, first_arc, held)
    return first_arc, order


def _words(numbers: Array, kind: Any) -> Array:
    """The numbers' bits, 32 at a time: whatever their type, the kernels compile once."""
    numbers = np.require(numbers, kind, ["C", "A", "W"])
    return numbers.view(np.uint32).reshape(len(numbers), -1)


@compiled
def _deal(
    tails: Array, heads: Array, weights: Array, shift: int, dealt: Array, words: Array, order: Array
) -> Array:
    starts = np.zeros((1 << _BLOCK_BITS) + 1, np.uint32)
    for tail in tails:
        starts[np.uint32((tail >> shift) + 1)] += 1
    for i in range(1, len(starts)):
        starts[i] += starts[i - 1]
    free = starts.copy()
    wide = weights.shape[1] == 2
    for arc in range(len(tails)):
        block = np.uint32(tails[arc] >> shift)
        slot = free[block]
        free[block] = slot + 1
        dealt[slot], order[slot] = tails[arc], arc
        words[slot, 0], words[slot, 1] = heads[arc], weights[arc, 0]
        if wide:
            words[slot, 2] = weights[arc, 1]
    return starts


@compiled
def _sort_blocks(
    starts: Array,
    shift: int,
    tails: Array,
    words: Array,
    order: Array,
    first_arc: Array,
    held: Array,
) -> None:
    free = first_arc[1:]  # a node's next free slot, which ends as the next node's first
    wide = words.shape[1] == 3
    for block in range(len(starts) - 1):
        start, stop = np.int64(starts[block]), np.int64(starts[block + 1])
        for i in range(stop - start):
            arc = np.uint32(start + i)
            free[tails[arc]] += 1
            held[i, 0], held[i, 1], held[i, 3] = words[arc, 0], words[arc, 1], order[arc]
            if wide:
                held[i, 2] = words[arc, 2]
        slot = np.uint64(start)
        for node in range(block << shift, min((block + 1) << shift, len(free))):
            free[node], slot = slot, slot + free[node]
        for i in range(stop - start):
            tail = tails[np.uint32(start + i)]
            arc = free[tail]
            free[tail] = arc + 1
            words[arc, 0], words[arc, 1], order[arc] = held[i, 0], held[i, 1], held[i, 3]
            if wide:
                words[arc, 2] = held[i, 2]
