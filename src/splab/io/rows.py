"""Gather the arcs of a text format, one row at a time and, in a large file, in bulk.

A reader is a plain loop over lines that calls `add`. The shortcut takes the plain rows away
before that loop sees them, and gives back any that could be wrong; so the loop alone defines
the format, and every error has its line.
"""

from typing import NamedTuple

from splab.core.arcs import MAX_NODES
from splab.core.errors import InputError, LimitError
from splab.core.graph import Graph
from splab.core.types import Array
from splab.io.labels import LabelledEnds, NumberedEnds, narrowed
from splab.io.numerals import WeightColumn
from splab.io.text import Text, shown

_ROWS_AS_OBJECTS = 2**16  # then they move into arrays, which take a tenth of the memory


class Shape(NamedTuple):
    """What a plain row looks like."""

    width: int
    columns: tuple[int | None, int | None, int | None]
    """Where the tail, the head and the weight stand."""
    delimiter: str = " "
    """A space stands for any run of spaces and tabs."""
    opener: str = ""
    """The first cell of every row, if the format has one."""
    comments: str = ""
    """The characters that may open a comment."""
    quotes: bool = False


class Rows:
    """`stated` is a header's promise: how many rows, what they are called, and its line."""

    def __init__(
        self,
        text: Text,
        shape: Shape,
        ends: NumberedEnds | LabelledEnds,
        weights: WeightColumn,
        stated: tuple[int, str, int] | None = None,
    ) -> None:
        self.count = 0
        self._text, self._ends, self._weights = text, ends, weights
        self._tail, self._head, self._weight = shape.columns
        self._promise = stated and "{} {} that line {} states".format(*stated)
        self._most = text.limits.arcs if stated is None else stated[0]
        text.limits.check("arcs", self._most, text.where())
        if text.large:
            from splab.io.scanner import Scanner

            self._scanner = Scanner(shape, text.limits.line_length)
            text.shortcut = self._take_plain_rows

    def add(self, cells: list[str]) -> None:
        """Take the row on the text's latest line."""
        self.count += 1
        if self.count > self._most:
            if self._promise:
                raise self._text.error(f"there are more than the {self._promise}")
            self._text.limits.check("arcs", self.count, self._text.where())
        if self._tail is not None and self._head is not None:
            self._ends.add(cells[self._tail])
            self._ends.add(cells[self._head])
        if self._weight is not None:
            self._weights.add(cells[self._weight])
        if self.count % _ROWS_AS_OBJECTS == 0:
            self._ends.flush()
            self._weights.flush()

    def _take_plain_rows(self, block: memoryview) -> tuple[int, int]:
        scanner, nothing = self._scanner, (0, 0)
        taken = scanner.scan(block)
        if not scanner.rows:
            return taken
        if self.count + scanner.rows > self._most:
            return nothing
        weights = None
        if self._weight is not None:
            weights = scanner.integers(2)
            if weights is not None:
                weights = narrowed(weights)
            elif (weights := self._weights.floats(scanner.text(slice(2, 3)))) is None:
                return nothing
        if self._tail is not None and not self._ends.take(scanner):
            return nothing
        if weights is not None:
            self._weights.extend(weights)
        self.count += scanner.rows
        return taken

    def weights(self) -> Array | None:
        """The weights, once the text has ended; None if the rows have none."""
        if self._promise and self.count < self._most:
            raise self._text.error(f"the file ends after {self.count} of the {self._promise}")
        return None if self._weight is None else self._weights.finish()


def stated_count(text: Text, cell: str, what: str) -> int:
    """A count in the header on the text's latest line, checked before anything is allocated."""
    if not (cell.isascii() and cell.isdigit()):
        raise text.error(f"the number of {what}, {shown(cell)}, is not a whole number")
    count = int(cell.lstrip("0")[:100] or 0)
    text.limits.check(what, count, text.where())
    if what == "nodes" and count > MAX_NODES:
        raise LimitError(f"{text.where()}: a graph holds at most {MAX_NODES} nodes")
    return count


def numbered_graph(
    ends: Array, weights: Array | None, nodes: range, directed: bool, source: int | None = None
) -> Graph:
    """The graph of `NumberedEnds`, whose array it uses up."""
    ends -= nodes.start
    return Graph.from_arrays(
        ends[0], ends[1], weights, nodes=nodes, source=source, directed=directed
    )


def wrong_width(text: Text, line: str, form: str) -> InputError:
    """The error for a line that has not as many fields as `form`."""
    found, wanted = len(line.split()), form.split()
    missing = "the weight is missing: " if wanted[found:] == ["WEIGHT"] else ""
    return text.error(f"{missing}expected {form!r}, not {shown(line)}")
