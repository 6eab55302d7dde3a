"""Reading files against `pandas.read_csv`, and solving other libraries' graphs against their own.

splab's times include building the graph; pandas only parses. A ratio of 0.77 is 1.3 times as long.
"""

import json
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pytest
from scipy.sparse import csgraph, csr_array

import splab
from splab.io.text.ends import index_integers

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
    race(lambda: splab.read(path), peers, has_the_weights(weights), "0.77x")
    path.unlink()


@pytest.mark.parametrize(
    ("labels", "weights"),
    [*(("close", kind) for kind in WEIGHTS), ("scattered", "integer"), ("text", "integer")],
)
def test_read_csv(race, tmp_path, labels, weights):
    tails, heads, numbers = random_arcs(ARCS, weights)
    columns = [LABELS[labels](tails), LABELS[labels](heads), numbers]
    path = save(tmp_path / "arcs.csv", "source,target,weight\n", columns, ",")

    def read_and_factorize():
        frame = pd.read_csv(path)
        pd.factorize(pd.concat([frame.source, frame.target]))
        return frame

    peers = {"read_csv": lambda: pd.read_csv(path)}
    if labels != "close":
        peers = {"read_csv and factorize": read_and_factorize}
    target = "0.77x" if labels == "close" else "1x"
    race(lambda: splab.read(path), peers, has_the_weights(numbers), target)
    path.unlink()


def test_scanner_against_arrow(race, tmp_path):
    """Arrow's integers take `007` and `0x7` for 7, so to keep labels it must read them as text."""
    tails, heads, numbers = random_arcs(ARCS)
    path = save(tmp_path / "arcs.csv", "source,target,weight\n", [tails, heads, numbers], ",")
    pa.set_cpu_count(2)

    def by_arrow(kind):
        types = {"source": kind, "target": kind, "weight": pa.int32()}
        options = pyarrow.csv.ConvertOptions(column_types=types, null_values=[], check_utf8=False)
        table = pyarrow.csv.read_csv(path, convert_options=options)
        cells = [*table["source"].chunks, *table["target"].chunks]
        for chunk in cells if kind == pa.string() else ():
            offsets = np.frombuffer(chunk.buffers()[1], np.int32, len(chunk) + 1)
            zeros = np.flatnonzero(np.frombuffer(chunk.buffers()[2], "S1")[offsets[:-1]] == b"0")
            assert (offsets[zeros + 1] - offsets[zeros] == 1).all()
        labels = np.concatenate([chunk.cast(pa.int32()).to_numpy() for chunk in cells])
        ends, nodes = index_integers(labels.reshape(2, -1))
        return splab.Graph.from_arrays(*ends, table["weight"].to_numpy(), nodes=nodes)

    def check(name, graph):
        assert np.array_equal(graph.to_arrays()[2], numbers)

    peers = {
        "arrow, labels as text": lambda: by_arrow(pa.string()),
        "arrow, labels as integers": lambda: by_arrow(pa.int32()),
    }
    race(lambda: splab.read(path), peers, check)


MEASURE = """
import json, sys, time, tracemalloc, splab
def timed():
    start = time.perf_counter()
    return splab.read(sys.argv[1], **json.loads(sys.argv[2])).m, time.perf_counter() - start
timed()
arcs, seconds = min(timed(), timed())
tracemalloc.start()
timed()
print(arcs, seconds, tracemalloc.get_traced_memory()[1])
"""


