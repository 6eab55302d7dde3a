"""Other libraries, each with its own graph built ahead of the timer, by its fastest right method.

A peer is a function of (n, tails, heads, weights, source) that returns the call to time.
"""

import numpy as np
import pytest

from splab.core.reach import Reach, spread
from splab.engine import Runner


def scipy(n, tails, heads, weights, source):
    from scipy.sparse import csgraph, csr_array

    matrix = csr_array((weights, (tails.astype(np.int32), heads.astype(np.int32))), (n, n))
    method = csgraph.dijkstra if weights.min() >= 0 else csgraph.bellman_ford
    return lambda: method(matrix, indices=source)


def igraph(n, tails, heads, weights, source):
    import igraph

    graph = igraph.Graph(n, np.column_stack([tails, heads]), directed=True)
    graph.es["weight"] = weights.tolist()
    method = "dijkstra" if weights.min() >= 0 else "bellman_ford"
    return lambda: graph.distances(source, weights="weight", algorithm=method)[0]


def rustworkx(n, tails, heads, weights, source):
    import rustworkx

    graph = rustworkx.PyDiGraph()
    graph.add_nodes_from(range(n))
    graph.add_edges_from(list(zip(tails.tolist(), heads.tolist(), weights.tolist(), strict=True)))
    method = "dijkstra" if weights.min() >= 0 else "bellman_ford"
    lengths = getattr(rustworkx, f"digraph_{method}_shortest_path_lengths")
    return lambda: lengths(graph, source, float)


def networkit(n, tails, heads, weights, source):
    import networkit

    if weights.min() < 0:
        return None  # it has no method for negative arcs
    graph = networkit.GraphFromCoo((weights, (tails, heads)), n, weighted=True, directed=True)

    def call():
        search = networkit.distance.Dijkstra(graph, source, storePaths=False)
        search.run()
        return np.array(search.getDistances(asarray=True))

    return call


def edsger(n, tails, heads, weights, source):
    import pandas as pd
    from edsger.path import BellmanFord, Dijkstra

    edges = pd.DataFrame({"tail": tails, "head": heads, "weight": weights})
    solver = (Dijkstra if weights.min() >= 0 else BellmanFord)(edges)
    return lambda: solver.run(source)


def networkx_graph(tails, heads, weights):
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_weighted_edges_from(
        zip(tails.tolist(), heads.tolist(), weights.tolist(), strict=True)
    )
    return nx, graph


def networkx(n, tails, heads, weights, source):
    nx, graph = networkx_graph(tails, heads, weights)
    if weights.min() >= 0:
        return lambda: nx.single_source_dijkstra_path_length(graph, source)
    return lambda: nx.goldberg_radzik(graph, source)[1]


def networkx_bellman_ford(n, tails, heads, weights, source):
    """Quicker than Goldberg and Radzik's method on some graphs."""
    nx, graph = networkx_graph(tails, heads, weights)
    return lambda: nx.single_source_bellman_ford_path_length(graph, source)


ALL = scipy, igraph, rustworkx, networkit, edsger, networkx


def calls(graph, peers=ALL):
    """The peers get only the lightest of parallel arcs, since some would add them up."""
    lightest = graph.to_scipy().tocoo()
    ends = [ids.astype(np.int64) for ids in lightest.coords]
    arguments = graph.n, *ends, lightest.data.astype(float), graph.nodes.position(graph.source)
    built = {peer.__name__: peer(*arguments) for peer in peers}
    return {name: call for name, call in built.items() if call}


def checker(graph):
    """Verifies splab's result, and holds each peer to it."""
    expected = []

    def check(name, result):
        if hasattr(result, "verify"):
            result.verify()
            expected.append(result.to_numpy().astype(float))
            result = expected[-1]
        elif hasattr(result, "items"):
            found = {graph.nodes.position(graph.source): 0, **dict(result.items())}
            result = [found.get(node, np.inf) for node in range(graph.n)]
        distances = np.where(np.asarray(result) > 1e308, np.inf, result)
        if not np.allclose(distances, expected[0], rtol=1e-12, atol=0):
            pytest.fail(f"{name} disagrees")

    return check


def floor(graph):
    """A compiled breadth-first search: the least that reading this graph can cost."""
    source = graph.nodes.position(graph.source)
    return lambda: Runner("compiled").bind(spread, graph, Reach(graph.n))(source)
