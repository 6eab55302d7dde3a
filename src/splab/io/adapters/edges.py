"""Edges as a library or a file lists them, and the graph that the options make of them."""

import numbers
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from splab.core.errors import InputError
from splab.core.graph import Graph
from splab.core.graph.arcs import both_ways
from splab.core.graph.nodes import Nodes
from splab.core.types import Array
from splab.io.options import Options
from splab.io.telling import described

_MOST_DIGITS = 100


class Edges(NamedTuple):
    """The ends are positions in `labels`."""

    tails: Any
    heads: Any
    weights: Any
    labels: Sequence[Any]
    directed: bool | Sequence[bool]
    """For all of the edges, or for each."""
    keys: Sequence[Any] | None = None
    hint: str = ""
    """What to add to the error for an unknown node."""
    source: int | None = None

    def graph(self, options: Options, *reading: str) -> Graph:
        """`reading` says what they were taken from: the format, then the weights and the like."""
        tails, heads = np.asarray(self.tails, np.int64), np.asarray(self.heads, np.int64)
        weights, keys, labels = self.weights, self.keys, self.labels
        if options.labels is not None:
            labels = [as_kind(label, options.labels, reading[0]) for label in labels]
        source = None if self.source is None else labels[self.source]
        if options.labels is not None:  # two labels may have become one
            places, labels = merged(labels)
            tails, heads = places[tails], places[heads]
        nodes = labels if isinstance(labels, Nodes) else Nodes(labels)
        if self.hint:
            nodes.hint = self.hint
        one_way = np.asarray(self.directed if options.directed is None else options.directed, bool)
        directed = bool(one_way.any() or not one_way.size)
        direction = None
        if directed and not one_way.all():
            edge, tails, heads = both_ways(tails, heads, ~one_way)
            weights = None if weights is None else [weights[i] for i in edge]
            keys = edge.tolist() if keys is None else [keys[i] for i in edge]
            direction = "directed and undirected edges"
        graph = Graph.from_arrays(
            tails, heads, weights, nodes=nodes, keys=keys, source=source, directed=directed
        )
        return described(graph, *reading, direction=direction)


def ends_of(pairs: Iterable[Sequence[Any]], labels: Iterable[Any]) -> tuple[Array, Array]:
    """The positions of the tails and of the heads."""
    ends = Nodes(labels).positions(end for pair in pairs for end in pair[:2])
    return ends[0::2], ends[1::2]


def as_names(values: list[Any], attribute: Any, ids: Sequence[Any], where: str) -> list[Any]:
    """The nodes' values of an attribute, once it is sure that they tell the nodes apart."""
    if fault := fault_of_names(values, ids):
        raise InputError(f"{where}: names={attribute!r} cannot name the nodes, since {fault}")
    return values


def fault_of_names(values: list[Any], ids: Sequence[Any]) -> str:
    for id, value in zip(ids, values, strict=True):
        if value is None or not isinstance(value, Hashable):
            return f"node {id!r} has none" if value is None else f"node {id!r} has {value!r:.60}"
    for value, count in Counter(values).most_common(1):
        if count > 1:
            return f"{count} of them have {value!r:.60}"
    return ""


def merged(labels: Sequence[Any]) -> tuple[Array, Nodes]:
    """Each label's position among the distinct ones, and those."""
    nodes = Nodes(dict.fromkeys(labels))
    return nodes.positions(labels), nodes


def as_kind(label: Any, kind: str, where: str) -> Any:
    if kind == "text":
        return str(label)
    with suppress(ArithmeticError, ValueError):
        number = Decimal(str(label)) if isinstance(label, str | numbers.Number) else None
        if number is not None and number.adjusted() < _MOST_DIGITS and number == int(number):
            return int(number)
    raise InputError(f'{where}: node {label!r:.60} is no integer, though labels="integer"')
