"""Inputs of the kinds that shortest-path libraries are known to get wrong."""

import math
from decimal import Decimal
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from oracle import COMPILABLE, QUEUES, STRATEGIES, parse

import splab
from splab import Graph

INF = math.inf
QUICK = ("greedy", None)


def ways():
    """Every pair interpreted, in one case a strategy; and pairs compiled, in rising numbers."""
    yield from (pytest.param((name, QUEUES, "python"), id=name) for name in STRATEGIES)
    for strategy in STRATEGIES:
        for queue in [None, *COMPILABLE]:
            mark = pytest.mark.slow if queue is None else pytest.mark.every_pair
            marks = () if (strategy, queue) == QUICK else mark
            way = strategy, [queue], "compiled"
            yield pytest.param(way, id=f"{strategy}-{queue}-compiled", marks=marks)


@pytest.fixture(params=list(ways()))
def solvers(request):
    strategy, queues, engine = request.param
    return [partial(splab.solve, strategy=strategy, queue=q, engine=engine) for q in queues]


def unrestricted(solvers):
    """For a graph with a negative arc on a cycle, `tlg` needs an inner strategy that takes it."""
    lifted = {"tlg": "tlg(inner=tarjan)"}
    names = [solve.keywords["strategy"] for solve in solvers]
    return [
        partial(solve, strategy=lifted.get(s, s)) for solve, s in zip(solvers, names, strict=True)
    ]


ANSWERS = {
    "negative arc after a scan": ("0>1:2 0>2:3 2>1:-2 1>3:1", {}, [0, 1, 3, 2]),
    "cutoff over a hill": ("0>1:8 1>2:-6", {"cutoff": 5}, [0, INF, 2]),
    "cutoff is inclusive": ("0>1:5", {"cutoff": 5}, [0, 5]),
    "unreachable negative cycle": ("0>1:1 2>2:-1", {}, [0, 1, INF]),
    "zero cycle": ("0>1:0 1>2:0 2>1:0 2>3:1", {}, [0, 0, 0, 1]),
    "parallel arcs": ("0>1:5 0>1:2 0>1:7", {}, [0, 2]),
}


def test_integer_answers(solvers):
    for solve in solvers:
        for trap, (text, options, expected) in ANSWERS.items():
            result = solve(parse(text), 0, **options)
            result.verify()
            assert [result.dist[node] for node in range(len(expected))] == expected, trap


def test_a_run_stops_at_its_target_only_when_that_is_safe(solvers):
    for solve in solvers:
        assert solve(parse("0>1:2 0>2:3 2>1:-2 1>3:1"), 0, target=1).dist[1] == 1


def test_a_path_within_the_cutoff_may_pass_beyond_it(solvers):
    for solve in solvers:
        assert solve(parse("0>1:8 1>2:-6"), 0, cutoff=5).path(2) == [0, 1, 2]


def test_float_cycles_that_are_zero_but_for_rounding_are_not_negative(solvers):
    for solve in unrestricted(solvers):
        for text in "0>1:0.1 1>2:0.4 2>1:-0.4", "0>1:0.3 1>2:0.6 2>0:-0.9":
            arcs = parse(text, float)
            result = solve(arcs, 0)
            result.verify()
            assert result.path(2) == [0, 1, 2]
            assert list(result.dist.values()) == [0, arcs[0][2], arcs[0][2] + arcs[1][2]]


def test_a_negative_cycle_is_given_without_its_lead_in(solvers):
    behind = parse("0>1:1 1>2:-3 2>1:1 2>3:1 0>4:2")
    for solve in unrestricted(solvers):
        for arcs, cycle, weight in (parse("0>1:1 1>1:-1"), [1], -1), (behind, [1, 2], -2):
            with pytest.raises(splab.NegativeCycleError) as caught:
                solve(arcs, 0)
            assert (caught.value.cycle, caught.value.weight) == (cycle, weight)
        marked = solve(behind, 0, on_negative_cycle="mark")
        assert marked.dist == {0: 0, 1: -INF, 2: -INF, 3: -INF, 4: 2}


def test_a_negative_undirected_edge_is_a_cycle_and_the_message_says_why(solvers):
    graph = Graph.from_edges([(0, 1, -1)], directed=False)
    for solve in unrestricted(solvers):
        with pytest.raises(splab.NegativeCycleError, match="undirected") as caught:
            solve(graph, 0)
        assert (caught.value.cycle, caught.value.weight) == ([0, 1], -2)


def test_paths_through_a_zero_cycle_end(solvers):
    for solve in solvers:
        result = solve(parse("0>1:0 1>2:0 2>1:0 2>3:1"), 0)
        assert [result.path(node) for node in (1, 2, 3)] == [[0, 1], [0, 1, 2], [0, 1, 2, 3]]


@pytest.mark.filterwarnings("ignore:these weights")
def test_integers_are_exact_and_never_wrap(solvers):
    narrow = np.array([[0, 1], [1, 2], [2_000_000_000] * 2], np.int32)
    for solve in solvers:
        assert solve(Graph.from_arrays(*narrow), 0).dist[2] == 4_000_000_000
        for weight in 2**62, -(2**62), 10**400:
            assert solve([(i, i + 1, weight) for i in range(3)], 0).dist[3] == 3 * weight


