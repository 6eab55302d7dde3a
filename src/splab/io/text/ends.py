"""A file's two columns of nodes, gathered cell by cell or in bulk, and turned into positions.

Where a header states the number of nodes, they are numbers within that range. In a table they
are labels: integers if every one is an integer written in the plain way, else all text.
"""

from typing import Any

import numpy as np

from splab.core.compiling import can_compile
from splab.core.errors import InputError
from splab.core.graph.arcs import BULK
from splab.core.graph.nodes import Nodes
from splab.core.types import Array
from splab.io.text.escaping import INTEGER, label_of, trimmed
from splab.io.text.lines import Text, shown
from splab.io.text.numerals import narrowed
from splab.io.text.spelling import SAVED_BY_NUMPY, question_labels, whole


class NumberedEnds:
    """Ends that must lie in `allowed`."""

    def __init__(self, text: Text, allowed: range) -> None:
        self._text, self._allowed = text, allowed
        self._chunks: list[Array] = []
        self._latest: list[int] = []

    def add(self, cell: str) -> None:
        self._latest.append(self.number(cell))

    def number(self, cell: str) -> int:
        try:
            node = int(cell.replace("_", "?"))
        except ValueError:
            raise self._text.error(f"node {shown(cell)} is not a whole number") from None
        if node not in self._allowed:
            first, last = self._allowed.start, self._allowed.stop - 1
            raise self._text.error(f"node {node} is out of the stated range, {first} to {last}")
        return node

    def scanned(self, scanner: Any) -> Array | None:
        """The scanner's ends, or None if any needs the care of `add`."""
        ends: Array | None = scanner.integers(slice(2))
        if ends is None or ends.min() < self._allowed.start or ends.max() >= self._allowed.stop:
            return None
        return ends.astype(np.int32)

    def extend(self, ends: Array) -> None:
        self.flush()
        self._chunks.append(ends)

    def flush(self) -> None:
        self._chunks.append(np.array(self._latest, np.int32).reshape(-1, 2).T)
        self._latest = []

    def finish(self) -> Array:
        """The tails and the heads as the file numbers them, in two rows."""
        self.flush()
        chunks, self._chunks = self._chunks, []
        return _joined(chunks)


class LabelledEnds:
    """Ends with any labels. `kind` is "integer", "text", or None to tell from the labels."""

    def __init__(self, text: Text, kind: str | None) -> None:
        self._text, self._kind = text, kind
        self._chunks: list[Any] = []  # two rows of integers, or cells that alternate tail and head
        self._latest: list[str] = []
        self._isolated: list[str] = []

    def add(self, cell: str) -> None:
        self._latest.append(self._checked(cell))

    def add_node(self, cell: str) -> None:
        """A node that may have no arc."""
        self._isolated.append(self._checked(cell))

    def _checked(self, cell: str) -> str:
        cell = self._text.decoded(cell)
        if self._kind == "integer" and whole(cell) is None:
            raise self._text.error(f'node {shown(cell)} is no integer, but labels="integer"')
        return cell

    def scanned(self, scanner: Any) -> Any:
        """The scanner's ends, or None if any needs the care of `add`."""
        if (ends := scanner.integers(slice(2))) is not None:
            return narrowed(ends)
        if self._kind == "integer":
            return None
        import pyarrow as pa

        buffers = [None, *map(pa.py_buffer, scanner.cells(slice(2)))]
        try:
            return pa.Array.from_buffers(pa.binary(), 2 * scanner.rows, buffers).cast("string")
        except pa.ArrowInvalid:  # not UTF-8
            return None

    def extend(self, ends: Any) -> None:
        self.flush()
        self._chunks.append(ends)

    def flush(self) -> None:
        cells, self._latest = self._latest, []
        if cells:
            plain = max(map(len, cells)) <= 18 and all(map(INTEGER.fullmatch, cells))
            self._chunks.append(
                narrowed(np.array(list(map(int, cells))).reshape(-1, 2).T) if plain else cells
            )

    def finish(self) -> tuple[Array, Nodes]:
        """The positions of the tails and the heads, in two rows, and the labels."""
        self.flush()
        chunks, self._chunks = self._chunks, []
        integers = all(isinstance(chunk, np.ndarray) for chunk in chunks)
        if integers and self._kind != "text" and not self._isolated:
            return index_integers(_joined(chunks))
        in_bulk = self._text.large and chunks and can_compile()
        codes, cells = _encode_in_bulk(chunks) if in_bulk else _encode(chunks)
        ends = codes.reshape(-1, 2).T
        labels = self._labels(cells + self._isolated, ends)
        if labels == cells:
            return ends, Nodes.known_distinct(cells)
        nodes = Nodes(sorted(set(labels)) if isinstance(labels[0], int) else dict.fromkeys(labels))
        return nodes.positions(labels).astype(np.int32)[ends], nodes

    def _labels(self, cells: list[str], ends: Array) -> list[Any]:
        """The label of each cell. Two cells may spell one label."""
        if self._kind == "integer":
            return list(map(whole, cells))
        every = "".join(cells)
        plain = every.isascii() and every.isprintable() and "'" not in every
        cells = cells if plain else list(map(trimmed, cells))
        if not plain and "" in cells:
            raise InputError(f"{self._text.name}: a node's cell holds only invisible characters")
        if self._kind is None:
            if all(map(INTEGER.fullmatch, cells)):
                return list(map(int, cells))
            if all(map(SAVED_BY_NUMPY.fullmatch, cells)) and None not in map(whole, cells):
                return list(map(whole, cells))
            question_labels(cells, ends, self._text.name)
        return cells if plain else list(map(label_of, cells))


