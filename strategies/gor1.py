"""`gor` whose search itself improves nodes, the paper's GOR1.

Only the nodes that improve after the search has entered them need their turn. O(nm), and two scans
a node at most on an acyclic graph. Cherkassky, Goldberg and Radzik, "Shortest paths algorithms:
theory and experimental evaluation" (1996).
"""

from splab.core.labels import LABELED
from splab.core.types import Number

from .gor import DIRTY, ENTERED, Gor


class Gor1(Gor):
    name = "gor1"
    complexity = "O(nm); O(n + m) if acyclic"

    def takes_turn(self, node: int, state: int) -> bool:
        return state == DIRTY

    def enters(self, u: int, v: int, weight: Number) -> bool:
        labels = self.labels
        base = labels.dist[u]
        if not (base + weight < labels.dist[v] and labels.improve(u, v, base, weight)):
            return False
        if not self.scope.contains(v):
            labels.status[v] = LABELED  # it waits for its own component
            return False
        if self.state[v] >= ENTERED:
            self.state[v] = DIRTY
            return False
        return True