@pytest.mark.filterwarnings("ignore:these weights")
def test_wide_integers_are_exact(solvers):
    for solve in solvers:
        result = solve([(0, 1, 9007199254740993), (2, 0, 1)], 0)
        assert result.dist[1] == result.to_numpy()[1] == 9007199254740993
        assert type(result.dist[1]) is int
        assert solve(parse(f"0>1:1 0>2:{10**12} 2>3:1"), 0).dist[3] == 10**12 + 1
        result = solve([(i, i + 1, 2**60) for i in range(20)], 0)  # each arc fits, the sum does not
        assert (result.dist[20], result.engine) == (20 * 2**60, "python")


@pytest.mark.filterwarnings("ignore:these weights")
def test_fractions_and_decimals_are_exact(solvers):
    tiny = Decimal("1e-40")
    for solve in solvers:
        assert solve(parse("0>1:1/3 1>2:1/6 0>2:2/3", Fraction), 0).dist[2] == Fraction(1, 2)
        result = solve([(0, 1, Decimal(10**9)), (1, 2, tiny)], 0)
        assert str(result.dist[2]) == "1000000000." + "0" * 39 + "1"


def test_there_is_no_absolute_tolerance(solvers):
    for solve in solvers:
        assert solve(parse("0>1:3e-20 0>2:1e-20 2>1:1e-20", float), 0).dist[1] == 2e-20
    for solve in unrestricted(solvers):
        with pytest.raises(splab.NegativeCycleError):
            solve(parse("0>1:1e-20 1>0:-2e-20", float), 0)


def test_a_gain_that_a_float_absorbs_strands_no_node(solvers):
    arcs = parse("0>1:2 0>2:0 1>3:1e20 2>1:1 3>4:1e20", float)
    for solve in solvers:
        assert solve(arcs, 0).dist[4] == 2e20


def test_float_overflow_is_an_error(solvers):
    for solve in solvers:
        assert solve([(0, 1, 1.5e308), (0, 2, 1.0)], 0).dist[1] == 1.5e308
        for weight in 1.5e308, -1.5e308:
            with pytest.raises(splab.LimitError, match="too large for a float"):
                solve([(0, 1, weight), (1, 2, weight)], 0)


def test_path_arcs_names_the_lightest_parallel_arc(solvers):
    for solve in solvers:
        assert solve(parse("0>1:5 0>1:2 0>1:7"), 0).path_arcs(1) == [(0, 1, 2, 1)]


def test_an_infinite_arc_leads_nowhere(solvers):
    for solve in solvers:
        assert solve([(0, 1, INF)], 0).dist[1] == INF


def test_the_source_as_target_and_an_unreachable_target(solvers):
    for solve in solvers:
        result = solve(parse("0>1:1 2>1:1"), 0, target=0)
        assert (result.dist[0], result.path(0), result.path_arcs(0)) == (0, [0], [])
        result = solve(parse("0>1:1 2>1:1"), 0, target=2)
        assert (result.dist[2], result.pred[2]) == (INF, None)
        with pytest.raises(splab.NoPathError):
            result.path(2)


def test_a_repeated_source_counts_once(solvers):
    for solve in solvers:
        result = solve(parse("0>1:5 1>2:5 3>2:1"), sources=[0, 0, 3])
        assert result.dist == {0: 0, 1: 5, 2: 1, 3: 0}


def test_labels_are_never_compared(solvers):
    arcs = [(0, 1, 1), (0, "a", 1), (0, (2, 3), 1), ("a", None, 1), ((2, 3), None, 1)]
    for solve in solvers:
        assert solve(arcs, 0).dist == {0: 0, 1: 1, "a": 1, (2, 3): 1, None: 2}


@pytest.mark.parametrize("weight", [math.nan, -INF])
def test_a_weight_that_is_no_length_names_its_arc(weight):
    with pytest.raises(splab.InputError, match="'b' -> 'c'"):
        splab.solve([("a", "b", 1.0), ("b", "c", weight)], "a")


def test_an_unknown_source_gets_a_hint():
    with pytest.raises(splab.UnknownNodeError, match="did you mean the int 1"):
        splab.solve([(0, 1, 1)], "1")


@pytest.mark.parametrize("engine", ["python", pytest.param("compiled", marks=pytest.mark.slow)])
def test_scanning_a_node_more_than_n_times_is_no_sign_of_a_cycle(engine):
    # Each node improves all that were scanned before it, and they go to the front.
    n = 24
    arcs = [(0, v, 2**n + 2**v) for v in range(1, n)]
    arcs += [(u, v, 2 ** (v - 1) - 2 ** (u + 1)) for u in range(2, n) for v in range(1, u)]
    result = splab.solve(arcs, 0, strategy="deque", engine=engine)
    result.verify()
    assert result.stats.scans > n * n  # so some node had more than n
