"""Claims about cost, as counted work."""

import signal
import subprocess
import sys
import time
import tracemalloc

import numpy as np
import pytest
from oracle import QUEUES, STRATEGIES, bellman_ford, graph_of, random_arcs

import splab
from splab import Graph

MILLION = 10**6


def work(result):
    return result.stats.scans + result.stats.arcs_examined


def pairs(count, back=1):
    """A chain of two-node components, with negative arcs between them."""
    first = 2 * np.arange(count)
    tails = np.concatenate([first, first + 1, first[:-1] + 1])
    heads = np.concatenate([first + 1, first, first[1:]])
    return Graph.from_arrays(tails, heads, np.repeat([9000, back, -9500], count)[:-1])


def star(leaves):
    return Graph.from_arrays(np.zeros(leaves, int), 1 + np.arange(leaves), np.arange(leaves) % 9973)


@pytest.mark.parametrize("weight", [1, -1])
@pytest.mark.parametrize("strategy", ["fifo", "tlg", "auto"])
def test_a_path_of_a_million_nodes_takes_one_scan_each(strategy, weight):
    nodes = np.random.default_rng(0).permutation(MILLION)
    graph = Graph.from_arrays(nodes[:-1], nodes[1:], np.full(MILLION - 1, weight))
    result = splab.solve(graph, nodes[0], strategy=strategy)
    assert (result.stats.scans, result.stats.arcs_examined) == (MILLION, MILLION - 1)
    assert result.dist[nodes[-1]] == weight * (MILLION - 1)


def test_the_interpreter_does_not_recurse_on_a_long_path():
    graph = Graph.from_arrays(np.arange(1, 20_000), np.arange(19_999), np.full(19_999, -1))
    assert splab.solve(graph, 19_999, strategy="tlg", engine="python").dist[0] == -19_999


def test_a_star_of_a_million_leaves_never_touches_the_queue():
    stats = splab.solve(star(MILLION), 0, strategy="tlg", queue="dial").stats
    assert (stats.scans, stats.pushes, stats.pops) == (MILLION + 1, 0, 0)


def test_many_small_components_cost_dial_nothing_for_its_buckets():
    stats = splab.solve(pairs(10**5), 0, strategy="tlg", queue="dial").stats
    assert (stats.scans, stats.pushes) == (2 * 10**5, 2 * 10**5)
    small, large = (
        splab.solve(pairs(count), 0, strategy="tlg", queue="dial", count_steps=True).stats.steps
        for count in (3000, 12_000)
    )
    assert small < large <= 4.2 * small and large < 50 * 24_000


@pytest.mark.parametrize("queue", QUEUES)
def test_tlg_scans_each_reachable_node_once_on_every_queue(queue):
    layered = splab.generate("layered", n=300, size=20, seed=5, shuffle=True)
    assert splab.solve(layered, strategy="tlg", queue=queue, engine="python").stats.scans == 300
    acyclic = splab.generate("acyc-p2n", n=200, f=50, seed=5, shuffle=True)
    stats = splab.solve(acyclic, strategy="tlg", queue=queue, count_steps=True).stats
    assert (stats.scans, stats.pushes, stats.decreases, stats.pops, stats.steps) == (
        200,
        0,
        0,
        0,
        0,
    )


def test_dial_needs_little_memory_for_far_keys():
    graph = Graph.from_edges([(0, 1, 1), (0, 2, 10**12), (2, 3, 1)])
    splab.solve(graph, 0, strategy="greedy", queue="dial", engine="python")
    tracemalloc.start()
    splab.solve(graph, 0, strategy="greedy", queue="dial", engine="python")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100_000


