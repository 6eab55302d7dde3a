"""Check what `solve` was given, and turn labels into positions."""

import math
import numbers
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from splab.core.errors import InputError
from splab.core.graph import Graph
from splab.core.types import Number


def graph_from(given: Any, weight: Any) -> Graph:
    if isinstance(given, Graph) and weight is None:
        return given
    from splab.io import as_graph

    return as_graph(given, weight=weight)


def positions(graph: Graph, what: str, one: Hashable, many: Iterable[Hashable] | None) -> list[int]:
    """The distinct positions named by a pair of arguments such as `target` and `targets`."""
    if many is None:
        return [] if one is None else [graph.nodes.position(one)]
    if one is not None:
        raise InputError(f"give {what}= or {what}s=, not both")
    found = list(dict.fromkeys(map(graph.nodes.position, listed(f"{what}s", many))))
    if not found:
        raise InputError(f"{what}s is empty; name at least one node")
    return found


def listed(what: str, labels: Any) -> list[Any]:
    if isinstance(labels, str | bytes) or not isinstance(labels, Iterable):
        raise InputError(f"{what} must be a collection of nodes, such as [{labels!r}]")
    return list(labels.tolist() if isinstance(labels, np.ndarray) else labels)


def one_of(what: str, given: Any, *choices: str) -> None:
    if given not in choices:
        raise InputError(f"{what} must be one of {', '.join(map(repr, choices))}, not {given!r}")


def number(what: str, given: Any, least: Number = -math.inf) -> Number:
    """None for no limit, else a plain Python number."""
    value: Any = given.item() if isinstance(given, np.generic) else given
    if value is None:
        return None
    is_real = isinstance(value, numbers.Number) and not isinstance(value, complex | bool)
    if not is_real or value != value or value < least:
        kind = "a number" if least == -math.inf else f"a number, {least} or more"
        raise InputError(f"{what} must be {kind}, not {given!r}")
    return None if value == math.inf else value
