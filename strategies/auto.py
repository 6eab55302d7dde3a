"""The default: the quickest strategy here that has no exponential case on this graph.

Without negative arcs that is `delta`, and no components are needed. With them it is `tlg`: nothing
for a component of one node, `greedy` where no arc inside is negative, and `ascending`, which
is `tarjan` after a few cheap passes, elsewhere.
"""

from typing import Any

import numpy as np

from splab.core.components import CYCLIC, NEGATIVE, components
from splab.core.contracts import Strategy
from splab.core.graph import Graph
from splab.core.registry import strategies
from splab.core.types import Array, Engine

from .tlg import Tlg

_SMALL_COMPONENT = 64


class Auto(Tlg):
    name = "auto"
    complexity = "Dijkstra's where no negative arc lies on a cycle, else O(nm) in that component"
    inner = "ascending"

    @classmethod
    def plan(cls, graph: Graph, engine: Engine) -> tuple[type[Strategy], Any]:
        if graph.min_weight >= 0:
            plain = strategies.get("greedy" if graph.weights.dtype.kind == "O" else "delta")
            return plain, plain.default_queue
        kind = components(graph, engine).kind
        is_small = _largest(kind, CYCLIC) <= _SMALL_COMPONENT
        if NEGATIVE not in kind:
            return Tlg, "binary" if is_small else "dial"
        # A ring suits `tarjan` best, but is quadratic for `greedy` in a large component.
        return Tlg.using(inner=cls.inner), "ring" if is_small else "dial"


def _largest(kind: Array, wanted: int) -> int:
    """The size of the largest component of a kind."""
    if wanted not in kind:
        return 0
    starts = np.flatnonzero(kind)
    return int(np.diff(starts, append=len(kind))[kind[starts] == wanted].max())
