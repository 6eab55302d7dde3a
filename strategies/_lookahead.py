"""Fetch the memory that coming scans will need while this one runs. It never changes the order.

A scan waits on three loads in a chain: the node's first slot, its arcs, and their heads'
potentials. Starting each a few pops early overlaps those waits, which on a graph larger than the
cache is most of the time of a run.
"""

from splab.core.contracts import Queue
from splab.core.primitives import is_compiled, prefetch
from splab.core.setup import Setup


class Lookahead:
    def __init__(self, setup: Setup) -> None:
        self.graph, self.labels = setup.graph, setup.labels

    def near(self, queue: Queue) -> None:
        """For a queue in order of potential, which knows only its next node or two."""
        if is_compiled():
            node = queue.upcoming(1)
            prefetch(self.graph.heads, self.graph.first_arc[node])
            prefetch(self.graph.heads, self.graph.first_arc[node + 1] - 1)
            prefetch(self.labels.dist, node)
            prefetch(self.graph.first_arc, queue.upcoming(2))

    def far(self, queue: Queue) -> None:
        """For a queue of tickets or of full buckets, whose order is fixed well ahead."""
        if is_compiled() and queue.size > 4:
            first_arc, heads, dist = self.graph.first_arc, self.graph.heads, self.labels.dist
            node = queue.upcoming(16)
            prefetch(first_arc, node)
            prefetch(dist, node)
            node = queue.upcoming(10)
            prefetch(heads, first_arc[node])
            prefetch(heads, first_arc[node + 1] - 1)
            node = queue.upcoming(4)
            first, last = first_arc[node], first_arc[node + 1] - 1
            if first <= last:
                for i in range(5):  # a fixed count, since a varying one is mispredicted
                    prefetch(dist, heads[min(first + i, last)])
