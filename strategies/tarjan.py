"""`fifo` with subtree disassembly: when a node improves, so will all below it in the tree.

They leave the tree, and are not scanned until they have improved. If the node's new predecessor is
among them, a negative cycle has closed, so cycles are found at once. O(nm), and each removal is
paid for by the improvement that made the entry. Tarjan, "Shortest paths" (1981), as described in
Cherkassky and Goldberg, "Negative-cycle detection algorithms" (1999).
"""

import numpy as np

from splab.core.primitives import columns
from splab.core.setup import Setup
from splab.core.types import NONE, Cells, Number

from .bfp import Bfp

_OUTSIDE = 0


class Tarjan(Bfp):
    """The tree is a circular list in preorder, with depths, under an extra root of depth 1."""

    name = "tarjan"

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.after: Cells
        self.before: Cells
        self.depth: Cells
        self.after, self.before, self.depth = columns(setup.n + 1, *[np.uint32] * 3)
        self.root = self.after[-1] = self.before[-1] = setup.n
        self.depth[:], self.depth[-1] = _OUTSIDE, 1

    def label(self, node: int, potential: Number, was_labeled: bool) -> None:
        parent = self.labels.pred[node]
        if self.depth[node] != _OUTSIDE and self._disassemble(node, parent):
            self.labels.suspects_cycle = True
        if parent == NONE or self.depth[parent] == _OUTSIDE:
            parent = self.root
        following = self.after[parent]
        self.after[node], self.before[node] = following, parent
        self.after[parent] = self.before[following] = node
        self.depth[node] = self.depth[parent] + 1
        if not was_labeled:
            self.line.append(node)

    def will_improve(self, node: int) -> bool:
        return bool(self.depth[node] == _OUTSIDE)

    def _disassemble(self, node: int, parent: int) -> bool:
        """Take the node and all below it out of the tree, and say whether `parent` was there."""
        level, self.depth[node] = self.depth[node], _OUTSIDE
        found, below = node == parent, self.after[node]
        while self.depth[below] > level:
            found |= below == parent
            self.depth[below], below = _OUTSIDE, self.after[below]
        above = self.before[node]
        self.after[above], self.before[below] = below, above
        return bool(found)
