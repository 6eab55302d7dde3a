"""The default: the quickest strategy here that has no exponential case on this graph.

Without negative arcs that is `delta`, and no components are needed. With them it is `tlg`: nothing
for a component of one node, `greedy` where no arc inside is negative, and `tarjan` elsewhere.
"""

from typing import Any

import numpy as np

from splab.core.components import CYCLIC, NEGATIVE, components
from splab.core.contracts import Strategy
from splab.core.graph import Graph
from splab.core.registry import strategies
from splab.core.types import Engine

from .tlg import Tlg

_FITS_A_RING = 64


class Auto(Tlg):
    name = "auto"
    complexity = "Dijkstra's where no negative arc lies on a cycle, else O(nm) in that component"
    inner = "tarjan"

    @classmethod
    def plan(cls, graph: Graph, engine: Engine) -> tuple[type[Strategy], Any]:
        if graph.min_weight >= 0:
            plain = strategies.get("greedy" if graph.weights.dtype.kind == "O" else "delta")
            return plain, plain.default_queue
        kind = components(graph, engine).kind
        if NEGATIVE not in kind:
            return Tlg, "dial"
        # A ring suits `tarjan` best, but is quadratic for `greedy` in a large component.
        starts = np.flatnonzero(kind)
        sizes = np.diff(starts, append=graph.n)[kind[starts] == CYCLIC]
        return Tlg.using(inner=cls.inner), "ring" if sizes.max(
            initial=0
        ) <= _FITS_A_RING else "dial"
