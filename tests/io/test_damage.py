"""Damaged files give a graph or a `SplabError`; and the compiled shortcut changes no outcome."""

import gc
import gzip
from contextlib import nullcontext, suppress
from decimal import Decimal
from itertools import islice
from unittest import mock

import fuzz
import numpy as np
import pytest
from fuzz import outcome, shortcut_on_small_files
from hypothesis import given, settings
from hypothesis import strategies as st

import splab
from splab import Graph
from splab.io.text import ends, lines, numbering, rows, source

pytestmark = pytest.mark.filterwarnings("ignore::splab.InputWarning")

NUMBERS = [(i % 7 + 1, i * i % 9 + 1, (i * 7919) % 2000 - 300) for i in range(30)]


def listed(form, weight=int):
    return "".join(form.format(tail, head, weight(w)) for tail, head, w in NUMBERS)


TEXTS = [
    "c roads\np sp 9 30\nn 1\n" + listed("a {:3} {:3} {}\n"),
    "source,target,weight\n" + listed("{},{},{}\n"),
    "Roads\r\n\r\nnote;to;from;cost\r\n" + listed('"x;""y""";é{}; é{} ;{}\r\n', lambda w: f"{w},5"),
    "# FromNodeId\tToNodeId\n" + listed("{}\t{}\n"),
    listed('"{}","0{}",{}\r', lambda w: w / 7e6),
    "source,target,cost,reverse_cost\n" + listed("{0},{1},{2},{0}\n"),
    "from,to,directed,length\n" + listed("{0},{1},no,{2}\n").replace(",no,", ",1,", 9),
    "<NUMBER OF LINKS> 30\n~ init_node term_node\n" + listed("\t{0}\t{1}\t9\t{2}\t{0}\t;\n"),
    "% bip weighted\n" + listed("{} {} {} 1700000000\n"),
    "10\n30\n" + listed("{} {}  {}\n", lambda w: w / 100),
    "%%MatrixMarket matrix coordinate real general\n%\n9 9 30\n" + listed("{} {} {:e}\n"),
    "%%MatrixMarket matrix array integer skew-symmetric\n9 9\n" + listed("{2}\n") + "0\n" * 6,
]
GRAPHML = (
    '<?xml version="1.0" encoding="utf-8"?><graphml><key id="w" for="edge" attr.name="weight">'
    '<default>1</default></key><graph edgedefault="undirected"><node id="a"/><node id="b"/>'
    '<edge source="a" target="b" directed="true"><data key="w">2.5</data></edge></graph></graphml>'
)
SAMPLES = [sample.encode() for sample in TEXTS]
OTHERS = [GRAPHML.encode(), TEXTS[2].encode("utf-16"), gzip.compress(SAMPLES[0], mtime=0)]
INSERTS = st.sampled_from(
    [
        *(bytes([c]) for c in b"\n\r\t ,;\"'#%-.0e<>/\x00\xff"),
        b"9" * 19,
        b"nan",
        b"inf",
        b"\xc2\xa0",
    ]
)


@st.composite
def damaged(draw, samples):
    data = draw(st.sampled_from(samples))
    for _ in range(draw(st.integers(0, 3))):
        at = draw(st.sampled_from(range(len(data) + 1)))
        lost = draw(st.sampled_from([0, 0, 0, 1, 1, 5, 10**4]))
        data = data[:at] + draw(INSERTS | st.binary(max_size=2)) + data[at + lost :]
    return data


@pytest.mark.parametrize("format", [*fuzz.SAMPLES, "scanner"])
def test_a_short_run_of_the_fuzzer_finds_nothing(format):
    assert [find for find in islice(fuzz.fuzz(format, seed=0), 60) if find] == []


@settings(max_examples=100)
@given(damaged(SAMPLES + OTHERS))
def test_a_damaged_file_gives_a_graph_or_an_error_that_names_it(data):
    found = outcome(data)
    assert not isinstance(found, str) or "the input" in found