def labels_of(cells: list[str], text: Text, kind: str | None) -> Nodes:
    """The labels of a matrix, in their order."""
    ends = LabelledEnds(text, kind)
    for cell in cells:
        ends.add(cell)
        ends.add(cell)
    (places, _), nodes = ends.finish()
    if len(nodes) < len(cells):
        twice = nodes[int(np.bincount(places).argmax())]
        raise InputError(f"{text.name}: two nodes of the matrix are called {shown(str(twice))}")
    return Nodes([nodes[place] for place in places.tolist()])


def _joined(chunks: list[Array]) -> Array:
    if not chunks:
        return np.empty((2, 0), np.int32)
    shape = 2, sum(chunk.shape[1] for chunk in chunks)
    kind = np.result_type(*{chunk.dtype for chunk in chunks})
    return np.concatenate(chunks, axis=1, out=np.empty(shape, kind))


def _encode(chunks: list[Any]) -> tuple[Array, list[str]]:
    """Number the distinct cells in order of appearance."""
    index: dict[str, int] = {}
    codes = [
        index.setdefault(cell, len(index))
        for chunk in chunks
        for cell in (chunk if isinstance(chunk, list) else map(str, chunk.T.ravel().tolist()))
    ]
    return np.array(codes, np.int32), list(index)


def _encode_in_bulk(chunks: list[Any]) -> tuple[Array, list[str]]:
    """`_encode` with no Python object for each cell."""
    import pyarrow as pa

    from splab.io.text.numbering import number_texts

    cells = (chunk.T.ravel() if isinstance(chunk, np.ndarray) else chunk for chunk in chunks)
    return number_texts([pa.array(each).cast("string") for each in cells])


def index_integers(labels: Array) -> tuple[Array, Nodes]:
    """The position of each label, and the distinct labels in rising order. Uses the array up."""
    if not labels.size:
        return labels, Nodes(range(0))
    if labels.size < 2 * BULK or not can_compile():
        distinct, places = np.unique(labels.ravel(), return_inverse=True)
    else:
        from splab.io.text.numbering import rank_integers

        distinct, places = rank_integers(labels.ravel())
    span = range(int(distinct[0]), int(distinct[-1]) + 1)
    gapless = len(distinct) == span.stop - span.start
    return places.reshape(labels.shape), Nodes(span if gapless else distinct)
