"""A model of a queue, to hold real ones to. It shares no code with any of them, and compiles."""

import numpy as np

from splab.core.contracts import QueueSpec
from splab.core.types import NONE, Cells, Ints, Number


class Tournament:
    """Node v is the leaf `capacity + v` of `winner`, and cell i has the winner of 2i and 2i + 1.

    The least key wins, and then the oldest.
    """

    def __init__(self, spec: QueueSpec) -> None:
        self.key_of: Cells = np.zeros(spec.capacity, spec.dtype)
        self.arrival: Ints = np.zeros(spec.capacity, np.int64)
        self.winner: Ints = np.full(2 * spec.capacity, NONE, np.int32)
        self.capacity, self.size, self.clock = spec.capacity, 0, 0

    def holds(self, node: int) -> bool:
        return 0 <= node < self.capacity and self.winner[self.capacity + node] != NONE

    def first(self) -> int:
        return self.winner[1]

    def is_least(self, node: int) -> bool:
        return self.holds(node) and bool(self.key_of[node] == self.key_of[self.first()])

    def enter(self, node: int, key: Number) -> None:
        """A push or a decrease."""
        is_new = not self.holds(node)
        if is_new or key < self.key_of[node]:
            self.size += is_new
            self.clock += 1
            self.key_of[node], self.arrival[node] = key, self.clock
            self._replay(node, node)

    def remove(self, node: int) -> None:
        self.size -= 1
        self._replay(node, NONE)

    def _replay(self, node: int, leaf: int) -> None:
        winner, key_of, arrival = self.winner, self.key_of, self.arrival
        cell, best = self.capacity + node, leaf
        while winner[cell] != best or best == node:
            winner[cell] = best
            if cell == 1:
                return
            rival = winner[cell ^ 1]
            if best == NONE or (
                rival != NONE
                and key_of[rival] <= key_of[best]
                and (key_of[rival] < key_of[best] or arrival[rival] < arrival[best])
            ):
                best = rival
            cell //= 2