@settings(max_examples=100)
@given(damaged(SAMPLES).filter(bytes.strip).map(lambda data: data + b"\n"))
def test_the_shortcut_gives_the_same_graph_or_the_same_error(data):
    expected = outcome(data)
    with shortcut_on_small_files():
        assert outcome(data) == expected


@pytest.mark.parametrize("sample", range(len(SAMPLES)))
def test_the_shortcut_takes_nearly_every_plain_row(read, sample):
    add = mock.patch.object(rows.Rows, "add", autospec=True, side_effect=rows.Rows.add)
    with shortcut_on_small_files(), add as one_by_one:
        assert read(SAMPLES[sample]).m >= 30
    assert one_by_one.call_count <= 2


def test_opening_rows_that_pass_for_a_matrix_are_refused_whether_or_not_the_file_is_large():
    data, options = b"Roads;;\n1,2\na;K;1,5\nK;\n", {"delimiter": ";", "decimal": ","}
    assert "the head is missing" in outcome(data, **options)
    with shortcut_on_small_files():
        assert "must be square" in outcome(data, **options)


def test_the_shortcut_is_freed_with_a_refused_file_and_not_by_the_collector(read):
    def scanners():
        return sum(type(each).__name__ == "Scanner" for each in gc.get_objects())

    gc.collect()
    before = scanners()
    gc.disable()
    try:
        with shortcut_on_small_files(), suppress(splab.InputError):
            read(b"1 2 3\n" * 30 + b"1 2 x\n1 2 3\n")
        assert scanners() == before
    finally:
        gc.enable()


@pytest.mark.parametrize("block", [101, 102, 103, 256])
def test_lines_and_characters_may_straddle_blocks(block):
    for data in [*SAMPLES, *OTHERS, SAMPLES[2] + b"x;a;b;c"]:
        expected = outcome(data)
        with mock.patch.object(source, "BLOCK", block), mock.patch.object(lines, "BLOCK", block):
            assert outcome(data) == expected


def test_the_shortcut_rounds_floats_as_python_does(read):
    random = np.random.default_rng(1)
    floats = random.standard_normal(3000) * 10.0 ** random.integers(-6, 15, 3000)
    halfway = [(Decimal(x) + Decimal(np.nextafter(x, 0))) / 2 for x in 1 + random.random(3000)]
    for cells in map(repr, floats.tolist()), (f"{x:.17f}" for x in halfway), ["0.5", "1e-300"] * 9:
        cells = list(cells)
        with shortcut_on_small_files():
            graph = read("".join(f"1,2,{cell}\n" for cell in cells))
        assert graph.weights.tolist() == list(map(float, cells))


@pytest.mark.parametrize("spread", [1, 3, 10**12])
def test_many_integer_labels_are_numbered_as_numpy_does(spread):
    given = np.random.default_rng(2).integers(-9000, 9000, (2, 20000)) * spread
    distinct, places = np.unique(given.ravel(), return_inverse=True)
    with mock.patch.object(ends, "BULK", 1):
        found, nodes = ends.index_integers(given)
    assert nodes == distinct.tolist()
    assert np.array_equal(found.ravel(), places)


@pytest.mark.parametrize("colliding", [False, True])
def test_many_text_labels_are_told_apart_even_if_their_fingerprints_collide(read, arcs, colliding):
    edges = [(f"n{i}", f"n{i * i % 5003}", i) for i in range(6000)]
    all_alike = mock.patch.object(numbering, "_fingerprint", lambda _, __, keys: keys.fill(1))
    with shortcut_on_small_files(), all_alike if colliding else nullcontext():
        assert arcs(read("".join("{},{},{}\n".format(*edge) for edge in edges))) == edges


@pytest.mark.slow
@pytest.mark.parametrize("name", ["large.gr", "large.csv.gz"])
def test_a_million_arcs_read_back_equal(tmp_path, name):
    random = np.random.default_rng(3)
    given = *random.integers(0, 50_000, (2, 2**20)), random.standard_normal(2**20)
    splab.write(Graph.from_arrays(*given), tmp_path / name)
    assert all(map(np.array_equal, splab.read(tmp_path / name).to_arrays(), given))
