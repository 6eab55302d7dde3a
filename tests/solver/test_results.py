import math
import pickle
import threading
from fractions import Fraction

import numpy as np
import pytest
from oracle import parse

import splab
from splab import Graph
from splab.solver.answer import ENDLESS, EXACT, FARTHER
from splab.solver.many import solve_each

INF = math.inf
ROADS = [("a", "b", 2), ("b", "c", -1), ("a", "c", 4), ("d", "a", 1)]


def test_a_result_reads_under_the_users_labels():
    result = splab.solve(ROADS, "a", strategy="Bellman-Ford", queue="BINARY", engine="python")
    assert result.dist == {"a": 0, "b": 2, "c": 1, "d": INF}
    assert result.pred == {"a": None, "b": "a", "c": "b", "d": None}
    assert list(result.rows()) == [("a", 0, None), ("b", 2, "a"), ("c", 1, "b"), ("d", INF, None)]
    assert result.path_arcs("c") == [("a", "b", 2, 0), ("b", "c", -1, 1)]
    assert (result.strategy, result.queue, result.engine) == ("fifo", "binary", "python")
    assert "e" not in result.dist and result.dist.get("e") is None


def test_the_counters_match_a_run_by_hand():
    stats = splab.solve(ROADS, "a", strategy="greedy").stats
    assert (stats.scans, stats.arcs_examined, stats.improvements) == (3, 3, 3)
    assert (stats.pushes, stats.decreases, stats.pops, stats.steps) == (3, 1, 3, None)


def test_steps_are_cells_for_an_array_queue_and_comparisons_for_a_wrapped_one():
    def steps(queue, leaves):
        star = [(0, v, v * 7919 % 1009) for v in range(1, leaves + 1)]
        return splab.solve(star, 0, strategy="greedy", queue=queue, count_steps=True).stats.steps

    assert 400 * 399 / 2 < steps("list", 400) < 400 * 400
    for queue in "binary", "heapq":
        assert math.log2(math.factorial(400)) < steps(queue, 400) < 10 * 400 * math.log2(400)


def test_to_numpy_keeps_integers_exact():
    assert splab.solve(ROADS, "d").to_numpy().dtype == np.int64
    assert splab.solve(ROADS, "a").to_numpy().tolist() == [0, 2, 1, INF]
    assert splab.solve([(0, 1, 2**60 + 1), (2, 0, 1)], 0).to_numpy().tolist() == [0, 2**60 + 1, INF]


def test_exports_hold_the_tree():
    result = splab.solve(ROADS, "a")
    frame = result.to_pandas()
    assert frame["distance"].to_dict() == result.dist
    assert frame["predecessor"].to_dict() == result.pred
    tree = result.to_networkx()
    assert list(tree.edges(data="weight")) == [("a", "b", 2), ("b", "c", -1)]
    assert dict(tree.nodes(data="distance")) == result.dist
    assert result.to_scipy().toarray()[:2].tolist() == [[0, 2, 0, 0], [0, 0, -1, 0]]


def test_results_and_errors_survive_pickling():
    assert pickle.loads(pickle.dumps(splab.solve(ROADS, "a"))).path("c") == ["a", "b", "c"]
    with pytest.raises(splab.NegativeCycleError) as caught:
        splab.solve([(0, 0, -1)], 0)
    assert pickle.loads(pickle.dumps(caught.value)).cycle == [0]


def test_after_an_early_stop_no_provisional_number_shows():
    result = splab.solve(parse("0>1:1 0>2:9 1>2:1 2>3:1"), 0, target=1, strategy="greedy")
    assert result.dist == {0: 0, 1: 1} and list(result.to_pandas().index) == [0, 1]
    for ask in (
        result.dist.__getitem__,
        result.pred.__getitem__,
        result.path,
        lambda _: result.to_numpy(),
    ):
        with pytest.raises(splab.NotSettledError):
            ask(2)


def test_a_cutoff_is_compared_exactly():
    assert splab.solve([(0, 1, 2**53 + 1)], 0, cutoff=float(2**53)).dist[1] == INF
    assert splab.solve([(0, 1, 0.1)], 0, cutoff=Fraction(1, 10)).dist[1] == INF  # 0.1 is above it
    assert splab.solve([(0, 1, 2), (1, 2, 1)], 0, cutoff=2.5).dist == {0: 0, 1: 2, 2: INF}


def test_longest_paths_give_a_critical_path_or_name_a_positive_cycle():
    result = splab.solve(parse("0>1:3 0>2:2 1>3:1 2>3:4 2>3:5 4>0:1"), 0, longest=True)
    assert (result.dist[3], result.path(3), result.dist[4]) == (7, [0, 2, 3], -INF)
    assert result.path_arcs(3)[-1] == (2, 3, 5, 4)
    with pytest.raises(splab.NegativeCycleError, match="positive cycle of weight 3"):
        splab.solve(parse("0>1:1 1>0:2"), 0, longest=True)


def test_auto_says_what_ran():
    ran = {
        "0>1:1 1>0:1": "delta",
        "0>1:-1 1>2:1 2>1:1": "tlg",
        "0>1:-1 1>0:2": "tlg(inner=adaptive)",
    }
    for text, name in ran.items():
        assert splab.solve(parse(text), 0).strategy == name
        assert splab.solve(parse(text), 0, strategy=name).strategy == name


