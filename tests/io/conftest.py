import io

import pytest

import splab


@pytest.fixture(scope="session")
def read():
    """read(content, **options) -> the graph in that text or those bytes."""

    def read(content, **options):
        data = content.encode() if isinstance(content, str) else content
        return splab.read(io.BytesIO(data), **options)

    return read


@pytest.fixture(scope="session")
def arcs():
    """arcs(graph) -> its (tail, head, weight) under its labels, in the order of the input."""

    def arcs(graph):
        columns = (column.tolist() for column in graph.to_arrays())
        return [(graph.nodes[t], graph.nodes[h], w) for t, h, w in zip(*columns, strict=True)]

    return arcs
