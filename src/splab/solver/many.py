"""Solve from each of many sources, on threads, sharing what does not depend on the source."""

import os
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from splab.core.components import NEGATIVE, components
from splab.core.contracts import Strategy
from splab.core.errors import CompileError, InputError, LimitError
from splab.core.graph import Graph
from splab.core.registry import strategies
from splab.engine import Runner
from splab.solver import engines
from splab.solver.answer import Stats
from splab.solver.arguments import graph_from, listed, one_of
from splab.solver.exact import exact_arithmetic, negated
from splab.solver.one import ENGINES, solve
from splab.solver.progress import Progress, reporting
from splab.solver.result import Result
from splab.solver.run import potentials


def solve_many(
    graph: Any,
    sources: Iterable[Hashable],
    *,
    workers: int | None = None,
    weight: Any = None,
    progress: Progress = False,
    **options: Any,
) -> list[Result]:
    """One result for each source, in their order. The other options are those of `solve`.

    `workers` is the number of threads, by default one for each core. A `progress` function is
    called with the `Stats` of each source, in their order.
    """
    graph = graph_from(graph, weight)
    sources = listed(graph, "sources", sources)
    results: list[Any] = [None] * len(sources)
    with reporting(progress, len(sources)) as report:
        solve_each(graph, sources, results.__setitem__, workers, report, options)
    return results


def solve_each(
    graph: Graph,
    sources: Sequence[Hashable],
    take: Callable[[int, Result], object],
    workers: int | None,
    report: Callable[[Stats], object] | None,
    options: dict[str, Any],
) -> None:
    """Hand each result to `take`, with the place of its source, on the thread that found it.

    After a failure, the error of the first source that has one is raised.
    """
    from concurrent.futures import CancelledError, ThreadPoolExecutor
    from queue import Empty, SimpleQueue

    if workers is not None and (not isinstance(workers, int | np.integer) or workers < 1):
        raise InputError(f"workers must be a whole number, 1 or more, not {workers!r}")
    options = _shared(graph, sources, options)
    places, errors = iter(range(len(sources))), {}
    done: SimpleQueue[tuple[int, Stats]] = SimpleQueue()
    last_wanted = len(sources)

    def work() -> None:
        nonlocal last_wanted

        def stop_if_unwanted(stats: Stats) -> None:
            if place > last_wanted:
                raise CancelledError

        for place in places:
            if place > last_wanted:
                return
            try:
                result = solve(
                    graph, sources=[sources[place]], progress=stop_if_unwanted, **options
                )
                take(place, result)
                if report:
                    done.put((place, result.stats))
            except BaseException as error:
                errors[place], last_wanted = error, min(last_wanted, place)

    threads = min(workers or _cores(), max(len(sources), 1))
    with ThreadPoolExecutor(threads) as pool:
        try:
            jobs = [pool.submit(work) for _ in range(threads)]
            early: dict[int, Stats] = {}  # each waits here for those before it
            reported = 0
            while report and not (all(job.done() for job in jobs) and done.empty()):
                with suppress(Empty):
                    early.update([done.get(timeout=0.02)])
                while reported in early:
                    report(early.pop(reported))
                    reported += 1
            for job in jobs:
                job.result()
        finally:
            last_wanted = -1  # after Ctrl-C, ends the runs that are under way
    if errors:
        raise errors[min(errors)]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _shared(graph: Graph, sources: Sequence[Hashable], options: dict[str, Any]) -> dict[str, Any]:
    """The options for each source. What they all need is found here, before the threads start."""
    options = {"engine": "auto", "strategy": "auto"} | options
    one_of("engine", options["engine"], *ENGINES)
    if options.get("targets") is not None:
        options["targets"] = listed(graph, "targets", options["targets"])
    for source in sources:
        graph.nodes.position(source)
    if len(sources) < 2:
        return options
    engine = options["engine"]
    is_much = (graph.n + graph.m) * len(sources) > 10 * engines.SMALL
    if engine == "auto" and is_much and graph.weights.dtype.kind != "O":
        engine = "compiled"
    if options.get("heuristic") is None:
        solved = negated(graph) if options.get("longest") else graph
        options["strategy"] = _quickest(solved, strategies.get(options["strategy"]), engine)
    no_scans: dict[str, Any] = {"engine": engine, "max_scans": 0}
    with suppress(LimitError, CompileError):  # such a run finds components and loads code
        solve(graph, sources=sources[:1], **options | no_scans)
    return options


def _quickest(graph: Graph, strategy: type[Strategy], engine: str) -> type[Strategy]:
    """`johnson` in place of `auto` or `greedy`, where it saves them scanning a node again."""
    if graph.min_weight >= 0 or strategy.name not in ("auto", "greedy") or strategy.options:
        return strategy
    runner = Runner(engines.mode_for(graph, engine))
    if strategy.name == "auto" and NEGATIVE not in components(graph, runner).kind:
        return strategy
    with exact_arithmetic(graph):
        potentials(graph, runner)
    if graph.cache["has negative cycle"]:
        return strategy
    return next(part for part in strategies.built_in() if part.name == "johnson")
