"""GML, Pajek and other programs' GraphML; and the formats that are refused by name."""

from decimal import Decimal

import igraph
import networkx as nx
import pytest

import splab
from splab import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error::splab.InputWarning")

EDGES = [("Köln", "a b", 2), ("Köln", "a b", 1e-05), ("a b", "c", -1.5)]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("write", [nx.write_gml, nx.write_pajek])
def test_a_file_gives_the_graph_that_networkx_wrote(tmp_path, arcs, kind, write):
    graph = kind()
    graph.add_weighted_edges_from(EDGES)
    graph.add_node("alone")
    write(graph, tmp_path / "file")
    found = splab.read(tmp_path / "file")
    assert (found.nodes, found.directed) == (list(graph), graph.is_directed())
    assert sorted(arcs(found)) == sorted(graph.to_directed().edges(data="weight"))


@pytest.mark.parametrize("format", ["gml", "pajek", "graphml"])
def test_a_file_gives_the_graph_that_igraph_wrote(tmp_path, arcs, format):
    igraph.Graph.TupleList(EDGES, directed=True, weights=True).write(str(tmp_path / "f"), format)
    graph = splab.read(tmp_path / "f", names="name" if format == "graphml" else None)
    assert arcs(graph) == EDGES
    assert graph.reading.lower().startswith(format)


def gml(edges, nodes="node [ id 1 ] node [ id 2 ]", head="directed 1"):
    return f'Creator "x"\ngraph\n[\n{head}\n{nodes}\n{edges}\n]\n'


def gml_edge(data):
    return f"edge [ source 2 target 1 {data} ]"


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (gml(gml_edge("value 3"), head=""), {}, [(1, 2, 3), (2, 1, 3)]),
        (gml(gml_edge("value 3"), head="directed 0"), {"directed": True}, [(2, 1, 3)]),
        (gml(gml_edge(f"weight {2**60 + 1}")), {}, [(2, 1, 2**60 + 1)]),
        (gml(gml_edge('name "a\n\nb 1.5" cost 2E3')), {}, [(2, 1, 2000)]),
        (gml(gml_edge("weight 0.1")), {"numbers": "decimal"}, [(2, 1, Decimal("0.1"))]),
        (gml(gml_edge('label "4"')), {"weight": "label"}, [(2, 1, 4)]),
        (
            gml(gml_edge("") + "edge [ source 1 target 2 ]"),
            {"weight": [5, 6]},
            [(2, 1, 5), (1, 2, 6)],
        ),
        (gml(gml_edge(""), 'node [ id 1 label "7" ] node [ id 2 label "8" ]'), {}, [(8, 7, 1)]),
        ("*Vertices 3\n*Arcs\n1 2 5\n\n*Edges\n2 3\n", {}, [(1, 2, 5), (2, 3, 1), (3, 2, 1)]),
        ("*Vertices 3\n*Edges\n2 3 4\n*Arcs\n1 2 5\n", {}, [(2, 3, 4), (3, 2, 4), (1, 2, 5)]),
        ("% c\r\n*vertices 3\r\n*arcslist\r\n1 2 3\r\n*edges\r\n", {}, [(1, 2, 1), (1, 3, 1)]),
        ('*Vertices 2\n1 "a"\n2 b\n*Matrix\n0 3\n0 0\n', {}, [("a", "b", 3)]),
        ('*Vertices 2\n1 "a"\n2 b\n*Arcs\n1 2\n', {"names": "id"}, [(1, 2, 1)]),
        ("*Network n\n*Vertices 2\n*Arcs\n1 2\n*Partition p\n*Vertices 2\n1\n1\n", {}, [(1, 2, 1)]),
        ("*Vertices 2\n*Arcs\n1 2 1.0 length 7\n", {"weight": "length"}, [(1, 2, 7)]),
    ],
)
def test_gml_and_pajek_are_read_as_their_manuals_say(read, arcs, content, options, expected):
    assert arcs(read(content, **options)) == expected


def graphml(keys, nodes, edges):
    return (
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="y">'
        f'{keys}<graph edgedefault="directed">{nodes}{edges}</graph></graphml>'
    )