@pytest.mark.parametrize("queue", ["sorted", "heapdict", "heapq"])
def test_many_equal_keys_and_then_decreases(queue):
    arcs = [(0, v, 500) for v in range(2, 300)] + [(0, 1, 1)]
    arcs += [(1, v, v % 7) for v in range(299, 1, -1)] + [(v, v + 1, 1) for v in range(2, 299)]
    result = splab.solve(graph_of(300, arcs), 0, strategy="greedy", queue=queue)
    assert list(result.dist.values()) == bellman_ford(300, arcs, [0])
    assert result.stats.scans == 300 and result.stats.decreases >= 298


def test_auto_is_linear_where_greedy_is_exponential():
    graph = splab.generate("exponential", k=12)
    assert splab.solve(graph, strategy="greedy", engine="python").stats.scans > 2**12
    assert splab.solve(graph, engine="python").stats.scans == graph.n
    tails, heads, weights = graph.to_arrays()
    back = [(head, 0, 2**40) for head in range(graph.n)]  # makes it one component
    closed = graph_of(
        graph.n, [*zip(tails.tolist(), heads.tolist(), weights.tolist(), strict=True), *back]
    )
    source = graph.nodes.position(graph.source)
    assert splab.solve(closed, source, engine="python").stats.scans <= graph.n**2


WEIGHTS = {
    "skewed": lambda rng, m: rng.lognormal(0, 4, m),
    "tiny": lambda rng, m: rng.random(m) * 1e-310,
    "huge": lambda rng, m: rng.random(m) * 1e300,
    "huge integers": lambda rng, m: rng.integers(0, 10**16, m),
    "zero": lambda rng, m: np.zeros(m, int),
    "mostly zero": lambda rng, m: rng.integers(0, 10**4, m) * (rng.random(m) < 0.2),
    "two scales": lambda rng, m: rng.integers(1, 100, m) * 10 ** (9 * rng.integers(0, 2, m)),
}


@pytest.mark.parametrize("kind", WEIGHTS)
def test_auto_has_no_cliff(kind):
    rng, n = np.random.default_rng(1), 2000
    ends = rng.integers(0, n, (2, 8 * n))
    graph = Graph.from_arrays(*ends, WEIGHTS[kind](rng, 8 * n), n)
    result = splab.solve(graph, 0, engine="python")
    result.verify()
    assert n < work(result) <= 1.2 * (graph.n + graph.m)


def test_delta_recovers_from_buckets_that_are_far_too_wide():
    graph = splab.generate("rand-4", n=2048, seed=3)
    wide = splab.solve(graph, strategy="delta(width=1e9)", engine="python")
    wide.verify()
    fifo = splab.solve(graph, strategy="fifo", engine="python")
    assert work(wide) <= 2.5 * (graph.n + graph.m) + 100 < work(fifo)


def test_the_inner_strategy_runs_only_where_an_arc_inside_is_negative():
    arcs = [*random_arcs(1, 400), (1, 400, 1), (400, 401, 3), (401, 400, -2)]
    graph = graph_of(402, arcs)
    reached = sum(d < np.inf for d in bellman_ford(402, arcs, [0]))
    confined = splab.solve(graph, 0, strategy=splab.Tlg.using(inner="fifo"), engine="python")
    assert (confined.stats.scans, confined.strategy) == (reached, "tlg(inner=fifo)")
    everywhere = splab.Tlg.using(inner="fifo", plain="fifo")
    assert splab.solve(graph, 0, strategy=everywhere, engine="python").stats.scans > reached


def test_ascending_gains_from_numbers_in_order_and_loses_little_without():
    def scans(strategy, shuffle):
        graph = splab.generate("rand-p", n=2048, potential=10**5, shuffle=shuffle)
        return splab.solve(graph, strategy=strategy, engine="python").stats.scans

    assert scans("ascending", False) < scans("tarjan", False) / 2
    assert scans("ascending", True) <= scans("tarjan", True) + 4 * 2048


