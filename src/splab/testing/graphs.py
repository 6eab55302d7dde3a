"""Random graphs, and the trial that holds a run on one to a plain Bellman-Ford.

Every weight is exact in its type, so distances are compared with no tolerance. Interpreted, the
strategy is watched, since a misuse of a queue that Python survives may crash compiled code.
"""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple, Self

from splab.core.contracts import Queue, Strategy
from splab.core.errors import LimitError, NegativeCycleError, RestrictionError
from splab.core.graph import Graph
from splab.core.guard import KeyRefusedError
from splab.core.types import Number
from splab.lab.observing import observed
from splab.solver import solve
from splab.solver.result import Result
from splab.testing.referee import Referee
from splab.testing.shrinking import plainer
from splab.testing.trials import Breach, Journal

Arcs = tuple[tuple[int, int, Number], ...]

INTEGERS = (1, 1, 10**8)
FLOATS = (0.25, 2.0**-70, 2.0**60)
EXACT = (Fraction(1, 3), 2**70)
"""Units of weight. Sums of the largest integers pass 32 bits, though each weight fits."""

NO_NEGATIVE_CYCLE = ("positive", "ties", "acyclic", "shifted")
NEGATIVE_CYCLES = ("any",)
_SIZES = (2, 3, 4, 4, 5, 6, 7, 8, 10, 25)
_LARGE = 270  # one graph has nodes that a byte cannot hold
_TINY = 10  # up to this many nodes, even an exponential strategy ends within _TINY_SCANS
_TINY_SCANS = 20_000


class Problem(NamedTuple):
    n: int
    items: Arcs
    sources: tuple[int, ...]
    parts: int
    """Which of the trial's pairs of a strategy and a queue is to run."""
    options: dict[str, Any]
    cyclic: bool
    """Whether it may have a negative cycle. Cutting a case down must not bring one in."""

    def simpler(self) -> Iterator[Self]:
        if self.options:
            yield self._replace(options={})
        for source in self.sources if len(self.sources) > 1 else ():
            yield self._replace(sources=tuple(other for other in self.sources if other != source))
        for tail, head, _ in self.items:  # contract an arc
            if tail != head:
                yield self._renamed([tail if node == head else node for node in range(self.n)])
        if (compact := self._renamed(range(self.n))).n < self.n:
            yield compact
        for new in plainer(weight for _, _, weight in self.items):
            yield self._replace(items=tuple((u, v, new.get(w, w)) for u, v, w in self.items))

    def _renamed(self, name: Sequence[int]) -> Self:
        """With node v merged into `name[v]`, and the nodes that are still in use numbered anew."""
        target = [self.options["target"]] if "target" in self.options else []
        used = [*self.sources, *target, *(node for arc in self.items for node in arc[:2])]
        kept = sorted({name[node] for node in used})
        new = {node: kept.index(name[node]) for node in used}
        return self._replace(
            n=len(kept),
            items=tuple((new[u], new[v], w) for u, v, w in self.items),
            sources=tuple(dict.fromkeys(new[source] for source in self.sources)),
            options=self.options | ({"target": new[target[0]]} if target else {}),
        )


