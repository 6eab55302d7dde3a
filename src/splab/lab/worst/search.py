"""A hill climb at each size, which starts from graphs grown out of the worst smaller ones.

A climb settles for the best that small changes reach, which may be quadratic where an exponential
case overtakes it only at some twenty nodes. So a search that goes far enough first climbs over
small patterns, each judged by three copies in a row.
"""

import itertools
import math
import time
from contextlib import suppress
from typing import Any, Literal

from splab.core.errors import InputError, LimitError
from splab.core.registry import queues, strategies
from splab.io.progress import Advance, progress_bar
from splab.lab.measuring import COUNTERS, check_positive
from splab.lab.worst.found import Search, WorstCases
from splab.lab.worst.moves import Arcs, Moves, excess, repeated
from splab.lab.worst.scoring import MOST_SCANS, Scorer, graph_of
from splab.solver.arguments import one_of

_DEFAULT_SECONDS = 60
_FOR_GROWING = 0.25  # of a size's budget
_PATTERN_SIZES, _PATTERNS_FROM, _FOR_PATTERNS = (5, 4, 6), 16, 0.4  # nodes, `max_n`, and a share
_PATIENCE = 1500  # tries without a gain, after which the next pattern is begun
_HEAVIEST = 63  # of a pattern's weights, since each copy multiplies them
_LEAST_SECONDS = 1.0  # that one solve may take, however late it starts


def worst_case(
    strategy: Any = "auto",
    queue: Any = None,
    *,
    max_n: int = 14,
    weights: Literal["nonnegative", "acyclic", "any"] = "nonnegative",
    measure: str = "scans",
    seconds: float | None = None,
    tries: int | None = None,
    seed: int = 1,
    progress: bool = False,
) -> WorstCases:
    """Search for the graph of each size, from 2 to `max_n` nodes, with the highest count.

    Args:
        strategy: A name or a class; likewise `queue`, which is else the strategy's choice.
        weights: "nonnegative"; "acyclic", of any sign; or "any" without a negative cycle.
        measure: A count of `Stats`, such as "scans", "decreases" or "work".
        seconds: The budget for all sizes; a minute unless `tries` is given.
        tries: A budget in graphs tried. With no `seconds`, the search repeats exactly.
        progress: True for a display on a terminal or in a notebook.
    """
    one_of("weights", weights, "nonnegative", "acyclic", "any")
    one_of("measure", measure, *COUNTERS)
    for name, given, least in ("max_n", max_n, 2), ("seed", seed, 0):
        if isinstance(given, bool) or not hasattr(given, "__index__") or given < least:
            raise InputError(f"{name} must be a whole number, {least} or more, not {given!r}")
    if tries is None and seconds == math.inf:
        raise InputError("the search needs an end: give a finite number of seconds, or tries")
    if tries is None and seconds is None:
        seconds = _DEFAULT_SECONDS
    if seconds is not None:
        check_positive("seconds", seconds)
    if tries is not None:
        check_positive("tries", tries, whole=True)
    parts = strategies.get(strategy), None if queue is None else queues.get(queue)
    scorer = Scorer(*parts, measure)
    with progress_bar(1, progress) as advance:
        climb = _Climb(scorer, Moves(weights, int(seed)), _Budget(seconds, tries), advance)
        ending = climb.through(int(max_n))
    results = {n: scorer.solved(graph_of(n, arcs)) for n, arcs in climb.best.items()}
    for result in results.values():
        result.verify()
    search = Search(parts, weights, measure, int(seed), climb.budget.tried, ending)
    return WorstCases(search, results, {n: scorer.count(result) for n, result in results.items()})