@pytest.mark.parametrize("strategy", [name for name in STRATEGIES if name != "tlg"])
def test_a_negative_cycle_is_found_within_linear_work(strategy):
    graph = graph_of(3000, [(0, 1, 1), (1, 0, -2), *random_arcs(2, 3000)])
    with pytest.raises(splab.NegativeCycleError):
        splab.solve(graph, 0, strategy=strategy, engine="python", max_scans=4 * graph.n)


@pytest.mark.parametrize("strategy", ["auto", "fifo", "greedy", "deque", "gor1"])
def test_marking_many_separate_cycles_takes_linear_work(strategy):
    arcs = [arc for v in range(1, 1001, 2) for arc in [(0, v, 1), (v, v + 1, 1), (v + 1, v, -2)]]
    result = splab.solve(arcs, 0, strategy=strategy, on_negative_cycle="mark", engine="python")
    assert (result.to_numpy()[1:] == -np.inf).all()
    assert result.stats.scans < 20 * 1000


@pytest.mark.parametrize("strategy", ["greedy", "tlg", "auto", "fifo", "dikb", "tarjan"])
@pytest.mark.parametrize("query", [{"target": 5}, {"targets": [3, 5]}, {"cutoff": 5}])
def test_a_near_target_or_cutoff_saves_the_other_scans(strategy, query):
    line = [(v, v + 1, 1) for v in range(500)]
    result = splab.solve(line, 0, strategy=strategy, engine="python", **query)
    assert result.dist[5] == 5 and result.stats.scans <= 6


def test_tlg_stops_early_despite_negative_arcs():
    graph = splab.generate("layered", n=1000, size=10, seed=1)
    full = splab.solve(graph, strategy="tlg", engine="python")
    early = splab.solve(graph, strategy="tlg", target=25, engine="python")
    assert early.dist[25] == full.dist[25] and early.stats.scans <= 30
    with pytest.raises(splab.NotSettledError, match="900"):
        early.dist[900]


@pytest.mark.parametrize("scale", [1, 0.1])
def test_solve_many_costs_each_source_one_dijkstra(scale):
    arcs = [(u, v, w * scale) for u, v, w in random_arcs(3, 200, low=1, levels=500)]
    results = splab.solve_many(graph_of(200, arcs), [0, 7, 9, 0], engine="python")
    for source, result in zip([0, 7, 9, 0], results, strict=True):
        expected = bellman_ford(200, arcs, [source])
        assert list(result.dist.values()) == pytest.approx(expected)
        assert result.stats.scans <= 1.02 * sum(d < np.inf for d in expected)


@pytest.mark.parametrize("engine", ["python", "compiled"])
def test_max_scans_and_max_seconds_stop_a_run(engine):
    endless = splab.generate("exponential", k=28)
    with pytest.raises(splab.LimitError, match="max_scans=5000") as caught:
        splab.solve(endless, strategy="greedy", engine=engine, max_scans=5000)
    assert (caught.value.stats.scans, caught.value.engine) == (5000, engine)
    with pytest.raises(splab.LimitError, match="max_seconds"):
        splab.solve(endless, strategy="greedy", engine=engine, max_seconds=0.01)
    assert splab.solve(endless, engine=engine, max_scans=endless.n).stats.scans == endless.n


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
@pytest.mark.parametrize("call", ["solve(graph, graph.source", "solve_many(graph, [graph.source]"])
def test_ctrl_c_stops_a_compiled_run(call):
    script = f"""if True:
        import signal, splab
        signal.signal(signal.SIGINT, signal.default_int_handler)
        graph = splab.generate("exponential", k=50)
        try:
            splab.solve(graph, strategy="greedy", engine="compiled", max_scans=1)
        except splab.LimitError:
            print("running", flush=True)
        splab.{call}, strategy="greedy", engine="compiled")
    """
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        try:
            assert child.stdout.readline() == b"running\n"
            time.sleep(0.3)
            child.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in child.communicate(timeout=20)[1]  # 2^50 scans remain
        finally:
            child.kill()
