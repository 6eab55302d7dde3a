"""Strongly connected components in topological order, without recursion, and reachability.

The search is Tarjan's, with Pearce's economy ("A space-efficient algorithm for finding strongly
connected components", 2016): one array holds first a node's low-link and then its component.
"""

from typing import NamedTuple

import numpy as np

from splab.core.graph import Graph
from splab.core.primitives import is_compiled, prefetch
from splab.core.types import NONE, Array, Cells, Engine

INSIDE, SINGLE, CYCLIC, NEGATIVE = range(4)
"""A component is one node without a loop, or has cycles, or has a negative arc inside as well."""

_ABOVE_ALL = 2**32 - 1
_STEPS_A_SLICE = 1 << 20


class Components(NamedTuple):
    order: Array
    """The nodes, component by component. No arc leads to an earlier component."""
    rank: Array
    """For each node, 1 + the place in `order` where its component starts."""
    kind: Array
    """For each place in `order`: the kind of the component that starts there, else INSIDE."""


def components(graph: Graph, engine: Engine) -> Components:
    """Of the whole graph, so that they are found once and serve every source."""
    if "components" not in graph.cache:
        search = _Search(graph)
        step = engine.bind(find_components, graph, search)
        while step():
            pass
        arrays = zip((search.order, search.rank, search.kind), "IIB", strict=True)
        found = Components(*(np.asarray(cells, code) for cells, code in arrays))
        for array in found:
            array.flags.writeable = False
        graph.cache["components"] = found
    cached: Components = graph.cache["components"]
    return cached


class _Search:
    """An open node's rank is at most the number of open nodes, and a closed node's is above it."""

    def __init__(self, graph: Graph) -> None:
        self.rank: Cells = np.zeros(graph.n, np.uint32)
        self.kind: Cells = np.zeros(graph.n, np.uint8)
        self.order: Cells = np.empty(graph.n, np.uint32)  # its front is the stack of pending nodes
        self.frames: Cells = np.empty(4 * graph.n, np.uint32)
        self.root = self.unplaced = graph.n
        self.depth = self.pending = self.opened = 0
        self.node, self.arc, self.end, self.low = NONE, 0, 0, 0
        self.has_cycles = False

    def close(self, node: int, low: int) -> None:
        """Place the component whose first visited node is `node` before all placed so far."""
        rank, order, index = self.rank, self.order, self.rank[node]
        size = 1 + self.opened - index
        start = self.unplaced - size
        for place in range(self.unplaced - 1, start, -1):
            self.pending -= 1
            member = order[self.pending]
            order[place], rank[member] = member, start + 1
        order[start], rank[node] = node, start + 1
        self.kind[start] = CYCLIC if low == index else SINGLE
        self.has_cycles |= low == index
        self.unplaced, self.opened = start, index - 1


def find_components(graph: Graph, search: _Search) -> bool:
    """Go on for a while, and say whether there is more to do.

    Roots are tried from the last node down, which leaves independent nodes in their own order.
    """
    first_arc, heads, rank, frames = graph.first_arc, graph.heads, search.rank, search.frames
    u, arc, end, low, top = search.node, search.arc, search.end, search.low, search.depth
    for _ in range(_STEPS_A_SLICE):
        v = NONE
        while arc < end:
            seen = rank[heads[arc]]
            arc += 1
            if seen == 0:
                v = heads[arc - 1]
                break
            low = min(low, seen)
        if v != NONE:
            frames[top], frames[top + 1], frames[top + 2], frames[top + 3] = u, arc, end, low
            top += 4
        else:
            if u != NONE:
                if low >= rank[u]:
                    search.close(u, low)
                else:
                    rank[u], search.order[search.pending] = low, u
                    search.pending += 1
            if top:
                top -= 4
                low = min(low, frames[top + 3])
                u, arc, end = frames[top], frames[top + 1], frames[top + 2]
                continue
            if search.unplaced == 0:
                if search.has_cycles and graph.min_weight < 0:
                    _mark_negative(graph, search)
                return False
            v = search.root - 1
            while rank[v]:
                v -= 1
            search.root = v
        search.opened += 1
        u, arc, end, low, rank[v] = v, first_arc[v], first_arc[v + 1], _ABOVE_ALL, search.opened
        if is_compiled() and top:
            for ahead in range(arc, min(end, arc + 4)):  # overlaps the misses of the next descent
                prefetch(heads, first_arc[heads[ahead]])
    search.node, search.arc, search.end, search.low, search.depth = u, arc, end, low, top
    return True


def _mark_negative(graph: Graph, search: _Search) -> None:
    for u in range(graph.n):
        rank = search.rank[u]
        if search.kind[rank - 1] == CYCLIC:
            found = False
            for arc in range(graph.first_arc[u], graph.first_arc[u + 1]):
                found |= (graph.weights[arc] < 0) & (search.rank[graph.heads[arc]] == rank)
            if found:
                search.kind[rank - 1] = NEGATIVE


class Reach:
    """The nodes that `spread` has reached so far."""

    def __init__(self, n: int) -> None:
        self.seen: Cells = np.zeros(n, np.bool_)
        self.line: Cells = np.empty(n, np.uint32)


def spread(graph: Graph, reach: Reach, node: int) -> int:
    """Breadth-first search from `node` through nodes not yet seen. Returns how many it found."""
    seen, line = reach.seen, reach.line
    if seen[node]:
        return 0
    seen[node], line[0] = True, node
    done, found = 0, 1
    while done < found:
        u = line[done]
        done += 1
        for arc in range(graph.first_arc[u], graph.first_arc[u + 1]):
            v = graph.heads[arc]
            if not seen[v]:
                seen[v], line[found] = True, v
                found += 1
    return found
