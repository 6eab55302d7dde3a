"""What is written reads back equal, stays text in a spreadsheet, and appears whole."""

import csv
import io
import math
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import splab
from splab import Graph, InputError
from splab.io.atomic import atomic_write
from splab.io.text.escaping import csv_cell

WEIGHTS = st.sampled_from(
    [
        st.integers(-9, 9) | st.just(math.inf),
        st.integers(),
        st.floats(allow_nan=False, min_value=-1e308),
        st.integers() | st.floats(-1e6, 1e6),
    ]
)
AWKWARD = st.text("'\"=+-@#%,;|\t\r\n \xa0\x00\ufeff01.eé\u0301", max_size=4)
WORDS = st.sampled_from(["source", "target", "weight", "NA", "#N/A", "directed", "from to", "1"])
LABELS = st.sampled_from(
    [st.integers(), st.integers(0, 20).map(str), st.text(max_size=5) | AWKWARD | WORDS]
)


@st.composite
def graphs(draw):
    labels = draw(st.lists(draw(LABELS), unique=True, min_size=1, max_size=6))
    node = st.sampled_from(labels)
    edges = draw(st.lists(st.tuples(node, node, draw(WEIGHTS)), max_size=8))
    return Graph.from_edges(edges, nodes=labels, source=draw(st.none() | node))


def written(graph, format):
    file = io.BytesIO()
    splab.write(graph, file, format=format)
    return file.getvalue()


@settings(max_examples=150)
@given(graphs(), st.sampled_from(["csv", "tsv"]))
@example(Graph.from_edges([]), "csv")
def test_a_table_reads_back_with_the_same_labels_and_arcs(read, arcs, graph, format):
    back = read(written(graph, format))
    assert arcs(back) == arcs(graph)
    assert set(back.nodes) == set(graph.nodes)


@given(graphs())
def test_dimacs_reads_back_with_the_same_arcs_and_source_under_its_numbers(read, arcs, graph):
    back = read(written(graph, "dimacs"))
    own = set(graph.nodes) == set(back.nodes)
    number = {label: label if own else k for k, label in enumerate(graph.nodes, 1)}
    assert arcs(back) == [(number[tail], number[head], w) for tail, head, w in arcs(graph)]
    assert (back.n, back.source) == (graph.n, number.get(graph.source))


@pytest.mark.parametrize("format", ["csv", "dimacs"])
@pytest.mark.parametrize(
    ("numbers", "weights"),
    [
        ("fraction", [Fraction(-1, 3), Fraction(0.1), 2, math.inf]),
        ("decimal", [Decimal("0.1"), Decimal("-1E-30"), 2, math.inf]),
    ],
)
def test_exact_weights_read_back_equal_when_asked_for(read, format, numbers, weights):
    graph = Graph.from_edges([(1, 2, weight) for weight in weights])
    assert read(written(graph, format), numbers=numbers).to_arrays()[2].tolist() == weights


def test_the_files_are_the_plain_ones_that_other_programs_read():
    graph = Graph.from_edges([(2, 1, -3), (1, 2, 4)], source=2)
    assert written(graph, "dimacs") == b"p sp 2 2\nn 2\na 2 1 -3\na 1 2 4\n"
    assert written(graph, "csv") == b"source,target,weight\n2,1,-3\n1,2,4\n"
    assert b"c node 2 has the label 'b'\n" in written([("a", "b")], "dimacs")


@pytest.mark.parametrize(
    ("name", "opening"),
    [("a.gr", b"p sp"), ("a.CSV", b"source,"), ("a.gr.gz", b"\x1f\x8b"), ("a.tsv.xz", b"\xfd7z")],
)
def test_the_suffix_gives_the_format_and_the_compression(tmp_path, arcs, name, opening):
    splab.write([(1, 2, 3)], tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(opening)
    assert arcs(splab.read(tmp_path / name)) == [(1, 2, 3)]


@pytest.mark.parametrize(
    "label", ["=1+1", "+x", "-x", "@SUM(A1)", "\t=1", "01234", "1e5", "3/4", "MARCH1", "1" * 16]
)
def test_a_label_that_a_spreadsheet_would_change_gets_an_apostrophe(label):
    assert csv_cell(label).startswith("'" + label)
    _, row = csv.reader(io.StringIO(written([(label, "Bern", -2.5)], "csv").decode()))
    assert row == [csv_cell(label), "Bern", "-2.5"]


@pytest.mark.parametrize("value", [-3, -0.5, None, "1234", "Zürich", "'s-Hertogenbosch", "A-1"])
def test_numbers_and_harmless_text_pass_unchanged(value):
    assert csv_cell(value) == value


@pytest.mark.parametrize(
    ("edges", "name", "cause"),
    [
        ([("\ud800", "b", 1)], "a.csv", "a label cannot be written"),
        ([(1, "1", 2)], "a.csv", "two labels have the same text"),
        ([(1, 2, 3)], "a.dat", "cannot tell the format"),
    ],
)
def test_a_refused_graph_leaves_the_old_file_and_nothing_else(tmp_path, edges, name, cause):
    (tmp_path / name).write_text("old")
    with pytest.raises(InputError, match=cause):
        splab.write(edges, tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_file_changes_at_once_through_a_link_and_keeps_its_permissions(tmp_path):
    path, link = tmp_path / "file", tmp_path / "link"
    path.write_text("old")
    path.chmod(0o640)
    link.symlink_to(path)
    with atomic_write(link) as file:
        file.write("new")
        file.flush()
        assert path.read_text() == "old"
    assert (path.read_text(), path.stat().st_mode & 0o777, link.is_symlink()) == (
        "new",
        0o640,
        True,
    )


def test_a_missing_folder_is_an_error_that_names_the_file(tmp_path):
    with pytest.raises(InputError, match=r"cannot write .*a\.gr: No such file"):
        splab.write([(1, 2)], tmp_path / "gone" / "a.gr")
