"""Measure one cell: one strategy on one queue on one graph.

A cell is plain data, and a run that times out or fails is a cell like any other. Every run is
cold, with nothing cached on the graph, and is verified outside the timer.
"""

import dataclasses
import numbers
import statistics
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from splab.core.errors import InputError, LimitError, SplabError
from splab.core.graph import Graph
from splab.core.registry import queues, strategies
from splab.solver.one import runner_for, solve

COUNTERS = ("scans", "arcs_examined", "improvements", "pushes", "decreases", "pops", "steps")
DEFAULT = (None, "default")
"""These stand for the strategy's own queue."""
_SHORT_SECONDS = 0.2
_have_run: set[tuple[str, str, str]] = set()
_REFUSALS = ("RestrictionError", "CompileError")


@dataclass(frozen=True)
class Cell:
    graph: dict[str, Any]
    """Which graph: `family` and its parameters, or `file`, or `name`; and any other settings."""
    strategy: str
    queue: str
    engine: str
    status: str = "ok"
    """Or "timeout", for a limit of time or of scans; or "failed"."""
    nodes: int = 0
    arcs: int = 0
    counters: dict[str, int] = field(default_factory=dict)
    """After a timeout, the work done until then."""
    times: list[float] = field(default_factory=list)
    """Seconds of each run that finished and was verified."""
    compile_seconds: float = 0.0
    error: str = ""
    """The class of the exception that ended the cell."""
    message: str = ""

    @property
    def seconds(self) -> float | None:
        """The median time. A cell has none unless all of its runs finished."""
        return statistics.median(self.times) if self.status == "ok" and self.times else None

    @property
    def scans_per_node(self) -> float | None:
        return self.counters["scans"] / self.nodes if self.status == "ok" else None

    @property
    def outcome(self) -> str:
        """The status, with "refused" for a part that turned down the graph or the engine."""
        return "refused" if self.error in _REFUSALS else self.status

    def followed_by(self, later: Self) -> Self:
        """This cell with more runs of the same."""
        return dataclasses.replace(
            later,
            times=self.times + later.times,
            compile_seconds=self.compile_seconds + later.compile_seconds,
        )

    def to_record(self) -> dict[str, Any]:
        return dataclasses.asdict(self)

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> Self:
        """The inverse of `to_record`. Other keys, such as a sweep adds, are ignored."""
        try:
            return cls(**{f.name: record[f.name] for f in dataclasses.fields(cls)})
        except (KeyError, TypeError) as error:
            raise InputError(f"not the record of a cell ({error!r}): {record!r:.80}") from None


def measure(
    graph: Graph,
    description: Mapping[str, Any],
    strategy: Any,
    queue: Any = None,
    *,
    engine: str = "auto",
    repeats: int = 1,
    **options: Any,
) -> Cell:
    """Solve `repeats` times, or until a run does not finish. `options` go to `solve`.

    An unknown strategy or queue raises. Whatever goes wrong within a run is in the cell.
    """
    check_settings(engine, repeats)
    strategy, backend = pair(strategy, queue)
    expected = engine_for(graph, engine, strategy, backend)
    names = strategy.full_name(), backend.full_name()
    cell = Cell(dict(description), *names, expected, "ok", graph.n, graph.m)
    options |= {
        "strategy": strategy,
        "queue": None if queue in DEFAULT else backend,  # `auto` chooses by the graph
        "engine": "python" if expected == "python" else engine,
    }
    for _ in range(repeats):
        run = _run(cell, graph, options)
        if run.status == "ok" and _was_warming_up(run):
            cell = cell.followed_by(dataclasses.replace(run, times=[]))
            run = _run(cell, graph, options)
        cell = cell.followed_by(run)
        if cell.status != "ok":
            break
    return cell


def engine_for(graph: Graph, engine: str, strategy: Any, queue: Any) -> str:
    """What "auto" stands for. Unlike in `solve`, it does not depend on what has run before."""
    if engine != "auto":
        return engine
    compilable = strategy.compilable and queue.compilable
    return "compiled" if compilable and runner_for(graph, engine).mode == "compiled" else "python"


def pair(strategy: Any, queue: Any = None) -> tuple[Any, Any]:
    """The two classes."""
    strategy = strategies.get(strategy)
    return strategy, queues.get(strategy.default_queue if queue in DEFAULT else queue)


def chosen(parts: Any, registry: Any) -> list[Any]:
    """A list of parts, from one or several. "all" stands for each that is registered."""
    given = [parts] if isinstance(parts, str | type) else list(parts)
    if not given:
        raise InputError("name at least one strategy and one queue")
    return [each for part in given for each in (registry.classes() if part == "all" else [part])]


def check_settings(engine: str, repeats: int, **limits: float | None) -> None:
    """Refuse at once what would otherwise make every cell fail."""
    if engine not in ("auto", "python", "compiled"):
        raise InputError(f'engine must be "auto", "python" or "compiled", not {engine!r}')
    check_positive("repeats", repeats, whole=True)
    for name, limit in limits.items():
        if limit is not None:
            check_positive(name, limit, whole=name == "max_scans")


def check_positive(name: str, value: Any, *, whole: bool = False) -> None:
    kind = numbers.Integral if whole else numbers.Real
    if isinstance(value, bool) or not isinstance(value, kind) or not float(value) > 0:
        raise InputError(f"{name} must be a positive {'whole ' * whole}number, not {value!r}")


def graph_name(description: Mapping[str, Any]) -> str:
    """A graph's description in one line, such as `rand-4 n=1024 seed=961`."""
    titles = [str(description[key]) for key in ("family", "file", "name") if key in description]
    settings = [
        key if value is True else f"{key}={value}"
        for key, value in description.items()
        if key not in ("family", "file", "name") and value is not False and value is not None
    ]
    return " ".join(titles + settings)


def _was_warming_up(run: Cell) -> bool:
    """Whether a run was the first of its code here, and short enough for that to show."""
    code = run.strategy, run.queue, run.engine
    is_first = code not in _have_run
    _have_run.add(code)
    return run.times[0] < max(run.compile_seconds, _SHORT_SECONDS if is_first else 0)


def _run(blank: Cell, graph: Graph, options: dict[str, Any]) -> Cell:
    found: dict[str, Any] = {"times": [], "compile_seconds": 0.0}
    stats = None
    try:
        result = solve(graph.uncached(), **options)
        stats = result.stats
        found |= {"queue": result.queue, "engine": result.engine}
        result.verify()
        found["times"] = [stats.seconds]
    except Exception as error:  # a plug-in may raise anything
        kind = type(error).__name__
        message = str(error) if isinstance(error, SplabError) else f"{kind}: {error}"
        found |= {"status": "failed", "error": kind, "message": message}
        if isinstance(error, LimitError) and error.stats is not None:
            stats = error.stats
            found |= {"status": "timeout", "queue": error.queue, "engine": error.engine}
    if stats is not None:
        counts = {name: getattr(stats, name) for name in COUNTERS}
        found["counters"] = {name: count for name, count in counts.items() if count is not None}
        found["compile_seconds"] = stats.compile_seconds
    return dataclasses.replace(blank, **found)
