"""The dominator tree of what some sources reach, in O(m log n) and without recursion.

A node dominates another if every path from the sources to that one passes it. The method is
Semi-NCA (Georgiadis, Tarjan and Werneck, "Finding dominators in practice", 2006). Its climb up the
tree, which is quadratic at worst, takes long jumps here, and so logarithmic time.

Nodes go by their numbers in a depth-first search. Number 0 is a root with an arc to each source.
"""

import numpy as np

from splab.core.graph import Graph
from splab.core.primitives import columns, is_compiled, prefetch
from splab.core.slices import in_slices, to_the_end
from splab.core.types import Array, Cells, Engine, Ints

ROOT = 0


class Dominators:
    """Numbers run from 0 up to `count`, and a dominator's is below those that it dominates."""

    def __init__(self, graph: Graph, engine: Engine, sources: Array) -> None:
        search = _Search(graph, sources)
        step = engine.bind(number_nodes, graph, search)
        to_the_end(step, steps_an_item=1 + len(graph.heads) // graph.n)
        self.mode = step.engine
        """For other programs that are bound to this object."""
        self.count = count = search.count
        self.degree = 1 + search.arcs // count
        self.node_at: Cells = search.node_at
        # The arcs into v come from `tails[first_in[v]]` up to `tails[first_in[v + 1]]`.
        self.first_in: Cells = np.zeros(count + 1, np.uint32)
        self.tails: Cells = np.empty(search.arcs, np.uint32)
        self.idom: Cells  # the nearest dominator
        self.jump: Cells  # one further up
        self.depth: Cells
        self.idom, self.jump, self.depth = columns(count, np.uint32, np.uint32, np.uint32)
        self.idom[ROOT] = self.jump[ROOT] = self.depth[ROOT] = 0
        semi = _Semidominators(count)
        in_slices(engine.bind(count_arcs, search, self, mode=self.mode), 0, search.arcs)
        in_slices(engine.bind(sum_counts, self, mode=self.mode), 1, count + 1)
        in_slices(engine.bind(group_arcs, search, self, mode=self.mode), 0, search.arcs)
        objects = search, semi, self
        find = engine.bind(find_semidominators, *objects, mode=self.mode)
        in_slices(find, 1, count, backward=True, steps_an_item=self.degree)
        in_slices(engine.bind(find_dominators, *objects, mode=self.mode), 1, count)

    def highest_above(self, v: int, bound: int) -> int:
        """The dominator of v, or v itself, that has the least number above the bound."""
        while self.idom[v] > bound:
            v = self.jump[v] if self.jump[v] > bound else self.idom[v]
        return v

    def attach(self, v: int, idom: int) -> None:
        """Two jumps of one length in a row give way to one that spans both, as in skew binary."""
        jump, depth = self.jump, self.depth
        over = jump[idom]
        doubles = depth[idom] - depth[over] == depth[over] - depth[jump[over]]
        self.idom[v], jump[v], depth[v] = idom, jump[over] if doubles else idom, depth[idom] + 1


class _Search:
    """Numbers the nodes, and lists their arcs: the tail by its number, the head by its position.

    The stack holds arcs to follow. Only those are put there whose head has no number yet.
    """

    def __init__(self, graph: Graph, sources: Array) -> None:
        self.number_of: Ints = np.zeros(graph.n, np.uint32)
        self.node_at: Ints = np.zeros(graph.n + 1, np.uint32)
        self.parent: Ints = np.empty(graph.n + 1, np.uint32)
        self.arcs = self.top = len(sources)
        self.tails: Cells
        self.heads: Cells
        self.tails, self.heads = columns(len(graph.heads) + self.arcs, np.uint32, np.uint32)
        self.tails[: self.arcs], self.heads[: self.arcs] = ROOT, sources
        self.stack: Cells = np.empty(len(self.heads), np.uint32)
        self.stack[: self.top] = np.arange(self.top)
        self.count = 1


def number_nodes(graph: Graph, search: _Search, steps: int) -> bool:
    """Follow so many arcs, and say whether there are more."""
    first_arc, number_of, stack = graph.first_arc, search.number_of, search.stack
    for _ in range(steps):
        if search.top == 0:
            return False
        search.top -= 1
        arc = stack[search.top]
        node = search.heads[arc]
        if number_of[node] == 0:
            number_of[node] = u = search.count
            search.node_at[u], search.parent[u] = node, search.tails[arc]
            search.count += 1
            for slot in range(first_arc[node], first_arc[node + 1]):
                head = graph.heads[slot]
                search.tails[search.arcs], search.heads[search.arcs] = u, head
                stack[search.top] = search.arcs
                search.top += number_of[head] == 0
                search.arcs += 1
                if is_compiled():
                    prefetch(graph.heads, first_arc[head])
    return True


def count_arcs(search: _Search, tree: Dominators, start: int, stop: int) -> int:
    """From here on the heads go by their numbers too."""
    for arc in range(start, stop):
        search.heads[arc] = v = search.number_of[search.heads[arc]]
        tree.first_in[v] += 1
    return 0


def sum_counts(tree: Dominators, start: int, stop: int) -> int:
    for v in range(start, stop):
        tree.first_in[v] += tree.first_in[v - 1]
    return 0


def group_arcs(search: _Search, tree: Dominators, start: int, stop: int) -> int:
    """The tails come rising, and fill each head's slots from the end back to the start."""
    for arc in range(start, stop):
        v = search.heads[arc]
        tree.first_in[v] = slot = tree.first_in[v] - 1
        tree.tails[slot] = search.tails[arc]
    return 0


class _Semidominators:
    """That of v is the least node with a path to v whose inner nodes are all greater than v."""

    def __init__(self, count: int) -> None:
        self.of: Ints = np.empty(count, np.uint32)
        self.ancestor: Ints  # in the search's tree
        self.least: Ints  # of the semidominators from a node up to, but without, its `ancestor`
        self.ancestor, self.least = columns(count, np.uint32, np.uint32)


def find_semidominators(
    search: _Search, semi: _Semidominators, tree: Dominators, start: int, stop: int
) -> int:
    """From the last node down. Each walk up the search's tree halves its path."""
    ancestor, least, tails = semi.ancestor, semi.least, tree.tails
    for v in range(stop - 1, start - 1, -1):
        slot, found = tree.first_in[v], tails[tree.first_in[v + 1] - 1]
        if is_compiled() and v > 16:
            prefetch(ancestor, tails[tree.first_in[v - 16]])
            prefetch(ancestor, tails[tree.first_in[v - 16] + 1])
        while tails[slot] > v:  # the parent's arc, at the latest, ends this
            u = tails[slot]
            slot += 1
            while u > v:
                above = ancestor[u]
                if above > v:
                    least[u], ancestor[u] = min(least[u], least[above]), ancestor[above]
                found, u = min(found, least[u]), ancestor[u]
        semi.of[v], least[v], ancestor[v] = found, found, search.parent[v]
    return 0


def find_dominators(
    search: _Search, semi: _Semidominators, tree: Dominators, start: int, stop: int
) -> int:
    """It is the nearest of the parent and its dominators that is not past the semidominator."""
    for v in range(start, stop):
        idom = search.parent[v]
        if idom > semi.of[v]:
            idom = tree.idom[tree.highest_above(idom, semi.of[v])]
        tree.attach(v, idom)
    return 0