def edge(key, content):
    return f'<edge source="10" target="7"><data key="{key}">{content}</data></edge>'


NODES = '<node id="10"/><node id="7"/>'
WEIGHT = '<key id="w" for="edge" attr.name="weight" attr.type="double"/>'
YED = graphml(
    '<key for="node" id="n" yfiles.type="nodegraphics"/>'
    '<key for="edge" id="e" yfiles.type="edgegraphics"/>',
    "".join(
        f'<node id="{id}"><data key="n"><y:ShapeNode><y:NodeLabel>{name}<y:LabelModel/>\n'
        "</y:NodeLabel></y:ShapeNode></data></node>"
        for id, name in [(10, "Bern"), (7, "Thun")]
    ),
    edge("e", "<y:PolyLineEdge><y:EdgeLabel>31<y:Placement/>\n</y:EdgeLabel></y:PolyLineEdge>"),
)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (YED, {"weight": "label", "names": "label"}, ("Bern", "Thun", 31)),
        (YED, {"weight": False}, ("10", "7", 1)),
        (YED, {"weight": [4]}, ("10", "7", 4)),
        (YED.replace("31", "road"), {}, ("10", "7", 1)),
        (graphml(WEIGHT, NODES, edge("w", 3)), {"labels": "integer"}, (10, 7, 3)),
        (graphml("", NODES, edge("label", "ROAD")), {}, ("10", "7", 1)),
        (graphml(WEIGHT, NODES, edge("w", '3</data><data key="since">1990')), {}, ("10", "7", 3)),
        (graphml("", NODES, edge("km", 5)), {"weight": "km"}, ("10", "7", 5)),
    ],
)
def test_graphml_is_read_as_other_programs_write_it(read, arcs, content, options, expected):
    assert arcs(read(content, **options)) == [expected]


def test_osmnx_ids_can_be_integers(shared):
    path = shared / "data" / "Adliswil.graphml"
    graph = splab.read(path, weight="length", labels="integer")
    assert graph.nodes == list(map(int, nx.read_graphml(path)))


@pytest.mark.parametrize(
    ("content", "option"),
    [
        (YED, 'weight="label"'),
        (YED.replace("31", "31 km"), 'weight="label"'),
        (graphml('<key id="d" attr.name="description"/>', NODES, edge("d", 2.5)), 'weight="desc'),
        (gml(gml_edge('label "4"')), 'weight="label"'),
        (gml("", 'node [ id 1 label "a" ] node [ id 2 label "a" ]'), 'names="id"'),
        ("*Vertices 2\n*Arcs\n1 2 1.0 length 7\n", "weight='length'"),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(read, content, option):
    with pytest.warns(InputWarning, match=option):
        read(content)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (gml(gml_edge("weight 1") + gml_edge("")), {}, "2 -> 1 has no 'weight'"),
        (gml(gml_edge("weight NaN")), {}, "'NaN' is not a number"),
        (gml("edge [ source 1 target 9 ]"), {}, "undefined target 9"),
        (gml("edge [ source 1 ? ]"), {}, "on line 6"),
        (gml("a [ " * 5000), {}, "nested too deeply"),
        ("*Vertices 2\n\n*Arcs\n1 2 3\n1 2 x\n", {}, "line 5: '1 2 x'"),
        ("*Vertices 2\n*Arcs\n1 3\n", {}, r"vertex ID \(3\)"),
        ("*Vertices 2\n*Matrix\n0 1\n1\n", {}, "line 4: a row of the matrix needs 2"),
        (f"*Vertices 2\n*Arcs\n1 2 {2**53 + 1}\n", {}, "too large to be read exactly"),
        ("*Vertices 1\n*Arcs\n*Vertices 2\n", {}, "line 3: a second network"),
        (YED.replace("Thun", "Bern"), {"names": "label"}, "2 of them have 'Bern'"),
        (YED, {"names": "nmae"}, "node '10' has none"),
        (YED, {"names": "label", "labels": "integer", "weight": False}, "'Bern' is no integer"),
    ],
)
def test_a_broken_file_is_refused_with_the_cause(read, content, options, cause):
    with pytest.raises(InputError, match=cause):
        read(content, **options)


