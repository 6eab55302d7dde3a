import json
import os
import subprocess
import sys

import networkx as nx
import pytest
import splib_by_hand as by_hand

import splab
from splab.families import FAMILIES, draft
from splab.families.stream import Stream


def arcs_of(graph):
    tails, heads, weights = (column.tolist() for column in graph.to_arrays())
    return [(u + 1, v + 1, w) for u, v, w in zip(tails, heads, weights, strict=True)]


def as_networkx(graph):
    other = nx.MultiDiGraph()
    other.add_nodes_from(graph.nodes)
    other.add_weighted_edges_from(arcs_of(graph))
    return other


def distances(graph):
    return nx.single_source_bellman_ford_path_length(as_networkx(graph), graph.source)


def test_the_stream_has_splibs_states():
    assert Stream(961).states(3).tolist() == [569631317, 1040771705, 1412879213]


def test_the_top_state_stays_in_range():
    before_top = (2**31 - 1) * pow(5**13, -1, 2**31) % 2**31
    assert Stream(before_top).uniform(3, 9, 1).tolist() == [9]


def test_families_have_splibs_sizes_weights_and_distances(shared):
    for case in json.loads((shared / "reference/scan_counts.json").read_text()):
        graph = splab.generate(case["family"], **case["parameters"])
        found = graph.n, graph.m, graph.weights.sum(), sum(distances(graph).values())
        assert found == (case["nodes"], case["arcs"], case["weight_sum"], case["distance_sum"])


@pytest.mark.parametrize("seed", [1, 2, 961, 2**31 - 1])
@pytest.mark.parametrize(
    ("family", "parameters", "oracle"),
    [
        ("rand-len", {"n": 2, "low": 3, "high": 9}, lambda s: by_hand.random(s, 2, 8, 3, 9)),
        ("rand-4", {"n": 50}, lambda s: by_hand.random(s, 50, 200)),
        ("rand-dense", {"n": 4}, lambda s: by_hand.random(s, 4, 4)),
        ("rand-dense", {"n": 31}, lambda s: by_hand.random(s, 31, 240)),
        ("rand-p", {"n": 9, "potential": 77}, lambda s: by_hand.random(s, 9, 36, potential=77)),
        ("acyc-pos", {"n": 2}, lambda s: by_hand.acyclic(s, 2, 0, 10**4, 1)),
        ("acyc-neg", {"n": 3}, lambda s: by_hand.acyclic(s, 3, -(10**4), 0, -1)),
        ("acyc-p2n", {"n": 40, "f": 30}, lambda s: by_hand.acyclic(s, 40, -3000, 7000)),
        ("grid-ssquare", {"n": 4}, lambda s: by_hand.grid(s, 2, 2)),
        ("grid-ssquare-s", {"n": 25}, lambda s: by_hand.grid(s, 5, 5, artificial=True)),
        ("grid-swide", {"n": 48}, lambda s: by_hand.grid(s, 16, 3)),
        ("grid-slong", {"n": 16}, lambda s: by_hand.grid(s, 1, 16)),
        ("grid-phard", {"n": 800}, lambda s: by_hand.grid(s, 25, 32, hard=True, power=2)),
        ("grid-nhard", {"n": 96}, lambda s: by_hand.grid(s, 3, 32, (-(10**4), -1000), hard=True)),
    ],
)
def test_families_match_one_draw_at_a_time_arc_for_arc(family, parameters, oracle, seed):
    assert arcs_of(splab.generate(family, seed=seed, **parameters)) == oracle(seed)


def test_the_compiled_sort_gives_the_same_arcs(monkeypatch):
    monkeypatch.setattr(draft, "_WORTH_IMPORTING_NUMBA", 0)
    monkeypatch.setattr(draft, "_WORTH_LOADING_THE_KERNEL", 0)
    assert arcs_of(splab.generate("rand-4", n=300, seed=5)) == by_hand.random(5, 300, 1200)


def test_a_small_graph_imports_no_numba():
    code = "import splab, sys; splab.generate('acyc-p2n', n=4096); sys.exit('numba' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.slow
def test_a_damaged_cache_costs_only_time(tmp_path):
    code = "import splab; print(splab.generate('acyc-pos', n=100_000).heads[::1000].tolist())"
    command = {
        "args": [sys.executable, "-c", code],
        "env": os.environ | {"NUMBA_CACHE_DIR": tmp_path},
    }
    first = subprocess.check_output(**command)
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(b"not a cache")
    assert subprocess.check_output(**command) == first


@pytest.mark.parametrize("family", FAMILIES)
def test_shuffling_renumbers_the_nodes_and_keeps_the_distances(family):
    plain, shuffled = (splab.generate(family, n=64, shuffle=flag) for flag in (False, True))
    assert list(shuffled.nodes) == list(range(1, plain.n + 1))
    assert arcs_of(shuffled) != arcs_of(plain)
    assert sorted(distances(shuffled).values()) == sorted(distances(plain).values())
    assert len(distances(plain)) == plain.n


@pytest.mark.parametrize(("n", "size"), [(1, 1), (20, 1), (20, 2), (23, 5), (21, 5), (9, 9)])
def test_layered_has_components_of_its_size_and_negative_arcs_only_between_them(n, size):
    graph = splab.generate("layered", n=n, size=size)
    components = sorted(map(sorted, nx.strongly_connected_components(as_networkx(graph))))
    assert components == [list(range(v, min(v + size, n + 1))) for v in range(1, n + 1, size)]
    assert all((w < 0) == ((u - 1) // size != (v - 1) // size) for u, v, w in arcs_of(graph))


@pytest.mark.parametrize("k", [1, 61, 62, 200])
def test_exponential_is_acyclic_and_exact_at_any_size(k):
    graph = splab.generate("exponential", k=k)
    assert nx.is_directed_acyclic_graph(as_networkx(graph))
    assert distances(graph)[2 * k + 1] == 1 - 2**k


@pytest.mark.parametrize(
    ("family", "parameters", "message"),
    [
        ("rand4", {"n": 8}, "did you mean 'rand-4'"),
        ("rand-4", {}, "rand-4 needs n"),
        ("rand-4", {"n": 1}, "n must be at least 2"),
        ("rand-4", {"n": 8.5}, "n must be a whole number"),
        ("rand-4", {"n": "8"}, "n must be a whole number"),
        ("rand-4", {"n": 8, "f": 3}, "no parameter 'f'; it takes n, seed"),
        ("rand-4", {"n": 8, "seed": -1}, "seed must be within"),
        ("rand-4", {"n": 8, "shuffle": "no"}, "shuffle must be true or false"),
        ("rand-len", {"n": 8, "low": 5, "high": 4}, "high must be within 5"),
        ("acyc-p2n", {"n": 8, "f": 101}, "f must be within 0..100"),
        ("grid-ssquare", {"n": 1000}, "a square, such as 961 or 1024"),
        ("grid-phard", {"n": 100}, "a multiple of 32"),
        ("layered", {"n": 8, "size": 0}, "size must be at least 1"),
        ("exponential", {"n": 9, "k": 4}, "either n or k"),
    ],
)
def test_a_bad_parameter_is_named(family, parameters, message):
    with pytest.raises(splab.InputError, match=message):
        splab.generate(family, **parameters)


def test_a_graph_too_large_to_hold_is_refused_before_it_is_built():
    with pytest.raises(splab.LimitError, match="250,000,000,000 arcs"):
        splab.generate("rand-dense", n=10**6)
