"""SPLIB's random numbers, drawn an array at a time.

The generator is `x ← x · 5^13 mod 2^31`, so a run of states is one cumulative product.
"""

import numpy as np

from splab.core.types import Array

LARGEST_WEIGHT = 2**52  # a draw is scaled in doubles
_MULTIPLIER = 5**13
_TOP = 2**31 - 1


def scale(states: Array, low: int | Array, high: int | Array) -> Array:
    """The number in `low..high` that each state stands for, rounded as SPLIB rounds it."""
    spread = states / float(_TOP)
    spread *= high - low + 1
    numbers = spread.astype(np.int64)
    numbers += low
    np.minimum(numbers, high, out=numbers)  # the top state alone would give high + 1
    return numbers


class Stream:
    """An even seed starts where the odd seed below it does."""

    def __init__(self, seed: int) -> None:
        self.seed = seed
        self._state = (seed if seed % 2 else seed - 1) & _TOP

    def states(self, count: int) -> Array:
        """The next `count` states."""
        return self._advance(self._ahead(count))

    def uniform(self, low: int | Array, high: int | Array, count: int) -> Array:
        return scale(self.states(count), low, high)

    def arcs(self, k: int, count: int, *, rounds: int = 1, lead: int = 0) -> Array:
        """A row of states for each round: `lead` single draws, then `count` random arcs.

        An arc is three states: two that scale to different numbers in 1..k, and one for its
        weight. Each second state that SPLIB would draw again is left out.
        """
        width = lead + 3 * count
        wanted = rounds * width
        spare = 16 + rounds * count // k
        while True:
            spare *= 2
            states = self._ahead(wanted + spare)
            picks = scale(states, 1, k)
            redrawn: list[int] = []
            for tie in np.flatnonzero(picks[1:] == picks[:-1]).tolist():
                # A longer run of equal picks keeps its place, as each one shifts the rest.
                place = tie - len(redrawn)
                column = place % width - lead if place < wanted else -1
                if column >= 0 and column % 3 == 0:
                    redrawn.append(tie + 1)
            if len(redrawn) < spare:
                used = self._advance(states[: wanted + len(redrawn)])
                return np.delete(used, redrawn).reshape(rounds, width)

    def _ahead(self, count: int) -> Array:
        states = np.full(count, _MULTIPLIER, np.uint32)
        states[:1] = self._state * _MULTIPLIER & _TOP
        np.multiply.accumulate(states, dtype=np.uint32, out=states)  # wraps at a multiple of 2^31
        states &= _TOP
        return states

    def _advance(self, states: Array) -> Array:
        if len(states):
            self._state = int(states[-1])
        return states