def test_progress_reports_rising_counts_up_to_the_total():
    reports = []
    graph = splab.generate("exponential", k=15)
    result = splab.solve(graph, strategy="greedy", engine="python", progress=reports.append)
    scans = [stats.scans for stats in reports]
    assert scans == sorted(scans) and scans[-1] == result.stats.scans
    splab.solve_many(ROADS, ["a", "b", "c"], progress=reports.append)
    assert [stats.scans for stats in reports[len(scans) :]] == [3, 2, 1]


def test_progress_follows_the_sources_even_if_a_later_one_is_done_first():
    second_is_taken, reports = threading.Event(), []

    def take(place, result):
        if place == 2:  # by the thread that has had the second
            second_is_taken.set()
        assert place > 0 or second_is_taken.wait(60)

    solve_each(Graph.from_edges(ROADS), ["a", "b", "c"], take, 2, reports.append, {})
    assert [stats.scans for stats in reports] == [3, 2, 1]


def test_components_are_found_once_for_a_graph():
    graph = Graph.from_edges(ROADS)
    splab.solve(graph, "a", strategy="tlg")
    first = graph.cache["components"]
    splab.solve_many(graph, ["b", "d"])
    assert graph.cache["components"] is first and not graph.uncached().cache


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"source": None}, "no source"),
        ({"sources": ["a"]}, "not both"),
        ({"source": None, "sources": []}, "empty"),
        ({"source": None, "sources": "ab"}, "collection"),
        ({"strategy": "tgl"}, "did you mean 'tlg'"),
        ({"queue": dict}, "subclass of splab.Queue"),
        ({"queue": "dial(size=3)"}, "its options: buckets"),
        ({"queue": "dial(buckets=0)"}, "whole number of buckets"),
        ({"strategy": "delta(width=-1)"}, "positive width"),
        ({"engine": "fast"}, "engine must be"),
        ({"on_negative_cycle": "ignore"}, "'raise', 'mark'"),
        ({"cutoff": math.nan}, "cutoff must be a number"),
        ({"cutoff": "5"}, "cutoff must be a number"),
        ({"cutoff": 5, "longest": True}, "longest"),
        ({"max_scans": -1}, "0 or more"),
        ({"progress": "yes"}, "progress must be"),
    ],
)
def test_a_bad_argument_names_its_cause(options, cause):
    with pytest.raises(splab.InputError, match=cause):
        splab.solve(ROADS, **{"source": "a"} | options)


def test_a_strategy_that_stops_too_soon_gives_no_result():
    class Quitter(splab.Greedy):
        def select(self):
            return super().select() if self.queue.size == 1 else -1

    with pytest.raises(splab.VerificationError):
        splab.solve(ROADS, "a", strategy=Quitter)


DIAMOND = "0>1:1 1>2:0 2>1:0 0>3:5 2>3:1 4>0:1"
TAMPERING = {
    "a distance too high": ("dist", {3: 5}, "shorter path"),
    "a distance too low": ("dist", {3: 1}, "no arc from its predecessor"),
    "a source away from zero": ("dist", {0: 1}, "source"),
    "all distances shifted": ("dist", {0: -1, 1: 0, 2: 0, 3: 1}, "no predecessor"),
    "a distance for an unreachable node": ("dist", {4: 7}, "no predecessor"),
    "a predecessor whose arc is slack": ("pred", {3: 0}, "no arc from its predecessor"),
    "a predecessor without an arc": ("pred", {3: 1}, "no arc from its predecessor"),
    "an unreached predecessor": ("pred", {3: 4}, "without a distance"),
    "a loop of tight arcs": ("pred", {1: 2}, "loop"),
}


@pytest.mark.parametrize("number", [int, float, Fraction])
@pytest.mark.parametrize("fault", TAMPERING)
def test_verify_rejects(fault, number):
    result = splab.solve(parse(DIAMOND, number), 0)
    result.verify()
    field, changes, complaint = TAMPERING[fault]
    for node, value in changes.items():
        getattr(result._answer, field)[node] = value
    with pytest.raises(splab.VerificationError, match=complaint):
        result.verify()


def test_verify_rejects_a_reachable_node_that_is_called_unreachable():
    result = splab.solve(parse(DIAMOND), 0)
    result._answer.dist[3], result._answer.pred[3] = result._answer.unreached, -1
    with pytest.raises(splab.VerificationError, match="said to be unreachable"):
        result.verify()


def test_verify_allows_floats_only_their_rounding():
    result = splab.solve(parse("0>1:1e-20 1>2:-3e-20 0>2:0", float), 0)
    result._answer.dist[2] *= 1 + 1e-10
    with pytest.raises(splab.VerificationError):
        result.verify()


@pytest.mark.parametrize(("node", "state"), [(3, EXACT), (4, ENDLESS)])
def test_verify_rejects_a_wrong_mark(node, state):
    result = splab.solve(parse("0>1:1 1>2:-3 2>1:1 2>3:1 0>4:2"), 0, on_negative_cycle="mark")
    result._answer.state[node] = state
    with pytest.raises(splab.VerificationError):
        result.verify()


def test_verify_rejects_a_node_at_the_cutoff_that_is_called_beyond_it():
    result = splab.solve(parse("0>1:5 1>2:1 2>3:1"), 0, cutoff=5)
    result._whole.state[1] = FARTHER
    with pytest.raises(splab.VerificationError, match="within the cutoff"):
        result.verify()
