"""Public graphs, against the distances that NetworkX and igraph found on them."""

import json
import math

import pytest

import splab

ENTRIES = 13


@pytest.fixture(scope="module")
def entries(shared):
    entries = json.loads((shared / "data" / "expected.json").read_text())
    assert len(entries) == ENTRIES
    return entries


@pytest.mark.parametrize("number", range(ENTRIES))
def test_a_real_graph_has_its_known_size_and_distances(shared, entries, number):
    entry = entries[number]
    graph = splab.read(shared / "data" / entry["file"], weight=entry.get("weight"))
    assert (graph.n, graph.m) == (entry["nodes"], entry["arcs"])
    result = splab.solve(graph, entry["source"], on_negative_cycle="mark", engine="python")
    reached = [distance for distance in result.dist.values() if distance != math.inf]
    assert len(reached) == entry["reached"]
    assert reached.count(-math.inf) == entry.get("minus_infinity", 0)
    if "minus_infinity" in entry:
        return
    known = entry["distance_sum"], entry["least"], entry["greatest"]
    tolerance = 0 if isinstance(known[0], int) else 1e-6  # the figures have six decimals
    assert (sum(reached), min(reached), max(reached)) == pytest.approx(known, abs=tolerance, rel=0)
    if entry["tlg_applies"]:
        by_tlg = splab.solve(graph, entry["source"], strategy="tlg", engine="python")
        assert by_tlg.to_numpy() == pytest.approx(result.to_numpy())
    else:
        with pytest.raises(splab.RestrictionError):
            splab.solve(graph, entry["source"], strategy="tlg", engine="python")
