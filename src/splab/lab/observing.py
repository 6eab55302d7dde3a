"""Watch an interpreted run from outside, by wrapping its strategy and its queues.

The wrappers hold the real parts rather than subclass them, so a part's calls to its own methods are
not seen. The scan loop has no hook, and an unwatched run pays nothing.
"""

from typing import Any

from splab.core.contracts import Queue, QueueSpec, Strategy
from splab.core.graph import Graph
from splab.core.setup import Setup
from splab.core.types import Engine, Number
from splab.lab.terms import wrapped


class Observer:
    """Is told what a run does. Nodes are positions."""

    strategy = queue = ""
    """The names of what runs, once it has started."""

    def start(self, setup: Setup) -> None:
        """The run begins, or begins again with wider numbers."""

    def wrap(self, queue: Queue, spec: QueueSpec) -> Queue:
        """The queue to hand to the strategy in place of a new one."""
        return queue

    def selecting(self) -> None:
        """The last scan is over, and the strategy is about to choose."""

    def selected(self, node: int) -> None:
        """It has chosen a node, or NONE."""


def observed(strategy: type[Strategy], observer: Observer) -> type[Strategy]:
    """A strategy for `solve` that does what `strategy` does, and tells the observer."""

    class Observed(Strategy):
        name = strategy.full_name()

        def __init__(self, setup: Setup) -> None:
            observer.strategy, observer.queue = self.name, setup.queue_class.full_name()
            queue = setup.queue_class
            setup.queue_class = wrapped(queue, lambda spec: observer.wrap(queue(spec), spec))
            observer.start(setup)
            self.strategy = strategy(setup)

        @classmethod
        def plan(cls, graph: Graph, engine: Engine) -> tuple[type[Strategy], Any]:
            planned, queue = strategy.plan(graph, engine)
            return observed(planned, observer), queue

        def label(self, node: int, potential: Number, was_labeled: bool) -> None:
            self.strategy.label(node, potential, was_labeled)

        def select(self) -> int:
            observer.selecting()
            node = self.strategy.select()
            observer.selected(node)
            return node

    return Observed
