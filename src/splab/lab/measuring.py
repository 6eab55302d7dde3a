"""Measure one cell: one strategy on one queue on one graph.

A cell is plain data, and a run that times out or fails is a cell like any other. Every run is
cold, with nothing cached on the graph, and is verified outside the timer.
"""

import dataclasses
import numbers
import statistics
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self, TypeVar

from splab.core.errors import InputError, LimitError, SplabError, VerificationError
from splab.core.graph import Graph
from splab.core.registry import queues, strategies
from splab.lab.blame import place_of
from splab.lab.child import Fault, beat
from splab.lab.terms import changing_queue, is_plug_in, without_hint
from splab.solver.arguments import one_of
from splab.solver.engines import is_large
from splab.solver.one import ENGINES, solve
from splab.solver.result import Result

Key = TypeVar("Key", bound=Hashable)

COUNTED = ("steps", "work", "comparisons", "misses")
"""What only a run with `count_steps` counts."""
COUNTERS = ("scans", "arcs_examined", "improvements", "pushes", "decreases", "pops", *COUNTED)
DEFAULT = (None, "default")
"""These stand for the strategy's own queue."""
_SHORT_SECONDS = 0.2
_have_run: set[tuple[Any, ...]] = set()
_REFUSALS = ("RestrictionError", "KeyRefusedError", "CompileError")


@dataclass(frozen=True)
class Cell:
    graph: dict[str, Any]
    """Which graph: `family` and its parameters, or `file`, or `name`; and any other settings."""
    strategy: str
    queue: str
    """Empty for a peer, whose name stands as the strategy."""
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
    hints: bool | None = None
    """Whether the queue was asked for its prefetch hint. None where that has no meaning."""
    uncounted: str = ""
    """Why a counted run has no `work`."""

    @property
    def seconds(self) -> float | None:
        """The median time. A cell has none unless all of its runs finished."""
        return statistics.median(self.times) if self.status == "ok" and self.times else None

    @property
    def scans_per_node(self) -> float | None:
        is_counted = self.status == "ok" and "scans" in self.counters
        return self.counters["scans"] / self.nodes if is_counted else None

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

    def ended_by(self, error: Exception) -> Self:
        """This cell as a timeout or a failure, with the reason on one line."""
        kind, message = type(error).__name__, str(error)
        status = "timeout" if isinstance(error, LimitError) else "failed"
        if isinstance(error, Fault):
            kind = {"hang": "LimitError", "crash": "Crash"}.get(error.kind, error.cause)
            status = "timeout" if error.kind == "hang" else "failed"
        elif not isinstance(error, SplabError):
            message = f"{kind}: {message} {place_of(error)}"
        lines = (f"`{line.strip()}`" if line[:1] == " " else line for line in message.splitlines())
        return dataclasses.replace(self, status=status, error=kind, message=" ".join(lines).strip())

    def to_record(self) -> dict[str, Any]:
        return dataclasses.asdict(self)

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> Self:
        """The inverse of `to_record`. Other keys, such as a sweep adds, are ignored."""
        try:
            record = {"hints": None, "uncounted": "", **record}  # the first release had neither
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
    hints: bool = True,
    warm: bool = True,
    **options: Any,
) -> Cell:
    """Solve `repeats` times, or until a run does not finish. `options` go to `solve`.

    An unknown strategy or queue raises. Whatever goes wrong within a run is in the cell. Without
    `hints`, the queue gives none. With `warm`, a run that warming up would show in is done again.
    """
    check_settings(engine, repeats)
    strategy, backend = pair(strategy, queue)
    cell = blank = blank_cell(graph, description, strategy, backend, engine, hints)
    code = strategy, backend, blank.engine, blank.hints
    parts = strategy, None if queue in DEFAULT else backend  # `auto` chooses by the graph
    if blank.hints is False:
        parts = changing_queue(*parts, without_hint)
    options |= {"strategy": parts[0], "queue": parts[1]}
    options["engine"] = "python" if blank.engine == "python" else engine
    for _ in range(repeats):
        run = _run(blank, graph, options)
        if warm and run.status == "ok" and _was_warming_up(code, run):
            cell = cell.followed_by(dataclasses.replace(run, times=[]))
            run = _run(blank, graph, options)
        cell = cell.followed_by(run)
        if cell.status != "ok":
            break
    return cell


