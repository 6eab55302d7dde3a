import pytest
from hypothesis import given
from oracle import graph_of, graphs, reachable

from splab.core import components as module
from splab.core.components import CYCLIC, NEGATIVE, SINGLE, components
from splab.engine import Runner


@pytest.mark.parametrize("steps", [1, 1000])
@given(graph=graphs(most=12))
def test_components_are_the_mutually_reachable_nodes_in_topological_order(graph, steps):
    n, arcs = graph
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, "_STEPS_A_SLICE", steps)
        order, rank, kind = components(graph_of(n, arcs), Runner("python"))
    below = [reachable(n, arcs, [node]) for node in range(n)]
    assert all(rank[u] <= rank[v] for u, v, _ in arcs)
    for node in range(n):
        members = {other for other in below[node] if node in below[other]}
        start = rank[node] - 1
        assert set(order[start : start + len(members)]) == members
        inside = [w for u, v, w in arcs if u in members and v in members]
        expected = SINGLE if not inside else NEGATIVE if min(inside) < 0 else CYCLIC
        assert kind[start : start + len(members)].tolist() == [expected] + [0] * (len(members) - 1)
