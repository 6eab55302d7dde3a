"""Dijkstra in rounds: least potential first, but no node is scanned twice in one round.

A node that improves after its scan waits for the next round. Without negative arcs there is one
round, as in `greedy`. With them there are at most n, so `greedy`'s exponential case is gone.

splab check examples/new_strategy.py
splab compare exponential --k 12 --plugin examples/new_strategy.py --strategies greedy,rounds
"""

import numpy as np

import splab


class Rounds(splab.Strategy):
    default_queue = "binary"
    compilable = True

    def __init__(self, setup):
        self.now = setup.new_queue()
        self.later = setup.new_queue()
        self.dist = setup.labels.dist
        self.scanned_in = np.zeros(setup.n, np.int64)
        self.round = 1

    def label(self, node, potential, was_labeled):
        queue = self.later if self.scanned_in[node] == self.round else self.now
        if was_labeled:
            queue.decrease(node, potential)
        else:
            queue.push(node, potential)

    def select(self):
        if self.now.size == 0:
            self.round += 1
            while self.later.size:
                node = self.later.pop()
                self.now.push(node, self.dist[node])
        if self.now.size == 0:
            return -1
        node = self.now.pop()
        self.scanned_in[node] = self.round
        return node


if __name__ == "__main__":
    graph = splab.generate("exponential", k=12)
    for strategy in "greedy", Rounds:
        result = splab.solve(graph, strategy=strategy)
        result.verify()
        print(f"{result.strategy}: {result.stats.scans} scans")
