"""Give each graph its count, as `solve` does."""

import time
from typing import Any

import numpy as np

from splab.core.errors import CompileError, InputError, NegativeCycleError, RestrictionError
from splab.core.graph import Graph
from splab.lab.measuring import COUNTED
from splab.lab.worst.moves import Arcs
from splab.solver import solve
from splab.solver.result import Result

MOST_SCANS = 2**22
"""A graph that needs more ends the search, since every further try would take as long."""

_WORTH_COMPILING = 4.0  # seconds: interpreting a counted search for so long costs as much


def graph_of(n: int, arcs: Arcs) -> Graph:
    """Labeled from 1, as the families are and as a DIMACS file is."""
    tails, heads, weights = np.array(arcs, np.int64).T
    return Graph.from_arrays(tails, heads, weights, nodes=range(1, n + 1), source=1)


class Scorer:
    """The engine changes only the speed: each measure is the same on all that have it."""

    def __init__(self, strategy: Any, queue: Any, measure: str) -> None:
        self.strategy, self.queue, self.measure = strategy, queue, measure
        self.engine = {"comparisons": "python", "misses": "compiled"}.get(measure, "auto")
        self._compile_at = time.perf_counter() + _WORTH_COMPILING

    def cost(self, n: int, arcs: Arcs, seconds: float | None) -> int:
        """-1 for a graph that has a negative cycle, or that the parts refuse."""
        try:
            return self.count(self.solved(graph_of(n, arcs), seconds))
        except (NegativeCycleError, RestrictionError):
            return -1

    def count(self, result: Result) -> int:
        count: int | None = getattr(result.stats, self.measure)
        if count is None:
            why = result.stats.uncounted or "the queue hands its keys to NumPy"
            raise InputError(f'{self.measure} cannot be counted here: {why}; try measure="scans"')
        return count

    def solved(self, graph: Graph, seconds: float | None = None) -> Result:
        is_counted = self.measure in COUNTED
        options = {"strategy": self.strategy, "queue": self.queue, "count_steps": is_counted}
        options |= {"max_scans": MOST_SCANS, "max_seconds": seconds}
        # Left to itself, `solve` would interpret every counted run of a small graph.
        if is_counted and self.engine == "auto" and time.perf_counter() > self._compile_at:
            try:
                return solve(graph, engine="compiled", **options)
            except CompileError:
                self.engine = "python"
        return solve(graph, engine=self.engine, **options)
