"""`gor` whose search itself improves nodes, the paper's GOR1.

Only the nodes that improve after the search has entered them need their turn. O(nm), and two scans
a node at most on an acyclic graph. Cherkassky, Goldberg and Radzik, "Shortest paths algorithms:
theory and experimental evaluation" (1996).

SPLIB's infinity is 2^30 - 1, so its search turns back there, and the paper's counts for wide
weights depend on that. Ours turns back too. If true distances turn out to lie beyond, it drops the
horizon and takes up the nodes where it turned, each at the cost of two more scans.
"""

from splab.core.labels import LABELED
from splab.core.setup import Setup
from splab.core.types import NONE, Number

from ._dropped import Dropped
from .gor import DIRTY, ENTERED, Gor

_SPLIB_INFINITY = 2**30 - 1


class Gor1(Gor):
    name = "gor1"
    complexity = "O(nm); O(n + m) if acyclic"

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.has_horizon = setup.dtype.kind == "i"
        self.turned_back = Dropped(setup)

    def select(self) -> int:
        while True:
            node = Gor.select(self)
            if node != NONE or self.turned_back.size == 0:
                return node
            node = self.turned_back.forgotten()
            while node != NONE:
                self.has_horizon = False
                self.label(node, self.labels.dist[node], False)
                node = self.turned_back.forgotten()

    def takes_turn(self, node: int, state: int) -> bool:
        return state == DIRTY

    def enters(self, u: int, v: int, weight: Number) -> bool:
        labels = self.labels
        base = labels.dist[u]
        if base + weight >= labels.dist[v]:
            return False
        if self.has_horizon and base + weight >= _SPLIB_INFINITY:
            self.turned_back.add(u)
            return False
        if not labels.improve(u, v, base, weight):
            return False
        if not self.scope.contains(v):
            labels.status[v] = LABELED  # it waits for its own component
            return False
        if self.state[v] >= ENTERED:
            self.state[v] = DIRTY
            return False
        return True
