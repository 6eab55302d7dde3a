"""Square tables of weights, in files, frames and nested lists."""

import io
import math

import numpy as np
import pandas as pd
import pytest

import splab
from splab import InputError, InputWarning, as_graph

pytestmark = pytest.mark.filterwarnings("error")

CHART = ",A,B,C\nA,0,4,\nB,4,0,1\nC,,2,0\n"
ARCS = [("A", "B", 4), ("B", "A", 4), ("B", "C", 1), ("C", "B", 2)]
THREE = [[0, 5, 9], [5, 0, 2], [9, 2, 0]]
FOUR = [[0, 1, 1, 0], [1, 0, 0, 1], [1, 0, 0, 0], [0, 1, 0, 0]]


def as_text(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def parsed(content, **options):
    return pd.read_csv(io.StringIO(content), **options)


HOLDERS = {
    "file": lambda rows: io.StringIO(as_text(rows)),
    "spaced file": lambda rows: io.StringIO(as_text(np.array(rows, float), " ")),
    "file under a count": lambda rows: io.StringIO(f"{len(rows)}\n{as_text(rows, ' ')}"),
    "file with closing delimiters": lambda rows: io.StringIO(as_text([[*r, ""] for r in rows])),
    "lists": lambda rows: rows,
    "tuples": lambda rows: tuple(map(tuple, rows)),
}


@pytest.mark.parametrize(
    "content",
    [
        CHART,
        "Town" + CHART,
        CHART.replace("A,B,C", "a,b,c"),
        "Mileage of 2024\n\nFrom/To" + CHART.replace(",\n", "\n"),
        CHART.replace(",", "\t").replace("0", "-"),
        CHART.replace(",", ";").replace("4", "4,0").encode("utf-16"),
        ",A,B,C\n,,,\nA,,4,inf\nB,4,,1\n,,,\nC,NA,2,\n",
        '"A" "B" "C"\n"A" 0 4 0\n"B" 4 0 1\n"C" 0 2 0\n',
        ",A,B,C\nC,,2,0\nA,0,4,\nB,4,0,1\n",
    ],
)
def test_a_labelled_matrix_is_known_by_its_labels(read, arcs, content):
    graph = read(content)
    assert (graph.nodes, sorted(arcs(graph))) == (["A", "B", "C"], ARCS)
    assert "a zero is no arc" in graph.reading


@pytest.mark.parametrize(
    "options", [{}, {"index_col": 0}, {"header": None}, {"dtype": str, "keep_default_na": False}]
)
@pytest.mark.parametrize("corner", ["", "Town"])
def test_so_is_the_frame_that_pandas_reads_from_it(arcs, corner, options):
    assert arcs(as_graph(parsed(corner + CHART, **options))) == ARCS


def test_labels_may_be_integers(read, arcs):
    content = ",7,3\n7,0,4\n3,1,0\n"
    for graph in read(content), as_graph(parsed(content, index_col=0)), as_graph(parsed(content)):
        assert arcs(graph) == [(7, 3, 4), (3, 7, 1)]


@pytest.mark.parametrize("blank", ["", "-"])
@pytest.mark.parametrize("n", [3, 5])
def test_a_symmetric_matrix_is_not_taken_for_one_with_numbers_as_labels(read, blank, n):
    rows = [[blank if i == j else 3 * (i + j) for j in range(n)] for i in range(n)]
    with pytest.raises((InputError, InputWarning), match='format="matrix"'):
        read(as_text(rows))
    for holder in HOLDERS["file"], list:
        with pytest.warns(InputWarning, match="taken as weights.*header=True"):
            assert as_graph(holder(rows), format="matrix").n == n
        assert as_graph(holder(rows), format="matrix", header=False).n == n
        assert as_graph(holder(rows), format="matrix", header=True).n == n - 1


@pytest.mark.parametrize("content", ["A,B,C\n0,4,\n4,0,1\n,2,0", CHART.partition("\n")[2]])
def test_labels_may_stand_on_one_side_only(read, arcs, content):
    assert arcs(read(content, format="matrix")) == ARCS
    assert arcs(as_graph(parsed(content, header=None), format="matrix")) == ARCS


@pytest.mark.parametrize("holder", [*HOLDERS.values(), pd.DataFrame], ids=[*HOLDERS, "frame"])
@pytest.mark.parametrize("rows", [THREE, [[0, 1, 7], [3, 0, 2], [1, 2, 0]]])
def test_three_rows_that_may_be_a_matrix_are_warned_of(holder, rows):
    with pytest.warns(InputWarning) as told:
        try:
            assert as_graph(holder(rows)).m == 3
        except InputError as error:  # its first row has no arc's form
            assert 'format="matrix"' in str(error)
    assert 'format="matrix"' in str(told[0].message)
    assert as_graph(holder(rows), format="matrix").to_scipy().toarray().tolist() == rows


@pytest.mark.parametrize("holder", ["file", "lists"])
def test_three_arcs_are_not_doubted(holder):
    assert as_graph(HOLDERS[holder](THREE), format="table").m == 3
    assert as_graph(HOLDERS[holder]([[0, 1, 5], [1, 2, 3], [0, 2, 9]])).m == 3
    assert as_graph(HOLDERS[holder]([[0, 1], [1, 0]])).m == 2


@pytest.mark.parametrize("holder", HOLDERS)
@pytest.mark.parametrize("weight", [None, False])
def test_a_wider_square_is_refused_until_it_is_called_a_matrix(holder, weight):
    with pytest.raises(InputError, match='format="matrix"') as refusal:
        as_graph(HOLDERS[holder](FOUR), weight=weight)
    assert "weight=False" not in str(refusal.value)
    graph = as_graph(HOLDERS[holder](FOUR), format="matrix")
    assert list(splab.solve(graph, 0).dist.values()) == [0, 1, 1, 2]


def test_any_square_of_numbers_that_is_refused_gets_the_hint(read):
    rows = np.arange(16).reshape(4, 4).tolist()
    for holder in HOLDERS["file"], list, lambda rows: pd.DataFrame(rows, columns=[*"pqrs"]):
        with pytest.raises(InputError, match='format="matrix"'):
            as_graph(holder(rows))
    with pytest.raises(InputError, match='format="matrix"'):
        read("Town" + CHART + "Total,4,6,1")


def test_a_large_matrix_is_known_from_its_opening(read):
    matrix = np.random.default_rng(0).integers(0, 50, (260, 260)) // 48
    frame = pd.DataFrame(matrix, *[[f"n{i}" for i in range(260)]] * 2)
    graphs = read(frame.to_csv()), read(as_text(matrix), format="matrix")
    for graph in *graphs, as_graph(frame.reset_index()):
        assert np.array_equal(graph.to_scipy().toarray(), matrix)


def test_an_empty_row_of_a_bare_matrix_is_a_node_without_arcs(read, arcs):
    assert arcs(read(",5,\n,,\n2,,\n", format="matrix")) == [(0, 1, 5), (2, 0, 2)]
    lists = [[None, 5, None], [None] * 3, [2, math.inf, math.nan]]
    assert arcs(as_graph(lists, format="matrix")) == [(0, 1, 5), (2, 0, 2)]


@pytest.mark.parametrize("load", [io.StringIO, parsed])
def test_a_zero_beside_empty_cells_may_be_an_arc(arcs, load):
    content = ",A,B\nA,0,0\nB,,0\n"
    with pytest.warns(InputWarning, match="zero_arcs=True"):
        assert as_graph(load(content)).m == 0
    assert as_graph(load(content), zero_arcs=False).m == 0
    assert arcs(as_graph(load(content), zero_arcs=True)) == [("A", "B", 0)]


@pytest.mark.parametrize("load", [io.StringIO, parsed])
def test_one_filled_triangle_may_stand_for_both(load):
    content = "Town,A,B,C\nA\nB,4\nC,9,1\n"
    with pytest.warns(InputWarning, match="one triangle.*directed=False"):
        assert as_graph(load(content)).m == 3
    assert splab.solve(as_graph(load(content), directed=False), "A").dist["C"] == 5


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("0,5\n1,0\n2,2\n", "line 1: this row has 2 entries.*needs 3"),
        ("0 1 2\n1 0\n2 1 0\n", "line 2: this row has 2 entries"),
        (",A,B\nA,0,1\nD,1,0\n", "line 3: the row 'D' has no column"),
        (",A,B\nA,0,1\nA,1,0\n", "line 3: a second row is called 'A'"),
        (",A,B,C\nA,0,1,2\nB,1,0,2\n", "must be square, not 2 by 3"),
        (CHART + "Source: a map,,,", "line 5: the row 'Source: a map' has no column"),
        ("A,A\n0,1\n1,0\n", "two nodes of the matrix are called 'A'"),
        (CHART.replace("1", "far"), "line 3: weight 'far' is not a number"),
    ],
)
def test_a_bad_matrix_is_refused_with_the_cause(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content, format="matrix")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([[0, 1], [1]], "rows of one length"),
        ([[0, 1, 2], [1, 0, 2]], "must be square"),
        (pd.DataFrame([[0, 1], [1, 0]], [*"AB"], [*"AC"]), "the same labels"),
    ],
)
def test_bad_rows_in_memory_are_refused_too(rows, cause):
    with pytest.raises(InputError, match=cause):
        as_graph(rows, format="matrix")


@pytest.mark.parametrize(
    "content",
    ["A,B,C,Town\n0,4,9,A\n4,0,1,B\n9,1,0,C\n", "A,Town,B,C\n0,A,4,9\n4,B,0,1\n9,C,1,0\n"],
)
def test_labels_in_another_column_than_the_first_are_refused_with_that_cause(read, content):
    with pytest.raises(splab.InputError, match='format="matrix"'):
        read(content)
    with pytest.raises(splab.InputError, match="labels of its rows in the first column"):
        read(content, format="matrix")