class _Budget:
    def __init__(self, seconds: float | None, tries: int | None) -> None:
        self.seconds, self.tries = seconds, tries
        self.start, self.tried = time.perf_counter(), 0

    def spent(self, after: int = 0) -> float:
        """As a share of the whole; or a forecast of that `after` some more tries."""
        of_time = (time.perf_counter() - self.start) / (self.seconds or math.inf)
        now = max(of_time, self.tried / (self.tries or math.inf))
        return now * (1 + after / max(self.tried, 1))

    def seconds_left(self) -> float | None:
        if self.seconds is None:
            return None
        return max(self.start + self.seconds - time.perf_counter(), _LEAST_SECONDS)


class _Climb:
    def __init__(self, scorer: Scorer, moves: Moves, budget: _Budget, advance: Advance) -> None:
        self.scorer, self.moves, self.budget, self.advance = scorer, moves, budget, advance
        self.best: dict[int, Arcs] = {}
        self.costs: dict[int, int] = {}
        self.patterns: list[tuple[int, Arcs]] = []
        self._shown = 0.0

    def through(self, max_n: int) -> str:
        """Each size gets a share of what is left, by its square. Returns why it ended early."""
        sizes = itertools.cycle(_PATTERN_SIZES)
        while max_n >= _PATTERNS_FROM and self.budget.spent() < _FOR_PATTERNS:
            with suppress(LimitError):  # the sizes will meet the limit too, and tell it
                self._find_pattern(next(sizes))
        for n in range(2, max_n + 1):
            start = self.budget.spent()
            share = (1 - start) * n**2 / sum(size**2 for size in range(n, max_n + 1))
            try:
                self._climb(n, start, share)
            except LimitError as error:
                if not self.best:
                    raise
                if error.stats is not None and error.stats.scans >= MOST_SCANS:
                    return f"a graph of {n} nodes needs more than {MOST_SCANS:,} scans"
                return f"the time ran out on a graph of {n} nodes"
        return ""

    def _find_pattern(self, size: int) -> None:
        n, best, most = 3 * size - 2, [(node, node + 1, 1) for node in range(size - 1)], 0
        last_gain = self.budget.tried
        while self.budget.tried < last_gain + _PATIENCE and self.budget.spent() < _FOR_PATTERNS:
            pattern = self.moves.changed(size, best)
            if all(abs(weight) <= _HEAVIEST for _, _, weight in pattern):
                cost = self._cost(n, repeated(n, size, pattern), "patterns")
                if cost > most:
                    last_gain = self.budget.tried
                if cost >= most:
                    best, most = pattern, cost
        self.patterns.append((size, best))

    def _climb(self, n: int, start: float, share: float) -> None:
        smaller = dict(self.best)
        first = [*smaller.get(n - 1, []), (n - 2, n - 1, 1)]
        self._try(n, first)
        if n not in self.best:
            self.scorer.solved(graph_of(n, first))  # raises the reason
        for size, pattern in self.patterns:
            if size <= n:
                self._try(n, repeated(n, size, pattern))
        while smaller and self.budget.spent() < start + _FOR_GROWING * share:
            self._try(n, self.moves.grown(n, smaller))
        while self.budget.spent(after=len(self.best[n])) < start + share:
            self._try(n, self.moves.changed(n, self.best[n]))
        for arc in self.best[n].copy():  # a graph without idle arcs is easier to understand
            if self.budget.spent() < 1:
                self._try(n, [other for other in self.best[n] if other != arc])

    def _try(self, n: int, arcs: Arcs) -> None:
        """A tie is taken too, so that the search drifts, unless the weights would grow by it."""
        most = self.costs.get(n, 0)
        cost = self._cost(n, arcs, f"{n} nodes: {most:,} {self.scorer.measure}")
        if (cost, -excess(n, arcs)) >= (most, -excess(n, self.best.get(n, arcs))):
            self.best[n], self.costs[n] = arcs, cost

    def _cost(self, n: int, arcs: Arcs, doing: str) -> int:
        self.budget.tried += 1
        shown, self._shown = self._shown, min(self.budget.spent(), 1)
        self.advance(doing, self._shown - shown)
        if not self.moves.allows(n, arcs):
            return -1
        return self.scorer.cost(n, arcs, self.budget.seconds_left())
