"""Solve from one source, or from one set of them."""

import warnings
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal

from splab.core.compiling import can_compile
from splab.core.contracts import Queue, Strategy
from splab.core.errors import InputError, LimitError, RestrictionError
from splab.core.graph import Graph
from splab.core.registry import queues, strategies
from splab.core.types import Number
from splab.solver.again import solve_again
from splab.solver.answer import Answer, LocalAnswer
from splab.solver.arguments import graph_from, number, one_of, positions, starts
from splab.solver.exact import exact_arithmetic, negated, of_one_type
from splab.solver.goal import at_most
from splab.solver.heuristic import Heuristic
from splab.solver.progress import Progress, reporting
from splab.solver.query import Query
from splab.solver.result import Result
from splab.solver.run import Run

ENGINES = "auto", "python", "compiled", "checked"
Parts = tuple[type[Strategy], type[Queue] | None]


def solve(
    graph: Any,
    source: Hashable = None,
    *,
    strategy: str | type[Strategy] = "auto",
    queue: str | type[Queue] | None = None,
    engine: str = "auto",
    sources: Iterable[Hashable] | None = None,
    target: Hashable = None,
    targets: Iterable[Hashable] | None = None,
    cutoff: Number = None,
    heuristic: Any = None,
    weight: Any = None,
    longest: bool = False,
    on_negative_cycle: Literal["raise", "mark"] = "raise",
    max_scans: int | None = None,
    max_seconds: float | None = None,
    progress: Progress = False,
    count_steps: bool = False,
) -> Result:
    """Find the shortest paths from `source`.

    Args:
        graph: A `Graph`, or anything that `as_graph` takes; `weight` names its weights.
        source: The node to start from; the graph's own source if none is given.
        strategy: The rule for which node to scan next: a name or a class.
        queue: Where the labeled nodes wait: a name or a class; else the strategy's choice.
        engine: "python", "compiled", or "auto", which compiles once that pays. "checked" is
            compiled, checks each index and store, and can be stopped anywhere.
        sources: Several nodes to start from at once; each distance is from the nearest. A
            mapping to numbers starts each at that offset.
        target: Stop as soon as it is safe once this node, or all the `targets`, are settled.
        cutoff: Nodes farther than this read as infinite.
        heuristic: For A*, a consistent lower bound on each node's distance to the nearest target:
            an array in the order of `graph.nodes`, a mapping, or a function of the node.
        longest: Find the longest paths, as for a critical path.
        on_negative_cycle: "raise", or "mark" for -inf behind each reachable negative cycle.
        max_scans: Raise `LimitError` rather than scan more often; likewise `max_seconds`.
        progress: True for a display on a terminal, or a function to call with the `Stats`.
        count_steps: Count `work`, `steps`, and `comparisons` or `misses`, in `stats`.
    """
    one_of("engine", engine, *ENGINES)
    one_of("on_negative_cycle", on_negative_cycle, "raise", "mark")
    parts = strategies.get(strategy), None if queue is None else queues.get(queue)
    graph = graph_from(graph, weight)
    has_offsets = sources is not None and isinstance(sources, Mapping)
    sources, offsets = starts(graph, source, sources)
    targets = positions(graph, "target", target, targets)
    if longest and (cutoff is not None or heuristic is not None):
        what = "heuristic" if cutoff is None else "cutoff"
        raise InputError(f"{what} bounds shortest paths, so it cannot go with longest=True")
    if heuristic is not None and not targets:
        raise InputError("a heuristic estimates the distance to a target; give target= or targets=")
    cutoff, max_scans = number("cutoff", cutoff), number("max_scans", max_scans, 0)
    max_seconds = number("max_seconds", max_seconds, 0)
    query = Query(
        sources,
        offsets,
        targets,
        cutoff,
        longest,
        on_negative_cycle == "mark",
        None if max_scans is None else int(max_scans),
        max_seconds,
    )
    with reporting(progress) as report:
        query = query._replace(progress=report) if report else query
        has_limit = max_scans is not None or max_seconds is not None
        is_plain = heuristic is None and not (has_limit or has_offsets or longest or count_steps)
        if is_plain and (result := solve_again(graph, (*parts, engine), query)):
            return result
        result = _run(graph, query, heuristic, parts, engine, count_steps)
    if engine not in ("auto", result.engine):
        cause = "these weights or their sums do not fit in 64 bits"
        cause = cause if can_compile() else "Numba's compiler is switched off"
        warnings.warn(f"{cause}, so the run was interpreted", RuntimeWarning, stacklevel=2)
    return result


def _run(
    graph: Graph, query: Query, heuristic: Any, parts: Parts, engine: str, count_steps: bool
) -> Result:
    solved, offsets = of_one_type(negated(graph) if query.longest else graph, query.offsets)
    kind = Run
    if count_steps:
        from splab.solver.counted import CountedRun

        kind = CountedRun
    with exact_arithmetic(solved):
        query = query._replace(offsets=[0 - each for each in offsets] if query.longest else offsets)
        guide = None if heuristic is None else Heuristic(solved, heuristic)
        run = kind(solved, *parts, engine, query.max_seconds)
        answer = _answer(run, solved, query, guide)
        cutoff = None if query.cutoff is None else at_most(query.cutoff, answer.dtype)
    names, stats = run.space.names, run.stats()
    run.release()
    return Result(graph, *names, stats, answer, cutoff, query.longest, guide)


def _answer(
    run: Run, graph: Graph, query: Query, heuristic: Heuristic | None
) -> Answer | LocalAnswer:
    try:
        if heuristic:
            from splab.solver.guided import solve_guided

            return solve_guided(run, graph, query, heuristic)
        run.plan(graph)
        return run.solve(graph, query)
    except LimitError as error:
        run.annotate(error)
        raise
    except RestrictionError as error:
        if query.longest and error.arc is not None:
            raise _with_the_given_sign(error) from None
        raise


def _with_the_given_sign(error: RestrictionError) -> RestrictionError:
    """The strategy saw the weights negated."""
    arc = error.arc._replace(weight=0 - error.arc.weight)
    message = str(error).replace(f"weight {error.arc.weight}", f"weight {arc.weight}")
    return RestrictionError(f"for longest paths, {message.replace('negative', 'positive')}", arc)