def blank_cell(
    graph: Graph,
    description: Mapping[str, Any],
    strategy: Any,
    queue: Any,
    engine: str,
    hints: bool,
) -> Cell:
    """The cell of two classes, before any run. Only compiled code asks for hints."""
    engine = engine_for(graph, engine, strategy, queue)
    cell = Cell(dict(description), strategy.full_name(), queue.full_name(), engine)
    asked = None if engine == "python" else hints
    return dataclasses.replace(cell, nodes=graph.n, arcs=graph.m, hints=asked)


def engine_for(graph: Graph, engine: str, strategy: Any, queue: Any) -> str:
    """What "auto" stands for. Unlike in `solve`, it does not depend on what has run before."""
    if engine != "auto":
        return engine
    compilable = strategy.compilable and queue.compilable
    return "compiled" if compilable and is_large(graph) else "python"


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
    one_of("engine", engine, *ENGINES)
    check_positive("repeats", repeats, whole=True)
    for name, limit in limits.items():
        if limit is not None:
            check_positive(name, limit, whole=name == "max_scans")


def check_positive(name: str, value: Any, *, whole: bool = False) -> None:
    kind = numbers.Integral if whole else numbers.Real
    if isinstance(value, bool) or not isinstance(value, kind) or not float(value) > 0:
        wanted = "a positive whole number" if whole else "a positive number"
        raise InputError(f"{name} must be {wanted}, not {value!r}")


def graph_name(description: Mapping[str, Any]) -> str:
    """A graph's description in one line, such as `rand-4 n=1024 seed=961`."""
    titles = [str(description[key]) for key in ("family", "file", "name") if key in description]
    settings = [
        key if value is True else f"{key}={value}"
        for key, value in description.items()
        if key not in ("family", "file", "name") and value is not False and value is not None
    ]
    return " ".join(titles + settings)


def grouped(cells: Iterable[Cell], key: Callable[[Cell], Key]) -> dict[Key, list[Cell]]:
    groups: dict[Key, list[Cell]] = {}
    for cell in cells:
        groups.setdefault(key(cell), []).append(cell)
    return groups


def _was_warming_up(code: tuple[Any, ...], run: Cell) -> bool:
    """Whether a run was the first of its code here, and short enough for that to show."""
    is_first = code not in _have_run
    _have_run.add(code)
    return run.times[0] < max(run.compile_seconds, _SHORT_SECONDS if is_first else 0)


def _run(cell: Cell, graph: Graph, options: dict[str, Any]) -> Cell:
    beat()  # in a child, each run has the whole limit
    stats = None
    try:
        result = solve(graph.uncached(), **options)
        stats = result.stats
        cell = dataclasses.replace(cell, queue=result.queue, engine=result.engine)
        beat()
        result.verify()
        _check_scans(result, options)
        cell = dataclasses.replace(cell, times=[stats.seconds])
    except LimitError as error:
        cell, stats = cell.ended_by(error), error.stats
        if stats is None:  # no limit of the run's: a float that overflows, say
            return dataclasses.replace(cell, status="failed")
        cell = dataclasses.replace(cell, queue=error.queue, engine=error.engine)
    except Exception as error:  # a plug-in may raise anything
        cell = cell.ended_by(error)
    if stats is None:
        return cell
    counts = {name: getattr(stats, name) for name in (*COUNTERS, "work_outside_queue")}
    counters = {name: count for name, count in counts.items() if count is not None}
    found: dict[str, Any] = {"compile_seconds": stats.compile_seconds, "uncounted": stats.uncounted}
    return dataclasses.replace(cell, counters=counters, **found)


def _check_scans(result: Result, options: dict[str, Any]) -> None:
    """A queue that pops the wrong node leaves the distances right, but breaks Dijkstra's bound."""
    graph, scans = result.graph, result.stats.scans
    is_plain = not options.get("longest") and options.get("heuristic") is None
    is_greedy = result.strategy == "greedy" and not is_plug_in(options["strategy"])
    if is_plain and is_greedy and graph.min_weight >= 0 and scans > graph.n:
        raise VerificationError(
            f"greedy made {scans:,} scans of {graph.n:,} nodes, though no arc is negative: "
            "the queue did not always give a node of least key"
        )
