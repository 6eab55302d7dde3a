"""Threads, memory, starting up and compiling."""

import os
import subprocess
import sys

import graphs
import pytest

import splab
from splab.core.registry import queues, strategies


def python(script, **environment):
    command = [sys.executable, "-c", script]
    return subprocess.check_output(command, text=True, env=os.environ | environment)


@pytest.mark.parametrize("shape", ["random17", "grid"])
def test_solve_many_on_two_threads(race, shape):
    graph = graphs.plain(shape)
    sources = range(0, graph.n, graph.n // (32 if shape == "random17" else 8))
    race(
        lambda: splab.solve_many(graph, sources, workers=2),
        {"one thread": lambda: splab.solve_many(graph, sources, workers=1)},
        lambda name, results: results[-1].verify(),
        "1.7x",
    )


def test_import_and_a_ten_node_solve(race):
    script = "import splab; assert splab.solve([(v, v + 1, 2) for v in range(9)], 0).dist[9] == 18"
    race(lambda: python(script), {"import networkx": lambda: python("import networkx")}, None, "1x")


MEMORY = """
import ctypes, numpy as np, splab

def resident(field):
    return 1024 * int(open("/proc/self/status").read().split(field)[1].split()[0])

def build(n):
    random = np.random.default_rng(0)
    tails, heads = random.integers(0, n, (2, 4 * n))
    tails[:n], heads[:n] = np.arange(n), np.arange(1, n + 1) % n
    weights = random.random(4 * n) if KIND == "float" else random.integers(1, 10**4, 4 * n)
    if KIND == "negative":
        level = random.integers(0, 100, n)
        weights += level[tails] - level[heads]
    return splab.Graph.from_arrays(tails, heads, weights)

splab.solve(build(10**5), 0)
before = resident("VmRSS:")
graph = build(10**7)
ctypes.CDLL(None).malloc_trim(0)
open("/proc/self/clear_refs", "w").write("5")  # forgets the peak of building the input
result = splab.solve(graph, 0)
print(resident("VmHWM:") - before, 20 * graph.m + 64 * graph.n, result.stats.seconds)
result.verify()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("kind", ["integer", "float", "negative"])
def test_memory_for_ten_million_nodes(note, kind):
    used, allowed, seconds = map(float, python(f"KIND = {kind!r}" + MEMORY).split())
    note(
        f"10^7 nodes, {kind}: graph and solve peak at {used / 1e6:.0f} MB in {seconds:.1f} s; "
        f"target {allowed / 1e6:.0f} MB (20 bytes an arc and 64 a node)"
    )
    assert used <= allowed


def test_compile_times(note, tmp_path):
    """Each in a new process, Numba's import included; then again, from the cache."""
    pairs = {(cls.name, None) for cls in strategies.built_in()}
    pairs |= {("tlg", cls.name) for cls in queues.built_in() if cls.compilable}
    seconds = {"compile": {}, "load": {}}
    for i, (strategy, queue) in enumerate(sorted(pairs, key=str)):
        options = f"strategy={strategy!r}, queue={queue!r}, engine='compiled'"
        script = f"import splab; print(splab.solve([(0, 1)], 0, {options}).stats.compile_seconds)"
        for times in seconds.values():
            times[strategy, queue] = float(python(script, SPLAB_CACHE_DIR=str(tmp_path / str(i))))
        assert list((tmp_path / str(i)).iterdir())
    for what, times in seconds.items():
        slowest = max(times, key=times.get)
        note(f"{what} a pair: {min(times.values()):.1f} to {times[slowest]:.1f} s ({slowest})")
