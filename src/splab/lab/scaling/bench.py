"""Run an experiment on each queue: count, time and trace each graph, until the budget is spent."""

import dataclasses
import functools
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, Literal, NamedTuple, TypeAlias

from splab.core.errors import LimitError
from splab.core.graph import Graph
from splab.lab.child import allow, beat
from splab.lab.isolation import Isolation, patience
from splab.lab.measuring import Cell, blank_cell, measure
from splab.lab.scaling.experiments import Experiment, Instance
from splab.lab.scaling.growth import FEWEST_TO_FAIL, FEWEST_TO_HOLD
from splab.lab.scaling.judging import time_outruns
from splab.lab.scaling.python_work import traced
from splab.lab.scaling.series import Series, linear, work
from splab.lab.terms import is_plug_in
from splab.lab.vetting import fault_in

Care: TypeAlias = Literal["count", "time", "trace"]
"""Each includes those before it. Only the last graph of a size gets more than a count."""

_WORK_AN_ARC = 16  # what making and verifying a graph is charged, for each node and arc
_MOST_TRACED = 150_000  # of work: past this, the next size is too slow to trace


class Settings(NamedTuple):
    engine: str
    """For the parts that compile."""
    repeats: int
    max_seconds: float | None
    interpreted_work: int
    compiled_work: int
    traces_all: bool
    """False to trace only the pairs with a user's part."""

    def budget(self, engine: str) -> int:
        """The most work for one run."""
        return self.interpreted_work if engine == "python" else self.compiled_work


class Bench:
    """Remembers, from one experiment to the next, which pairs do not compile and which hang."""

    def __init__(self, settings: Settings, isolation: Isolation) -> None:
        self._settings, self._isolation = settings, isolation
        self._interpreted: set[tuple[Any, Any]] = set()
        self._hung: dict[tuple[Any, Any], Cell] = {}

    def run(
        self,
        experiment: Experiment,
        strategy: Any,
        queues: Mapping[str, Any],
        advance: Callable[..., None],
    ) -> dict[str, Series]:
        """Each queue's series. A size is made once, and only while some queue goes on."""
        found = {name: Series([], []) for name in queues}
        going = list(queues)
        for instances in experiment.sizes():
            for name in going:
                advance(f"{experiment.title}: {name}, {instances[0].graph.n:,} nodes", 0)
                self._extend(found[name], instances, (strategy, queues[name]), experiment.judged)
            going = [name for name in going if self._goes_on(found[name])]
            if not going:
                break
        return found

    def _extend(
        self, series: Series, instances: list[Instance], parts: tuple[Any, Any], judged: bool
    ) -> None:
        sizes = series.points(work)
        traces = judged and (self._settings.traces_all or any(map(is_plug_in, parts)))
        is_small = len(sizes) < FEWEST_TO_HOLD or sizes[-1][1] <= _MOST_TRACED
        for instance in instances:
            care: Care = "trace" if traces and is_small else "time"
            series.cells.append(
                self._cell(instance, parts, care if instance is instances[-1] else "count")
            )
            series.reachable.append(instance.reachable)
            if not series.finished:
                return

    def _goes_on(self, series: Series) -> bool:
        """The next size is taken to cost as many times more as the last did."""
        if not series.finished or time_outruns(series):
            return False
        budget = self._settings.budget(series.cells[-1].engine)
        for reading in work, lambda cell: _WORK_AN_ARC * linear(cell):
            costs = [cost for _, cost in series.points(reading)]
            growth = costs[-1] / costs[-2] if len(costs) >= FEWEST_TO_FAIL else 1
            if costs[-1] * growth > budget:
                return False
        return True

    def _cell(self, instance: Instance, parts: tuple[Any, Any], care: Care) -> Cell:
        if parts in self._hung:  # waiting for it in every experiment would take minutes
            return self._hung[parts]
        graph = instance.graph
        compiles = all(part.compilable for part in parts) and parts not in self._interpreted
        engine = self._settings.engine if compiles and graph.weights.dtype.kind != "O" else "python"
        blank = blank_cell(graph, instance.description, *parts, engine, True)
        trial = functools.partial(_trial, parts, self._settings)
        if any(map(is_plug_in, parts)):
            cell = self._isolation.run(parts, trial, graph, blank, care)
        else:
            cell = trial(graph, blank, care)
        if cell.error == "CompileError" and engine != "python":
            self._interpreted.add(parts)
            return self._cell(instance, parts, care)
        if cell.status == "timeout" and not cell.counters:
            self._hung[parts] = cell
        return cell


def _trial(
    parts: tuple[Any, Any], settings: Settings, graph: Graph, blank: Cell, care: Care
) -> Cell:
    """Separate runs, so that counting and tracing slow no timed one."""
    scans_in_budget = settings.budget(blank.engine) * graph.n // (4 * linear(blank))
    limits: dict[str, Any] = {"max_scans": max(scans_in_budget, 8 * graph.n)}
    limits["max_seconds"] = settings.max_seconds
    run = functools.partial(measure, graph, blank.graph, *parts, warm=False, **limits)
    allow(patience(graph, settings.max_seconds))
    if care != "count" and (
        fault := fault_in(graph, blank.graph, *parts, engine=blank.engine, **limits)
    ):
        return fault
    cell = run(engine=blank.engine, count_steps=True)
    if cell.status != "ok" or care == "count":
        return dataclasses.replace(cell, times=[])
    start = time.process_time()
    timed = run(engine=blank.engine, repeats=settings.repeats)
    busy = (time.process_time() - start) / settings.repeats  # leaves out other processes' turns
    if timed.status != "ok":
        return dataclasses.replace(timed, counters=cell.counters, uncounted=cell.uncounted)
    counters = cell.counters
    if care == "trace":
        beat()
        with suppress(LimitError):  # the smaller sizes have been traced
            counters = counters | traced(graph, *parts, **limits)
    times = [min(seconds, busy) for seconds in timed.times]
    return dataclasses.replace(cell, counters=counters, times=times, engine=timed.engine)