def save_lines(opening, line, labels="close"):
    def save_as(path, m):
        tails, heads, weights = random_arcs(m)
        fields = LABELS[labels](tails + 1), LABELS[labels](heads + 1), weights, weights % 2
        parts = [fields[int(part)] if part.isdigit() else part for part in line.split("$")]
        texts = [part if isinstance(part, str) else pa.array(part).cast("string") for part in parts]
        rows = pc.binary_join_element_wise(*texts, "\n", "").to_pandas()
        path.write_text(opening.format(n=m // 4, m=m) + "".join(rows))

    return save_as


def save_matrix(path, m):
    n = round(m**0.5)
    np.savetxt(path, np.random.default_rng(m).integers(1, 99, (n, n)), "%d", ",")


def save_by(write):
    def save_as(path, m):
        columns = (column.tolist() for column in random_arcs(m))
        graph = nx.MultiDiGraph()
        graph.add_weighted_edges_from(zip(*columns, strict=True))
        with open(path, "wb") as file:
            write(graph, file)

    return save_as


def save_frame(method, **options):
    def save_as(path, m):
        frame = pd.DataFrame(dict(zip(["from", "to", "weight"], random_arcs(m), strict=True)))
        with open(path, "wb") as file:
            getattr(frame, method)(file, **options)

    return save_as


MATRIX_MARKET = "%%MatrixMarket matrix coordinate integer general\n{n} {n} {m}\n"

# How to write it, the arcs of the smaller file, and the options. $0$ and $1$ are an arc's ends.
GROWING = {
    "dimacs": (save_dimacs, 10**6, {}),
    "large_dimacs": (save_dimacs, 4 * 10**6, {}),
    "csv": (save_lines("source,target,weight\n", "$0$,$1$,$2$"), 10**6, {}),
    "csv_of_text": (save_lines("source,target,weight\n", "$0$,$1$,$2$", "text"), 5 * 10**5, {}),
    "gmns": (save_lines("from,to,length,directed\n", "$0$,$1$,$2$,$3$"), 5 * 10**5, {}),
    "pgrouting": (
        save_lines("source,target,cost,reverse_cost\n", "$0$,$1$,$2$,$2$"),
        5 * 10**5,
        {},
    ),
    "tntp": (save_lines("<NUMBER OF NODES> {n}\n", " $0$ $1$ $2$ $2$ $2$ ;"), 5 * 10**5, {}),
    "konect": (save_lines("% sym weighted\n", "$0$ $1$ $2$"), 5 * 10**5, {}),
    "matrix": (save_matrix, 5 * 10**4, {"format": "matrix"}),
    "adjlist": (save_lines("", "$0$ $1$"), 10**4, {"format": "adjlist", "directed": True}),
    "arrows": (save_lines("", "$0$ -> $1$: $2$"), 10**4, {}),
    "lgl": (save_lines("", "# $0$\n$1$ $2$"), 10**4, {"format": "lgl", "directed": True}),
    "textbook": (save_lines("{n} {m}\n", "$0$ $1$ $2$"), 10**6, {}),
    "mtx": (save_lines(MATRIX_MARKET, "$0$ $1$ $2$"), 10**6, {}),
    "graphml": (save_by(nx.write_graphml), 10**4, {}),
    "gml": (save_by(nx.write_gml), 3000, {}),
    "pajek": (save_by(nx.write_pajek), 10**4, {}),
    "parquet": (save_frame("to_parquet"), 2 * 10**6, {}),
    "feather": (save_frame("to_feather"), 2 * 10**6, {}),
    "zip": (save_frame("to_csv", index=False, compression="zip"), 2 * 10**5, {}),
    "excel": (save_frame("to_excel", index=False, engine="openpyxl"), 3000, {}),
}


@pytest.mark.parametrize("format", GROWING)
def test_reading_grows_linearly(note, tmp_path, format):
    """Each size has a process of its own. The memory is the peak of Python's and NumPy's."""
    (save_as, m, options), path, figures = GROWING[format], tmp_path / "arcs", []
    for arcs in m, 10 * m:
        save_as(path, arcs)
        command = [sys.executable, "-c", MEASURE, path, json.dumps(options)]
        figures.append(
            np.array([*subprocess.check_output(command).split(), path.stat().st_size], float)
        )
        path.unlink()
    (arcs, seconds, growth, _), ratios = figures[1], figures[1] / figures[0]
    note(
        f"{format:12} {ratios[0]:.1f}x the arcs, {ratios[3]:.1f}x the bytes: {ratios[1]:.1f}x the "
        f"time, {ratios[2]:.1f}x the memory; "
        f"{1e9 * seconds / arcs:.0f} ns and {growth / arcs:.0f} bytes an arc"
    )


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