def problems(
    kinds: tuple[str, ...], units: Sequence[Number], pairs: int, seed: int, *, options: bool = False
) -> Iterator[Problem]:
    """`options` adds several sources, targets, cutoffs and the marking of cycles."""
    rng = random.Random(seed)
    shapes = [(n, kind) for n in _SIZES for kind in kinds * (12 // len(kinds))]
    for n, kind in [(1, kinds[0]), *shapes, (_LARGE, kinds[0])]:
        unit, sources, chosen = rng.choice(units), [rng.randrange(n)], {}
        if options:
            sources = rng.sample(range(n), rng.randint(1, min(n, 3)))
            choices: list[dict[str, Any]] = [{"on_negative_cycle": "mark"}] * 2
            choices += [{}, {"target": rng.randrange(n)}, {"cutoff": rng.randint(0, 15) * unit}]
            chosen = rng.choice(choices)
        arcs = tuple((u, v, weight * unit) for u, v, weight in _arcs(rng, n, kind))
        yield Problem(
            n, arcs, tuple(sources), rng.randrange(pairs), chosen, kind in NEGATIVE_CYCLES
        )


def _arcs(rng: random.Random, n: int, kind: str) -> Iterator[tuple[int, int, int]]:
    height = [rng.randint(0, 10) for _ in range(n)]
    for _ in range(rng.randint(n, 4 * n)):
        u, v = rng.randrange(n), rng.randrange(n)
        if kind == "shifted":  # negative arcs on cycles, but heights cancel round a cycle
            yield u, v, rng.randint(0, 6) + height[u] - height[v]
        elif kind == "acyclic":  # but for cycles among the nodes of one height
            u, v = (u, v) if height[u] <= height[v] else (v, u)
            yield u, v, rng.randint(0 if height[u] == height[v] else -20, 10)
        else:
            yield u, v, rng.randint(*{"positive": (0, 20), "ties": (0, 1), "any": (-6, 12)}[kind])


def distances(problem: Problem) -> list[Number]:
    """Bellman-Ford. What still improves after n rounds lies behind a negative cycle."""
    dist: list[Number] = [0 if node in problem.sources else math.inf for node in range(problem.n)]
    for rounds in range(2 * problem.n + 1):
        before = dist.copy()
        for u, v, weight in problem.items:
            if dist[u] + weight < dist[v]:
                dist[v] = dist[u] + weight if rounds < problem.n else -math.inf
        if dist == before:
            break
    return dist


Pair = tuple[type[Strategy], type[Queue]]


def try_problem(pairs: Sequence[Pair], engine: str, problem: Problem, journal: Journal) -> None:
    if not problem.cyclic and -math.inf in distances(problem):
        return
    strategy, queue = pairs[problem.parts]
    arguments = {"sources": list(problem.sources), **problem.options}
    names = {"strategy": strategy.full_name(), "queue": queue.full_name(), "engine": engine}
    call = ", ".join(f"{name}={value!r}" for name, value in (arguments | names).items())
    journal.write(f"graph = Graph.from_edges({list(problem.items)}, nodes=range({problem.n}))\n")
    journal.write(f"solve(graph, {call})")

    def interpreted() -> object:
        return _solve(problem, observed(strategy, Referee()), queue, "python")

    expected = interpreted()
    if strategy.reusable and queue.reusable and expected is not None and not problem.cyclic:
        _solve_again_and_again(problem, strategy, queue, engine, journal)
    if engine == "python" or expected is None:
        return
    found = _solve(problem, strategy, queue, engine)
    # A part that tosses coins may differ from itself, and then from its compiled self.
    if found != expected and all(interpreted() == expected for _ in range(20)):
        raise Breach(f"the two engines must agree, but\ninterpreted: {expected}\ncompiled: {found}")


def _solve_again_and_again(
    problem: Problem, strategy: type[Strategy], queue: type[Queue], engine: str, journal: Journal
) -> None:
    """Parts that are `reusable` serve every run on one graph, also after an early stop."""
    graph = Graph.from_edges(problem.items, nodes=range(problem.n))
    if graph.min_weight < 0:
        return
    journal.write(
        "\n# Then on the same graph, and so with the same parts, since they are reusable:"
    )
    for source in range(min(problem.n, 3)):
        for options in {"target": problem.n - 1}, {}:
            journal.write(f"\n# from {source}" + (f" to {problem.n - 1}" if options else ""))
            _solve(
                problem._replace(sources=(source,), options=options), strategy, queue, engine, graph
            )


def _solve(
    problem: Problem,
    strategy: type[Strategy],
    queue: type[Queue],
    engine: str,
    graph: Graph | None = None,
) -> object:
    """Check the answer. Returns what both engines must agree on, or None if there is no answer."""
    if graph is None:
        graph = Graph.from_edges(problem.items, nodes=range(problem.n))
    expected = distances(problem)
    limit = _TINY_SCANS if problem.n <= _TINY else 100 * problem.n
    options: dict[str, Any] = {"strategy": strategy, "queue": queue, **problem.options}
    try:
        result = solve(graph, sources=problem.sources, engine=engine, max_scans=limit, **options)
    except NegativeCycleError as error:
        if -math.inf not in expected:
            raise Breach(f"it reports the cycle {error.cycle}, but none is negative") from None
        return f"the cycle {error.cycle}"
    except KeyRefusedError:
        return None
    except RestrictionError:
        if graph.min_weight >= 0:
            raise
        return None
    except LimitError:
        if problem.n <= _TINY:
            raise Breach(f"it is still selecting nodes after {limit} scans") from None
        return None
    _judge(result, expected, problem.options)
    return replace(result.stats, seconds=0, compile_seconds=0)


def _judge(result: Result, expected: list[Number], options: dict[str, Any]) -> None:
    if -math.inf in expected and "on_negative_cycle" not in options:
        raise Breach("it gives an answer, but a source reaches a negative cycle")
    for node in [options["target"]] if "target" in options else range(len(expected)):
        wanted = expected[node] if expected[node] <= options.get("cutoff", math.inf) else math.inf
        if result.dist[node] != wanted:
            raise Breach(f"node {node} got the distance {result.dist[node]}, but it is {wanted}")
    result.verify()