@pytest.mark.parametrize(
    ("name", "content", "format"),
    [
        ("a", "digraph G {\n a -> b [weight=2];\n}\n", "DOT"),
        ("a.txt", '// roads\nstrict graph "x y"\n{ a -- b }\n', "DOT"),
        ("a", "% c\n4 4\n2 3\n1 3\n1 2 4\n3\n", "METIS"),
        ("a.txt", "3 2 001\n2 5\n1 5 3 7\n2 7\n", "METIS"),
        ("ring.graph", "3 3\n2 3\n1 3\n1 2\n", "METIS"),
        ("a", '{"directed": true, "links": []}', "JSON"),
        ("a", "[[1, 2, 3],\n [2, 3, 4]]", "JSON"),
        ("a", "DL N=2\nformat = fullmatrix\n", "UCINET"),
        ("a.tgf", "1 a\n2 b\n#\n1 2\n", "TGF"),
    ],
)
def test_a_format_that_is_not_read_is_refused_by_name(tmp_path, name, content, format):
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=f"{format}.*splab does not read"):
        splab.read(tmp_path / name)


def test_a_list_of_arcs_is_not_taken_for_another_format(tmp_path, arcs):
    (tmp_path / "a.graph").write_text("1 2 1\n2 3 1\n")
    (tmp_path / "a.net").write_text("graph node 1\nnode edge 1\n")
    assert arcs(splab.read(tmp_path / "a.graph")) == [(1, 2, 1), (2, 3, 1)]
    assert splab.read(tmp_path / "a.net").m == 2
    with pytest.raises(InputError, match="does not read the format METIS"):
        splab.read(tmp_path / "a.graph", format="metis")


def streets(kind, *edges):
    return kind((tail, head, {"length": 1, **more}) for tail, head, more in edges)


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml])
@pytest.mark.parametrize(
    ("graph", "told"),
    [
        (streets(nx.DiGraph, (1, 2, {"oneway": "no"})), "'oneway' disagrees"),
        (streets(nx.Graph, (1, 2, {}), (2, 3, {"oneway": True})), "'oneway' disagrees"),
        (streets(nx.DiGraph, (1, 2, {"oneway": -1})), "'oneway' disagrees"),
        (streets(nx.DiGraph, (1, 2, {"Type": "Undirected"})), "'Type' disagrees"),
        (nx.Graph([(1, 2, {"directed": 1})]), "'directed' disagrees"),
        (streets(nx.DiGraph, (1, 2, {"closed": "yes"})), "'closed' is 'yes'"),
    ],
)
def test_an_attribute_that_could_change_a_distance_is_not_passed_over_in_silence(
    tmp_path, write, graph, told
):
    write(graph, tmp_path / "file")
    with pytest.warns(InputWarning, match=f"{told}.*directed=True"):
        found = splab.read(tmp_path / "file")
    assert found.m == graph.to_directed().size()
    assert splab.read(tmp_path / "file", directed=True).m == graph.size()


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml])
@pytest.mark.parametrize(
    "graph",
    [
        streets(nx.DiGraph, (1, 2, {"oneway": 0}), (2, 1, {"oneway": 0}), (2, 3, {"oneway": 1})),
        streets(nx.DiGraph, (1, 1, {"oneway": "no"}), (1, 2, {"type": "rail"})),
        streets(nx.Graph, (1, 2, {"oneway": "no", "closed": "no", "access": "private"})),
    ],
)
def test_an_attribute_that_agrees_with_the_file_gives_no_warning(tmp_path, write, graph):
    write(graph, tmp_path / "file")
    assert splab.read(tmp_path / "file").m == graph.to_directed().size()


def test_the_default_of_a_graphml_key_counts_as_each_edges_attribute(tmp_path):
    graph = nx.DiGraph([(1, 2), (2, 3, {"oneway": "yes"})], edge_default={"oneway": "no"})
    nx.write_graphml(graph, tmp_path / "file")
    with pytest.warns(InputWarning, match="'oneway' disagrees"):
        splab.read(tmp_path / "file")
