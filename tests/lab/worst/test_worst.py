"""The search for worst cases: what it reaches, and that its graphs give their counts again."""

import json

import networkx as nx
import pytest

import splab
from splab.cli import main
from splab.lab.worst import scoring


def test_it_reaches_the_known_bounds_of_small_graphs():
    # Pass k of `fifo` can scan all but k nodes. `greedy` can do no more than scan a node once for
    # each path to it, and a complete acyclic graph has 2^(n-1) paths from its source.
    assert splab.worst_case("fifo", max_n=6, tries=600).costs == {2: 2, 3: 4, 4: 7, 5: 11, 6: 16}
    assert splab.worst_case("greedy", max_n=5, weights="acyclic", tries=800).costs[5] == 2**4
    assert splab.worst_case("greedy", max_n=5, tries=50).costs == {n: n for n in range(2, 6)}


@pytest.mark.parametrize(
    ("strategy", "queue", "weights", "measure"),
    [
        ("deque", None, "nonnegative", "scans"),
        ("auto", None, "any", "improvements"),
        ("tlg", "pairing", "any", "work"),
        ("greedy", "heapq", "acyclic", "comparisons"),
    ],
)
def test_each_graph_is_of_its_kind_and_gives_its_count_again(strategy, queue, weights, measure):
    found = splab.worst_case(strategy, queue, max_n=6, weights=weights, measure=measure, tries=100)
    assert list(found.graphs) == list(found.costs) == [2, 3, 4, 5, 6]
    for n, graph in found.graphs.items():
        stats = splab.solve(graph, strategy=strategy, queue=queue, count_steps=True).stats
        assert graph.n == n and getattr(stats, measure) == found.costs[n]
        arcs = nx.DiGraph(graph.to_networkx())
        assert not nx.negative_edge_cycle(arcs) and arcs.number_of_edges() == graph.m
        assert weights != "nonnegative" or graph.min_weight >= 0
        assert weights != "acyclic" or nx.is_directed_acyclic_graph(arcs)


def test_a_budget_in_tries_repeats_exactly():
    def search(seed):
        return json.loads(splab.worst_case("slf", max_n=7, tries=150, seed=seed).to_json())

    first = search(3)
    assert first == search(3) and first["cells"] != search(4)["cells"] and first["tries"] <= 150


def test_a_graph_that_needs_too_many_scans_ends_the_search(monkeypatch):
    for module in scoring, splab.lab.worst.search:
        monkeypatch.setattr(module, "MOST_SCANS", 20)
    found = splab.worst_case("greedy", max_n=12, weights="acyclic", tries=2000)
    assert max(found.costs) < 12 and "needs more than 20 scans" in repr(found)


@pytest.mark.slow
@pytest.mark.every_pair
def test_it_finds_the_exponential_case_of_slf():
    costs = splab.worst_case("slf", max_n=29, tries=25_000).costs
    assert costs[29] > 1.9 * costs[25] > 1.9**2 * costs[21]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_n": 1}, "max_n must be"),
        ({"max_n": 4.5}, "max_n must be"),
        ({"weights": "negative"}, "weights must be one of"),
        ({"measure": "seconds"}, "measure must be one of"),
        ({"seconds": 0}, "seconds must be"),
        ({"seconds": float("inf")}, "needs an end"),
        ({"tries": 1.5}, "tries must be"),
        ({"queue": "heapq", "measure": "work"}, "heap holds a list"),
    ],
)
def test_a_bad_argument_is_named(options, message):
    with pytest.raises(splab.InputError, match=message):
        splab.worst_case("greedy", **options)


def test_the_command_exports_a_graph_for_solve_and_draws_it(tmp_path, capsys):
    files = {"save": "worst.gr", "report": "worst.html", "drawing": "worst.svg", "output": "w.json"}
    options = [f"--{option}={tmp_path / name}" for option, name in files.items()]
    assert main(["worst", "deque", "--max-n=5", "--tries=200", *options]) == 0
    assert "lower bound only" in capsys.readouterr().out
    cost = json.loads((tmp_path / "w.json").read_text())["cells"][-1]["cost"]
    assert splab.solve(splab.read(tmp_path / "worst.gr"), strategy="deque").stats.scans == cost > 5
    assert (tmp_path / "worst.html").read_text("utf-8").count("<img") == 2
    assert (tmp_path / "worst.svg").stat().st_size
    assert main(["worst", "deque", f"--save={tmp_path / 'worst.txt'}"]) == 2
