"""The outcome of a run, under the user's own labels."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np

from splab.core.errors import NoPathError, NotSettledError
from splab.core.graph import Arc, Graph
from splab.core.graph.graph import PICKLE_VERSION, check_version
from splab.core.graph.weights import EXACT_IN_A_FLOAT
from splab.core.types import NONE, Array, Number
from splab.solver.answer import ENDLESS, EXACT, FARTHER, UNKNOWN, Answer, LocalAnswer, Stats
from splab.solver.exact import exact_arithmetic
from splab.solver.heuristic import Heuristic
from splab.solver.tree import lightest_slots

_ALL = slice(None)


class _ByLabel(Mapping[Any, Any]):
    """Over all nodes; after an early stop, over the settled ones."""

    def __init__(self, result: "Result", value_at: Callable[[int], Any]) -> None:
        self._result, self._nodes, self._value_at = result, result.graph.nodes, value_at

    def __getitem__(self, label: Hashable) -> Any:
        return self._value_at(self._nodes.position(label))

    def __contains__(self, label: object) -> bool:
        return label in self._nodes and self._result._is_settled(self._nodes.position(label))

    def get(self, label: Hashable, default: Any = None) -> Any:
        try:
            return self[label]
        except (KeyError, NotSettledError):
            return default

    def __iter__(self) -> Iterator[Any]:
        settled = self._result._settled
        return iter(self._nodes if settled is None else self._nodes.at(settled))

    def __len__(self) -> int:
        settled = self._result._settled
        return len(self._nodes if settled is None else settled)

    def __repr__(self) -> str:
        shown = [f"{label!r}: {self[label]!r}" for label, _ in zip(self, range(20), strict=False)]
        return "{" + ", ".join([*shown, "..."] if len(self) > 20 else shown) + "}"


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    graph: Graph
    strategy: str
    queue: str
    engine: str
    stats: Stats
    _answer: Answer | LocalAnswer
    _cutoff: Number
    _longest: bool
    _heuristic: Heuristic | None = None

    @property
    def dist(self) -> Mapping[Any, Number]:
        """`math.inf` if unreachable or beyond the cutoff, `-math.inf` behind a negative cycle.

        For longest paths, the signs of the two are the other way round.
        """
        return _ByLabel(self, self._distance)

    @property
    def pred(self) -> Mapping[Any, Any]:
        """None for the start of a path, and for a node without a finite distance."""
        return _ByLabel(self, self._predecessor)

    @property
    def origin(self) -> Mapping[Any, Any]:
        """The source that each node's path starts from; None without a finite distance."""
        return _ByLabel(self, self._origin)

    @cached_property
    def reached(self) -> Mapping[Any, Number]:
        """The distances of only the nodes that have a finite one."""
        nodes, dist = self._answer.reached()
        if self._longest:
            dist = list(map(self._signed, dist))
        found = dict(zip(self.graph.nodes.at(nodes), dist, strict=True))
        if self._cutoff is not None and max(dist, default=self._cutoff) > self._cutoff:
            found = {node: distance for node, distance in found.items() if distance <= self._cutoff}
        return MappingProxyType(found)

    def path(self, node: Hashable) -> list[Any]:
        """The nodes of a shortest path, from its source to `node`."""
        return self.graph.nodes.at(self._path(node))

    def path_arcs(self, node: Hashable) -> list[Arc]:
        """The arcs of that path. Their keys tell parallel arcs apart."""
        path = np.array(self._path(node))
        slots = lightest_slots(self._answer.graph, path[:-1], path[1:])
        return [self.graph.arc(slot) for slot in slots.tolist()]

    def all_paths(self, node: Hashable) -> Iterator[list[Any]]:
        """Each shortest path to `node` that repeats no node. Parallel arcs make one path."""
        from splab.solver.paths import all_paths, with_all_ties

        answer, end = self._answer, self._path(node)[-1]
        if answer.bound is not None or self._heuristic:
            answer = with_all_ties(answer, end, self.engine)
        return (self.graph.nodes.at(path) for path in all_paths(answer, end))

    def verify(self) -> None:
        """Check the optimality conditions, and raise `VerificationError` if they fail."""
        from splab.solver.optimality import verify

        with exact_arithmetic(self._answer.graph):
            verify(self._whole, self._heuristic)

    def to_numpy(self) -> Array:
        """A new array of the distances, in the order of `graph.nodes`.

        Integers stay int64 if all are finite. Beside an infinity they become float64, or Python
        objects if a float would round one of them.
        """
        return self.distances_at(None)

    def distances_at(self, positions: Array | None) -> Array:
        """Those entries of `to_numpy`, which alone must be settled. None stands for all."""
        if self._settled is not None:
            wanted = np.arange(self.graph.n) if positions is None else positions
            if len(unsettled := wanted[~np.isin(wanted, self._settled)]):
                self._shortest(int(unsettled[0]))  # raises
        return self._distances(_ALL if positions is None else positions)

    def blocks(self, size: int = 2**16) -> Iterator[tuple[Array, Array, Array]]:
        """The settled nodes, so many at a time: positions, distances and predecessors' positions.

        A predecessor of -1 is none. Integers beside an infinity come as Python objects.
        """
        for start in range(0, len(self.dist), size):
            if self._settled is None:
                nodes = np.arange(start, min(start + size, self.graph.n))
            else:
                nodes = self._settled[start : start + size]
            yield nodes, self._distances(nodes, object), self._predecessors(nodes)

    def rows(self) -> Iterator[tuple[Any, Number, Any]]:
        """Each settled node with its distance and predecessor; quicker than the two mappings."""
        labels = self.graph.nodes
        for nodes, distances, pred in self.blocks():
            before = labels.at(pred.clip(0))
            for place in np.flatnonzero(pred == NONE).tolist():
                before[place] = None
            yield from zip(labels.at(nodes), distances.tolist(), before, strict=True)

    def to_pandas(self) -> Any:
        """A DataFrame of `distance` and `predecessor`, indexed by the settled nodes."""
        import pandas as pd

        labels = self.graph.nodes.to_numpy()
        nodes = _ALL if self._settled is None else self._settled
        pred = self._predecessors(nodes)
        before = labels[pred].astype(object)
        before[pred == NONE] = None
        index = pd.Index(labels[nodes], name="node", tupleize_cols=False)
        predecessors = pd.Series(before, index, object)
        return pd.DataFrame(
            {"distance": self._distances(nodes), "predecessor": predecessors}, index
        )

    def tree(self) -> Graph:
        """The arc by which each node with a distance is reached, as a graph on all the nodes."""
        pred = self._predecessors(_ALL)
        heads = np.flatnonzero(pred != NONE)
        weights = self.graph.weights[lightest_slots(self._answer.graph, pred[heads], heads)]
        return Graph.from_arrays(pred[heads], heads, weights, nodes=self.graph.nodes)

    def to_networkx(self) -> Any:
        """The tree as a DiGraph, with a `distance` on each settled node."""
        tree = self.tree().to_networkx()
        for label, distance in self.dist.items():
            tree.nodes[label]["distance"] = distance
        return tree

    def to_scipy(self) -> Any:
        """The tree as a sparse array, by position."""
        return self.tree().to_scipy()

    def __repr__(self) -> str:
        what = f"{self.strategy} + {self.queue}, {self.engine}"
        return f"<Result of {what}: {self.graph.n} nodes, {self.stats.scans} scans>"

    def __getstate__(self) -> dict[str, Any]:
        fields = {name: getattr(self, name) for name in self.__dataclass_fields__}
        return fields | {"version": PICKLE_VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_version("result", state.pop("version", 1))
        vars(self).update(state)

    # One node at a time, at a cost that does not depend on the size of the graph.

    def _is_settled(self, node: int) -> bool:
        answer = self._answer
        state = answer.at(node)[0]
        if state == FARTHER:
            return answer.bound_is_cutoff or node in answer.targets
        return state != UNKNOWN

    def _shortest(self, node: int) -> Number:
        state, distance, _ = self._answer.at(node)
        if state == EXACT and distance != self._answer.unreached:
            return distance if self._cutoff is None or distance <= self._cutoff else math.inf
        if not self._is_settled(node):
            raise NotSettledError(
                f"the run stopped at its targets before it settled {self.graph.nodes[node]!r}; "
                "add that node to the targets, or give none"
            )
        return -math.inf if state == ENDLESS else math.inf

    def _signed(self, distances: Any) -> Any:
        if not self._longest:
            return distances
        with exact_arithmetic(self._answer.graph):
            return 0 - distances

    def _distance(self, node: int) -> Number:
        return self._signed(self._shortest(node))

    def _predecessor(self, node: int) -> Any:
        pred = NONE if self._shortest(node) in (math.inf, -math.inf) else self._answer.at(node)[2]
        return None if pred == NONE else self.graph.nodes[pred]

    def _origin(self, node: int) -> Any:
        if self._shortest(node) in (math.inf, -math.inf):
            return None
        known, walked = self._origins, [node]
        while node not in known and (pred := self._answer.at(node)[2]) != NONE:
            walked.append(node := pred)
        known.update(dict.fromkeys(walked, known.get(node, node)))
        return self.graph.nodes[known[node]]

    @cached_property
    def _origins(self) -> dict[int, int]:
        return {}

    def _path(self, label: Hashable) -> list[int]:
        node = self.graph.nodes.position(label)
        distance = self._shortest(node)
        if distance == -math.inf:
            kind, sign = ("longest", "positive") if self._longest else ("shortest", "negative")
            raise NoPathError(f"no path to {label!r} is {kind}: it lies behind a {sign} cycle")
        if distance == math.inf:
            within = "" if self._cutoff is None else " within the cutoff"
            raise NoPathError(f"no path leads to {label!r}{within}")
        return self._answer.path(node)[::-1]

    # Many nodes at a time.

    @cached_property
    def _whole(self) -> Answer:
        return self._answer.whole()

    @cached_property
    def _settled(self) -> Array | None:
        """The positions in order; None if that is all of them."""
        answer = self._answer
        if isinstance(answer, LocalAnswer):
            if answer.others == EXACT or answer.bound_is_cutoff:
                return None
            return np.array(sorted({*answer.dist, *answer.targets}), np.int64)
        if answer.state is None:
            return None
        settled = (answer.state != UNKNOWN) & ((answer.state != FARTHER) | answer.bound_is_cutoff)
        settled[list(answer.targets)] = True
        return None if settled.all() else np.flatnonzero(settled)

    def _finite(self, nodes: Array | slice) -> Array:
        answer = self._whole
        finite: Array = answer.dist[nodes] != answer.unreached
        if answer.state is not None:
            finite &= answer.state[nodes] == EXACT
        if self._cutoff is not None:
            finite &= answer.dist[nodes] <= self._cutoff
        return finite

    def _predecessors(self, nodes: Array | slice) -> Array:
        return np.where(self._finite(nodes), self._whole.pred[nodes], NONE)

    def _distances(self, nodes: Array | slice, beside_infinity: Any = np.float64) -> Array:
        answer, finite = self._whole, self._finite(nodes)
        dist = answer.dist[nodes].copy()
        if not finite.all():
            dist[~finite] = 0
            if dist.dtype.kind == "i":
                fits = np.abs(dist).max() <= EXACT_IN_A_FLOAT
                dist = dist.astype(beside_infinity if fits else object)
            dist[~finite] = math.inf
            if answer.state is not None:
                dist[answer.state[nodes] == ENDLESS] = -math.inf
        signed: Array = self._signed(dist)
        return signed
