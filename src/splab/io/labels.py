"""A file's two columns of nodes, gathered cell by cell or in bulk, and turned into positions.

Where a header states the number of nodes, they are numbers within that range. In a table they
are labels: integers if every one is an integer written in the plain way, else all text.
"""

import re
from typing import Any

import numpy as np

from splab.core.errors import InputError
from splab.core.nodes import Nodes, index_integers
from splab.core.types import Array
from splab.io.cells import INTEGER, label_of
from splab.io.text import Text, shown

_WHOLE = re.compile(r"([+-]?[0-9]{1,100})(?:\.0*)?")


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

    def take(self, scanner: Any) -> bool:
        """Take the scanner's rows, unless they need the care of `add`."""
        ends = scanner.integers(slice(2))
        if ends is None or ends.min() < self._allowed.start or ends.max() >= self._allowed.stop:
            return False
        self.flush()
        self._chunks.append(ends.astype(np.int32))
        return True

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
        self.isolated: list[str] = []

    def add(self, cell: str) -> None:
        if not cell.isascii():
            self._text.check_decoded(cell)
        if self._kind == "integer" and not _WHOLE.fullmatch(cell):
            raise self._text.error(f'node {shown(cell)} is no integer, but labels="integer"')
        self._latest.append(cell)

    def take(self, scanner: Any) -> bool:
        """Take the scanner's rows, unless they need the care of `add`."""
        ends = scanner.integers(slice(2))
        if ends is not None:
            ends = narrowed(ends)
        elif self._kind == "integer":
            return False
        else:
            try:
                ends = scanner.text(slice(2)).cast("string")
            except ValueError:  # not UTF-8
                return False
        self.flush()
        self._chunks.append(ends)
        return True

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
        if integers and self._kind != "text" and not self.isolated:
            return index_integers(_joined(chunks))
        codes, cells = _encode_in_bulk(chunks) if self._text.large else _encode(chunks)
        labels, nodes = self._labels(cells + self.isolated)
        if len(labels) != len(nodes) or nodes != labels:
            codes = np.array(list(map(nodes.position, labels)), np.int32)[codes]
        return codes.reshape(-1, 2).T, nodes

    def _labels(self, cells: list[str]) -> tuple[list[Any], Nodes]:
        """The label of each cell, and the distinct labels."""
        if self._kind == "integer" or (self._kind is None and all(map(INTEGER.fullmatch, cells))):
            numbers = [int(cell.partition(".")[0]) for cell in cells]
            return numbers, Nodes(sorted(set(numbers)))
        if self._kind is None:
            self._refuse_near_integers(cells)
        everything = "".join(cells)
        if everything.isascii() and everything.isprintable() and "'" not in everything:
            if not self.isolated:
                return cells, Nodes(cells)
        else:
            cells = list(map(label_of, cells))
        return cells, Nodes(dict.fromkeys(cells))

    def _refuse_near_integers(self, cells: list[str]) -> None:
        """A few odd cells among integers may be meant as text, but more likely are not."""
        if not all(_WHOLE.fullmatch(cell) or cell.startswith("#") for cell in cells):
            return
        plain = set(filter(INTEGER.fullmatch, cells))
        for cell in cells:
            if cell.startswith("#") and cell[1:] in plain:
                doubt = 'may open a comment; say which with comment="#" or labels="text"'
            elif "." in cell and cell.partition(".")[0] in plain:
                twin = cell.partition(".")[0]
                doubt = f'may be node {twin}; say which with labels="integer" or labels="text"'
            else:
                continue
            raise InputError(
                f"{self._text.name}: {shown(cell)} may be a node of its own or {doubt}"
            )


def narrowed(integers: Array) -> Array:
    """A copy, in 32 bits if they hold it."""
    fits = integers.min() >= -(2**31) and integers.max() < 2**31
    return integers.astype(np.int32 if fits else np.int64)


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

    arrays = [pa.array(c.T.ravel()) if isinstance(c, np.ndarray) else pa.array(c) for c in chunks]
    if not arrays:
        return _encode([])
    encoded = pa.chunked_array([a.cast("large_string") for a in arrays]).dictionary_encode()
    codes = np.concatenate([chunk.indices.to_numpy() for chunk in encoded.chunks])
    return codes, encoded.chunks[-1].dictionary.to_numpy(zero_copy_only=False).tolist()
