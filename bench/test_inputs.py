"""Reading files against `pandas.read_csv`, and solving other libraries' graphs against their own.

splab's times include building the graph; pandas only parses. A ratio of 0.67 is 1.5 times as long.
"""

import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pytest
from scipy.sparse import csgraph, csr_array

import splab

ARCS = 2**22
WEIGHTS = {
    "integer": lambda random, m: random.integers(1, 10**4, m, endpoint=True),
    "two_decimals": lambda random, m: random.integers(1, 10**4, m) / 100,
    "full_float": lambda random, m: random.random(m),
}
LABELS = {
    "close": lambda ids: ids,
    "scattered": lambda ids: ids * 9973,
    "text": lambda ids: np.char.add("n", ids.astype("U7")),
}


def random_arcs(m, weights="integer"):
    random = np.random.default_rng(m)
    return *random.integers(0, m // 4, (2, m)), WEIGHTS[weights](random, m)


def save(path, header, columns, delimiter):
    options = pyarrow.csv.WriteOptions(
        include_header=False, delimiter=delimiter, quoting_style="none"
    )
    with open(path, "wb") as file:
        file.write(header.encode())
        pyarrow.csv.write_csv(pa.table(columns, [*"abcd"][: len(columns)]), file, options)
    return path


def save_dimacs(path, m):
    tails, heads, weights = random_arcs(m)
    columns = [pa.repeat("a", m), tails + 1, heads + 1, weights]
    return save(path, f"p sp {m // 4} {m}\n", columns, " "), weights


def has_the_weights(weights):
    def check(name, result):
        found = result.to_arrays()[2] if name == "splab" else result.iloc[:, -1]
        np.testing.assert_allclose(found, weights, rtol=0 if name == "splab" else 1e-6)

    return check


def test_read_dimacs(race, tmp_path):
    path, weights = save_dimacs(tmp_path / "arcs.gr", ARCS)
    peers = {"read_csv": lambda: pd.read_csv(path, sep=" ", header=None, skiprows=1)}
    race(lambda: splab.read(path), peers, has_the_weights(weights), "0.67x")
    path.unlink()


@pytest.mark.parametrize(
    ("labels", "weights"),
    [*(("close", kind) for kind in WEIGHTS), ("scattered", "integer"), ("text", "integer")],
)
def test_read_csv(race, tmp_path, labels, weights):
    tails, heads, numbers = random_arcs(ARCS, weights)
    columns = [LABELS[labels](tails), LABELS[labels](heads), numbers]
    path = save(tmp_path / "arcs.csv", "source,target,weight\n", columns, ",")
    peers = {"read_csv": lambda: pd.read_csv(path)}
    race(lambda: splab.read(path), peers, has_the_weights(numbers), "0.67x")
    path.unlink()


MEASURE = """
import sys, time, splab
def peak():
    return 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
splab.read(sys.argv[1])
before, times = peak(), []
for _ in range(3):
    start = time.perf_counter()
    arcs = splab.read(sys.argv[2]).m
    times.append(time.perf_counter() - start)
print(arcs, min(times), peak() - before)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="takes the peak memory from /proc")
def test_reading_grows_linearly(note, tmp_path):
    """Each size has a process of its own, in which a first file has loaded the compiled code."""
    first, _ = save_dimacs(tmp_path / "first.gr", 2**20)
    for m in 4 * 10**6, 13 * 10**6, 40 * 10**6:
        path, _ = save_dimacs(tmp_path / "arcs.gr", m)
        printed = subprocess.check_output([sys.executable, "-c", MEASURE, first, path])
        path.unlink()
        arcs, seconds, growth = map(float, printed.split())
        assert arcs == m
        note(f"read {m:>10,} arcs: {1e9 * seconds / m:.0f} ns and {growth / m:.0f} bytes an arc")


def test_solve_csr_with_conversion(race):
    tails, heads, weights = random_arcs(2**22)
    ends = tails.astype(np.int32), heads.astype(np.int32)
    matrix = csr_array((weights.astype(float), ends), shape=(2**20, 2**20))
    expected = csgraph.dijkstra(matrix, indices=0)

    def check(name, result):
        assert np.array_equal(result.to_numpy() if name == "splab" else result, expected)

    peers = {"scipy": lambda: csgraph.dijkstra(matrix, indices=0)}
    race(lambda: splab.solve(matrix, 0), peers, check, "2x")


@pytest.mark.parametrize("labels", ["close", "text"])
def test_solve_networkx_with_conversion(race, labels):
    tails, heads, weights = random_arcs(2**19)
    columns = LABELS[labels](tails), LABELS[labels](heads), weights
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(zip(*(column.tolist() for column in columns), strict=True))
    source = next(iter(graph))
    expected = nx.single_source_dijkstra_path_length(graph, source)

    def check(name, result):
        found = result.dist if name == "splab" else result
        assert all(found[node] == distance for node, distance in expected.items())

    peers = {"networkx": lambda: nx.single_source_dijkstra_path_length(graph, source)}
    race(lambda: splab.solve(graph, source), peers, check, "1x")
