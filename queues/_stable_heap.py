"""A binary heap ordered by key and then by arrival, for the overflow of `dial`."""

import numpy as np

from splab.core.contracts import QueueSpec
from splab.core.primitives import columns
from splab.core.types import Cells, Ints, Number


class StableHeap:
    def __init__(self, spec: QueueSpec) -> None:
        self.keys: Cells
        self.arrivals: Cells
        self.keys, self.arrivals = columns(spec.capacity, spec.dtype, np.int64)
        self.nodes: Ints = np.empty(spec.capacity, np.uint32)
        self.slot_of: Ints = np.empty(spec.capacity, np.uint32)
        self.size = self.clock = 0

    def push(self, node: int, key: Number) -> None:
        self.size += 1
        self.clock += 1
        self._sift_up(self.size - 1, node, key, self.clock)

    def remove(self, node: int) -> None:
        keys, arrivals = self.keys, self.arrivals
        self.size = last = self.size - 1
        hole = self.slot_of[node]
        child = 2 * hole + 1
        while child < last:
            if keys[child + 1] == keys[child]:
                child += arrivals[child + 1] < arrivals[child]
            else:
                child += keys[child + 1] < keys[child]
            self._place(hole, self.nodes[child], keys[child], arrivals[child])
            hole, child = child, 2 * child + 1
        if hole != last:
            self._sift_up(hole, self.nodes[last], keys[last], arrivals[last])

    def _sift_up(self, hole: int, node: int, key: Number, arrival: int) -> None:
        while hole > 0:
            parent = (hole - 1) >> 1
            above = self.keys[parent]
            if above < key or (above == key and self.arrivals[parent] < arrival):
                break
            self._place(hole, self.nodes[parent], above, self.arrivals[parent])
            hole = parent
        self._place(hole, node, key, arrival)

    def _place(self, slot: int, node: int, key: Number, arrival: int) -> None:
        self.keys[slot], self.arrivals[slot] = key, arrival
        self.nodes[slot], self.slot_of[node] = node, slot
