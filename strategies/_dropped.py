"""Labeled nodes that a strategy has passed over, because they are sure to improve again.

That is sure only in exact arithmetic and in a run that scans everything: a float sum can absorb the
gain. So the nodes are remembered, and any that never did improve is scanned in the end.
"""

import numpy as np

from splab.core.labels import DROPPED
from splab.core.setup import Setup
from splab.core.types import NONE, Ints


class Dropped:
    def __init__(self, setup: Setup) -> None:
        self.status = setup.labels.status
        self.stack: Ints = np.empty(setup.n, np.uint32)
        self.stacked: Ints = np.zeros(setup.n, np.bool_)
        self.size = 0

    def add(self, node: int) -> None:
        self.status[node] = DROPPED
        if not self.stacked[node]:
            self.stacked[node], self.stack[self.size] = True, node
            self.size += 1

    def forgotten(self) -> int:
        """A node that is still dropped, or NONE."""
        while self.size:
            self.size -= 1
            node = self.stack[self.size]
            self.stacked[node] = False
            if self.status[node] == DROPPED:
                return node
        return NONE
