"""A double-ended line of nodes, kept in any queue by giving each node a ticket as its key.

Tickets are distinct, so a strategy built on lines scans in the same order on every queue.
"""

import numpy as np

from splab.core.setup import Setup
from splab.core.types import NONE

from ._lookahead import Lookahead


class Line:
    def __init__(self, setup: Setup) -> None:
        self.queue = setup.new_queue(np.int64)
        self.lookahead = Lookahead(setup)
        self.front = self.back = 0

    def append(self, node: int) -> None:
        self.back += 1
        self.queue.push(node, self.back)

    def prepend(self, node: int) -> None:
        self.front -= 1
        self.queue.push(node, self.front)

    def pop(self) -> int:
        """The node at the front, or NONE."""
        if self.queue.size == 0:
            return NONE
        node = self.queue.pop()
        self.lookahead.far(self.queue)
        return node
