"""`as_graph`: a `Graph` from whatever a user has, under the user's own labels.

An object of another library is recognised through `sys.modules`: if the library has not been
imported, the object cannot be one of its own, so nothing is imported for the test.
"""

import os
import sys
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import chain
from operator import methodcaller
from typing import Any

import numpy as np

from splab.core.errors import InputError
from splab.core.graph import Graph
from splab.core.nodes import Nodes
from splab.core.types import Array

_values = methodcaller("values")


def as_graph(obj: Any, *, weight: Any = None) -> Graph:
    """Convert an edge list or iterator, a dict of dicts, a NetworkX or igraph graph, a SciPy or
    NumPy matrix, a DataFrame, or a file. The input is never changed.

    `weight` names an edge attribute or a column, or gives a column's position. For edges with
    attributes it may be a function of tail, head and attributes. False weighs each arc 1.
    """
    if isinstance(obj, Graph):
        return _with_own_weights(obj, weight, "a Graph")
    if _is(obj, "networkx", "Graph"):
        return _from_networkx(obj, weight)
    if _is(obj, "igraph", "Graph"):
        return _from_igraph(obj, weight)
    if _is(obj, "pandas", "DataFrame") or _is(obj, "pyarrow", "Table"):
        from splab.io.frames import from_frame

        return from_frame(obj.to_pandas() if _is(obj, "pyarrow", "Table") else obj, weight)
    if isinstance(obj, str | os.PathLike) or hasattr(obj, "read"):
        from splab.io.files import read

        return read(obj, weight=weight)
    sparse = _is(obj, "scipy.sparse", "sparray") or _is(obj, "scipy.sparse", "spmatrix")
    if sparse or (isinstance(obj, np.ndarray) and obj.dtype.names is None):
        from splab.io.matrices import from_dense, from_sparse

        return _with_own_weights((from_sparse if sparse else from_dense)(obj), weight, "a matrix")
    if _is(obj, "networkx.classes.reportviews", "OutEdgeView"):  # a mapping, but meant as a list
        return _from_edges(list(obj.data()), weight)
    if isinstance(obj, Mapping):
        return _from_mapping(obj, weight)
    if isinstance(obj, Iterable) and not isinstance(obj, bytes):
        return _from_edges(obj.tolist() if isinstance(obj, np.ndarray) else list(obj), weight)
    raise InputError(
        f"cannot make a graph of {obj!r:.60}; pass a Graph, an edge list, a dict of dicts, "
        "a NetworkX or igraph graph, a matrix, a DataFrame or a path"
    )


def _is(obj: Any, module: str, name: str) -> bool:
    return isinstance(obj, getattr(sys.modules.get(module), name, ()))


def _with_own_weights(graph: Graph, weight: Any, what: str) -> Graph:
    if weight is False:
        return graph.reweighted(np.ones(len(graph.heads), np.int64))
    if weight is not None:
        raise InputError(f"weight={weight!r} does not apply: {what} has one weight for each arc")
    return graph


def _from_edges(edges: list[Any], weight: Any, nodes: Iterable[Hashable] = ()) -> Graph:
    if edges and isinstance(edges[0], Mapping):
        import pandas as pd

        return as_graph(pd.DataFrame(edges, dtype=object), weight=weight)
    try:
        if edges and isinstance(edges[0][-1], Mapping):
            ends = [edge[:2] for edge in edges]
            weights = _from_attributes([edge[-1] for edge in edges], weight, lambda: ends)
            edges = [(*pair, w) for pair, w in zip(ends, weights, strict=True)]
        elif weight is False:
            edges = [edge[:2] for edge in edges]
        elif isinstance(weight, int):
            edges = [(edge[0], edge[1], edge[weight]) for edge in edges]
        elif weight is not None and edges:
            raise InputError(f"weight={weight!r} names an attribute, but the edges have none")
    except (TypeError, IndexError, AttributeError) as error:
        if weight is not None and not isinstance(weight, int):
            raise InputError(f"cannot take weight={weight!r} from the edges: {error}") from error
        if weight is not None:
            raise InputError(f"not every edge has a position {weight}: {error}") from None
    return Graph.from_edges(edges, nodes=nodes)


