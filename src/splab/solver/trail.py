"""The nodes that a local query has met, so that reading and clearing the labels costs no more."""

import numpy as np

from splab.core.labels import UNREACHED, Labels
from splab.core.types import NONE, Cells, Number


class Trail:
    """A run that meets more nodes than fit is no local one, and its labels are taken whole."""

    def __init__(self, capacity: int, labels: Labels) -> None:
        self.nodes: Cells = np.empty(capacity, np.int64)
        self.dist: Cells = np.empty(capacity, labels.dist.dtype)
        self.pred: Cells = np.empty(capacity, np.int64)
        self.length = 0
        self.collected = False

    def add(self, node: int) -> None:
        if self.length < len(self.nodes):
            self.nodes[self.length] = node
        self.length += 1

    def collect(self, labels: Labels, bound: Number) -> None:
        """Keep each node whose potential is within the bound, once, and clear the labels."""
        if not 0 < self.length <= len(self.nodes):
            return
        kept = 0
        for i in range(self.length):
            node = self.nodes[i]
            if labels.status[node] != UNREACHED and labels.dist[node] <= bound:
                self.nodes[kept], self.pred[kept] = node, labels.pred[node]
                self.dist[kept] = labels.true[node]
                kept += 1
            labels.dist[node], labels.pred[node] = labels.unreached, NONE
            labels.status[node] = UNREACHED
        self.length, self.collected = kept, True

    def found(self) -> tuple[dict[int, Number], dict[int, int]]:
        """The distance and the predecessor of each node that was collected."""
        kept = self.length
        nodes, dist, pred = self.nodes[:kept], self.dist[:kept], self.pred[:kept]
        if type(nodes) is not list:
            nodes, dist, pred = nodes.tolist(), dist.tolist(), pred.tolist()
        return dict(zip(nodes, dist, strict=True)), dict(zip(nodes, pred, strict=True))
