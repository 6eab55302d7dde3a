"""One untimed run of a user's pair, to find the faults that leave its distances right.

A label-correcting method forgives a queue that pops the wrong node, and compiled code may write
beyond an array unnoticed. So here a referee checks each answer of the queue, and compiled code
runs under the checked engine.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from splab.core.contracts import Queue, QueueSpec
from splab.core.errors import VerificationError
from splab.core.graph import Graph
from splab.core.types import Number
from splab.lab.measuring import DEFAULT, Cell, blank_cell, measure, pair
from splab.lab.terms import changing_queue, is_plug_in, without_hint, wrapped
from splab.lab.tournament import Tournament


def fault_in(
    graph: Graph,
    description: Mapping[str, Any],
    strategy: Any,
    queue: Any = None,
    *,
    engine: str = "auto",
    hints: bool = True,
    **options: Any,
) -> Cell | None:
    """The failed cell, if the run finds a fault. A refusal or a limit is no fault."""
    strategy, backend = pair(strategy, queue)
    blank = blank_cell(graph, description, strategy, backend, engine, hints)
    if not (is_plug_in(backend) or (is_plug_in(strategy) and blank.engine == "compiled")):
        return None

    def change(queue: type[Queue]) -> type[Queue]:
        used = queue if hints else without_hint(queue)
        refereed = wrapped(used, lambda spec: Refereed(used(spec), spec))
        return refereed if is_plug_in(queue) else used

    parts = changing_queue(strategy, None if queue in DEFAULT else backend, change)
    engine = "python" if blank.engine == "python" else "checked"
    run = measure(graph, description, *parts, engine=engine, warm=False, **options)
    if run.outcome != "failed":
        return None
    return replace(run, engine=blank.engine, hints=blank.hints, counters={})


class Refereed(Queue):
    """Any queue, beside a model that knows the least key."""

    compilable = True

    def __init__(self, queue: Queue, spec: QueueSpec) -> None:
        self.queue, self.model, self.size = queue, Tournament(spec), 0

    def push(self, node: int, key: Number) -> None:
        self.size += 1
        self.model.enter(node, key)
        self.queue.push(node, key)

    def decrease(self, node: int, key: Number) -> None:
        self.model.enter(node, key)
        self.queue.decrease(node, key)

    def peek(self) -> int:
        node = self.queue.peek()
        if not self.model.is_least(node):
            raise VerificationError("the queue's peek did not give a waiting node of least key")
        return node

    def pop(self) -> int:
        node = self.queue.pop()
        if not self.model.is_least(node):
            raise VerificationError("the queue's pop did not give a waiting node of least key")
        self.size -= 1
        self.model.remove(node)
        return node

    def upcoming(self, k: int) -> int:
        return self.queue.upcoming(k)