def _from_mapping(mapping: Mapping[Any, Any], weight: Any) -> Graph:
    """`{tail: {head: weight or attributes}}`, `{tail: [head or (head, weight)]}` or
    `{(tail, head): weight}`."""
    edges: list[Any] = []
    nodes = []
    for tail, row in mapping.items():
        if isinstance(row, Mapping):
            edges += [(tail, head, value) for head, value in row.items()]
        elif isinstance(row, Iterable) and not isinstance(row, str | bytes):
            edges += [(tail, *(end if _is_pair(end, mapping) else [end])) for end in row]
        elif isinstance(tail, tuple) and len(tail) == 2:
            edges.append((*tail, row))
            continue
        else:
            raise InputError(f"node {tail!r} maps to {row!r:.60}, not to its neighbours")
        nodes.append(tail)
    if len(set(map(len, edges))) > 1:
        raise InputError("some neighbours come with a weight and some without")
    return _from_edges(edges, weight, nodes)


def _is_pair(end: Any, mapping: Mapping[Any, Any]) -> bool:
    """Whether a neighbour is `(head, weight)`. Where nodes are tuples, a head is one too."""
    if not isinstance(end, tuple | list) or len(end) != 2:
        return False
    return isinstance(end[0], tuple) or not isinstance(next(iter(mapping)), tuple)


def _from_attributes(
    attributes: Sequence[Mapping[Any, Any]], weight: Any, ends: Callable[[], Iterable[Any]]
) -> list[Any]:
    """Each edge's weight. `ends` lists the edges, which is too slow to do unless it is needed."""
    if weight is False:
        return [1] * len(attributes)
    if callable(weight):
        found = [weight(*pair, each) for pair, each in zip(ends(), attributes, strict=True)]
        return [np.inf if value is None else value for value in found]  # as NetworkX hides an edge
    name = "weight" if weight is None else weight
    try:
        return [each[name] for each in attributes]
    except KeyError:
        pass
    if any(name in each for each in attributes):
        tail, head = next(p for p, each in zip(ends(), attributes, strict=True) if name not in each)
        raise InputError(f"the edge {tail!r} -> {head!r} has no {name!r}, though others have")
    if weight is not None:
        raise no_such_attribute(weight, chain.from_iterable(attributes))
    return [1] * len(attributes)


def no_such_attribute(weight: Any, present: Iterable[Any], where: str = "") -> InputError:
    names = ", ".join(map(repr, list(dict.fromkeys(present))[:30])) or "none"
    return InputError(f"{where}no edge has the attribute {weight!r}; those present are: {names}")


def _from_networkx(graph: Any, weight: Any) -> Graph:
    """The adjacency dicts are in the order of a `Graph` already, and hold an edge both ways."""
    nodes = Nodes(_as_range(list(graph)))
    adjacency = dict(graph.adjacency())
    rows = [adjacency[node] for node in nodes]
    degrees = np.fromiter(map(len, rows), np.int64, len(rows))
    heads = nodes.positions(chain.from_iterable(rows))
    attributes = list(chain.from_iterable(map(_values, rows)))
    first_arc, keys = _starts(degrees), None
    if graph.is_multigraph():
        parallel = np.fromiter(map(len, attributes), np.int64, len(attributes))
        first_arc, heads = _starts(parallel)[first_arc], heads.repeat(parallel)
        keys = list(chain.from_iterable(attributes))
        attributes = list(chain.from_iterable(map(_values, attributes)))

    def ends() -> Iterable[Any]:
        tails = np.arange(len(nodes)).repeat(np.diff(first_arc)).tolist()
        return ((nodes[t], nodes[h]) for t, h in zip(tails, heads.tolist(), strict=True))

    weights = _from_attributes(attributes, weight, ends)
    return Graph.from_csr(
        first_arc, heads, weights, nodes=nodes, keys=keys, directed=graph.is_directed()
    )


def _as_range(labels: list[Any]) -> Sequence[Any]:
    """A range finds a label without hashing it."""
    if set(map(type, labels)) == {int} and labels == list(range(len(labels))):
        return range(len(labels))
    return labels


def _starts(counts: Array) -> Array:
    return np.concatenate(([0], counts.cumsum()))


def _from_igraph(graph: Any, weight: Any) -> Graph:
    """Nodes go by their `name` if they have one. An arc's key is its edge's index."""
    labels = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    edges, present = graph.get_edgelist(), graph.es.attributes()
    ends = np.fromiter(chain.from_iterable(edges), np.int64, 2 * len(edges)).reshape(-1, 2).T
    weights = None
    if callable(weight):
        attributes = [edge.attributes() for edge in graph.es]
        weights = _from_attributes(
            attributes, weight, lambda: ((labels[t], labels[h]) for t, h in edges)
        )
    elif weight is None or weight in present:
        weights = graph.es[weight or "weight"] if (weight or "weight") in present else None
    elif weight is not False and edges:
        raise no_such_attribute(weight, present)
    return Graph.from_arrays(ends[0], ends[1], weights, nodes=labels, directed=graph.is_directed())
