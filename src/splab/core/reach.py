"""Which nodes a node reaches, and which of them reach it back.

Unlike a depth-first search, these loops know their next nodes well ahead, so their cache misses
overlap. They avoid branches that depend on the graph, which no processor predicts.
"""

import numpy as np

from splab.core.graph import Graph
from splab.core.primitives import is_compiled, prefetch
from splab.core.slices import to_the_end
from splab.core.types import Array, Cells, Engine

_MOST_SWEEPS = 4
_SEEN, _LEADS_BACK = 1, 2


def steps_a_node(graph: Graph) -> int:
    """For the length of a slice. A step is about two arcs."""
    return 1 + graph.m // (2 * graph.n)


class Reach:
    """The nodes that `spread` has reached so far."""

    def __init__(self, n: int) -> None:
        self.seen: Cells = np.zeros(n, np.bool_)
        self.line: Cells = np.empty(n + 1, np.uint32)
        self.done = self.found = 0


def spread(graph: Graph, reach: Reach, node: int) -> int:
    """Breadth-first search from `node` through nodes not yet seen. Returns how many it found."""
    spread_partly(graph, reach, node, graph.n)
    return reach.found


def spread_partly(graph: Graph, reach: Reach, node: int, steps: int) -> bool:
    """Start at `node`, or go on with the search under way. Says whether there is more to do."""
    first_arc, heads, seen, line = graph.first_arc, graph.heads, reach.seen, reach.line
    done, found = reach.done, reach.found
    if done == found:
        done, found = 0, 1 - seen[node]
        seen[node], line[0] = True, node
    stop = done + steps
    while done < min(found, stop):
        if is_compiled() and done + 16 < found:
            prefetch(first_arc, line[done + 16])
            prefetch(heads, first_arc[line[done + 8]])
        u = line[done]
        done += 1
        for arc in range(first_arc[u], first_arc[u + 1]):
            v = heads[arc]
            line[found] = v
            found += 1 - seen[v]
            seen[v] = True
    reach.done, reach.found = done, found
    return done < found


def reached_from(graph: Graph, engine: Engine, nodes: list[int]) -> Array:
    reach = Reach(graph.n)
    spread_from = engine.bind(spread_partly, graph, reach)
    for node in nodes:
        to_the_end(spread_from, node, steps_an_item=steps_a_node(graph))
    return np.asarray(reach.seen, np.bool_)


class _Sweeps:
    def __init__(self, arrived: Array, undecided: Array) -> None:
        self.arrived: Cells = arrived
        self.undecided: Cells = undecided
        self.count, self.done, self.left = len(undecided), 0, 0


def sweep_back(graph: Graph, sweeps: _Sweeps, steps: int) -> bool:
    """Mark each undecided node that has an arc to a marked one. Says whether the sweep goes on."""
    first_arc, heads = graph.first_arc, graph.heads
    arrived, undecided = sweeps.arrived, sweeps.undecided
    left, stop = sweeps.left, min(sweeps.count, sweeps.done + steps)
    for i in range(sweeps.done, stop):
        u, arrives = undecided[i], False
        arc, last = first_arc[u], first_arc[u + 1] - 1
        while arc <= last:
            for step in range(6):  # covers most nodes in one turn, whatever their degree
                arrives |= arrived[heads[min(arc + step, last)]]
            arc += 6
        arrived[u], undecided[left] = arrives, u
        left += 1 - arrives
    if stop < sweeps.count:
        sweeps.done, sweeps.left = stop, left
        return True
    for i in range(left // 2):  # the next sweep goes the other way
        undecided[i], undecided[left - 1 - i] = undecided[left - 1 - i], undecided[i]
    sweeps.count, sweeps.done, sweeps.left = left, 0, 0
    return False


def reaching(graph: Graph, engine: Engine, goals: Array, among: Array) -> Array | None:
    """Those `among` some nodes that reach one of the `goals`; None if a few sweeps cannot tell.

    Sweeps need no reversed graph. They settle a graph whose paths are short, or run with the ids.
    """
    sweeps = _Sweeps(goals.copy(), np.flatnonzero(among & ~goals).astype(np.uint32))
    sweep, budget = engine.bind(sweep_back, graph, sweeps), _MOST_SWEEPS * sweeps.count
    while (budget := budget - sweeps.count) >= 0:
        before = sweeps.count
        to_the_end(sweep, steps_an_item=steps_a_node(graph))
        if sweeps.count in (0, before):
            return np.asarray(sweeps.arrived, np.bool_)
    return None


class _RoundTrip:
    def __init__(self, n: int) -> None:
        self.marks: Cells = np.zeros(n, np.uint8)
        self.line: Cells = np.empty(n + 1, np.uint32)
        self.line[0], self.marks[n - 1] = n - 1, _SEEN | _LEADS_BACK
        self.done, self.found = 0, 1
        self.in_doubt = n  # the nodes from here on are known to lead back


def round_trip(graph: Graph, trip: _RoundTrip, steps: int) -> bool:
    """Search breadth first from the last node, noting who has an arc to one that leads back.

    Says whether there is more to do.
    """
    first_arc, heads, marks, line = graph.first_arc, graph.heads, trip.marks, trip.line
    done, found, stop = trip.done, trip.found, trip.done + steps
    while done < min(found, stop):
        if is_compiled() and done + 16 < found:
            prefetch(first_arc, line[done + 16])
            prefetch(heads, first_arc[line[done + 8]])
        u, beyond = line[done], 0
        done += 1
        arc, last = first_arc[u], first_arc[u + 1] - 1
        while arc <= last:
            for step in range(4):  # covers most crossings in one turn
                v = heads[min(arc + step, last)]
                mark = marks[v]
                line[found], marks[v] = v, mark | _SEEN
                found += mark == 0
                beyond |= mark
            arc += 4
        marks[u] |= beyond
    trip.done, trip.found = done, found
    if done < graph.n:
        return done < found
    for u in range(trip.in_doubt - 1, max(trip.in_doubt - steps, 0) - 1, -1):  # a second chance
        if marks[u] == _SEEN:
            for arc in range(first_arc[u], first_arc[u + 1]):
                marks[u] |= marks[heads[arc]]
            if marks[u] == _SEEN:
                return False
        trip.in_doubt = u
    return trip.in_doubt > 0


def is_surely_strong(graph: Graph, engine: Engine) -> bool:
    """True only if every node reaches every other.

    It sees that where arcs run both ways, as on roads, or where the numbers follow a cycle.
    """
    if (graph.first_arc[1:] == graph.first_arc[:-1]).any():
        return False
    trip = _RoundTrip(graph.n)
    to_the_end(engine.bind(round_trip, graph, trip), steps_an_item=steps_a_node(graph))
    return trip.in_doubt == 0
