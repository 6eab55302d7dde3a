"""What a strategy is given when it is built."""

import copy
from dataclasses import dataclass, field
from typing import Any, Protocol, Self

import numpy as np

from splab.core.components import Components, components
from splab.core.contracts import Queue, QueueSpec
from splab.core.graph import Graph
from splab.core.labels import Labels
from splab.core.types import Engine, Number


class Scope(Protocol):
    def contains(self, node: int) -> bool:
        """Whether the strategy is now in charge of this node."""


class Everywhere:
    def contains(self, node: int) -> bool:
        return True


class _Counted(Queue):
    """Any queue, with its operations counted, so that no queue needs code for that."""

    compilable = True

    def __init__(self, queue: Queue) -> None:
        self.queue = queue
        self.size = self.pushes = self.decreases = 0

    def push(self, node: int, key: Number) -> None:
        self.size += 1
        self.pushes += 1
        self.queue.push(node, key)

    def decrease(self, node: int, key: Number) -> None:
        self.decreases += 1
        self.queue.decrease(node, key)

    def peek(self) -> int:
        return self.queue.peek()

    def pop(self) -> int:
        self.size -= 1
        return self.queue.pop()

    def upcoming(self, k: int) -> int:
        return self.queue.upcoming(k)


class _Unwrapping(_Counted):
    """For a strategy that keeps its NumPy arrays, whose scalars would overflow in the queue."""

    compilable = True

    def push(self, node: int, key: Number) -> None:
        super().push(int(node), key.item() if isinstance(key, np.generic) else key)

    def decrease(self, node: int, key: Number) -> None:
        super().decrease(int(node), key.item() if isinstance(key, np.generic) else key)


@dataclass
class Setup:
    """Nodes are positions here, 0..n-1."""

    graph: Graph
    labels: Labels
    queue_class: type[Queue]
    engine: Engine
    strategy_is_compilable: bool = True
    scope: Scope = field(default_factory=Everywhere)
    """A strategy that searches the graph itself must not enter nodes outside its scope."""
    queues: list[_Counted] = field(default_factory=list)

    @property
    def n(self) -> int:
        return self.graph.n

    @property
    def dtype(self) -> np.dtype[Any]:
        """Of the potentials."""
        dtype: np.dtype[Any] = self.labels.dist.dtype
        return dtype

    def new_queue(self, dtype: Any = None, span: Number = None) -> Queue:
        """An empty queue of the user's choice, keyed by potential unless `dtype` is given."""
        if dtype is None:
            dtype, span = self.dtype, self.graph.max_weight if span is None else span
        counted = _Counted if self.strategy_is_compilable else _Unwrapping
        self.queues.append(counted(self.queue_class(QueueSpec(self.n, dtype, span))))
        return self.queues[-1]

    def components(self) -> Components:
        return components(self.graph, self.engine)

    def within(self, scope: Scope) -> Self:
        """The setup for an inner strategy."""
        inner = copy.copy(self)
        inner.scope = scope
        return inner
