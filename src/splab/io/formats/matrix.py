"""A square table of weights as text, bare or with labels above, at the side or both.

Without labels, nodes count from 0. `tables.matrix` has the rules.
"""

from collections.abc import Iterator

import numpy as np

from splab.core.errors import InputError
from splab.core.graph import Graph
from splab.core.graph.nodes import Nodes
from splab.core.types import Array
from splab.io.options import Options
from splab.io.tables.dialect import Dialect, guess_dialect
from splab.io.tables.matrix import GAP, ZERO, Form, filled, form_of, graph_of_entries, spelling
from splab.io.text.ends import labels_of
from splab.io.text.lines import Text, shown
from splab.io.text.numerals import WeightColumn

_OPTIONS = "header", "skip", "delimiter", "decimal", "comment", "labels", "zero_arcs"


def read(text: Text, options: Options) -> Graph:
    dialect = guess_dialect(text, options)
    form = form_of(dialect.grid, dialect.whole, options.header, text.name)
    return read_form(text, options, dialect, form)


def read_form(text: Text, options: Options, dialect: Dialect, form: Form) -> Graph:
    options.allow_only(text.name, "a matrix", *_OPTIONS)
    above = form.titles + form.top
    text.skip_to(dialect.rows[above - 1].last_line if above else dialect.skipped)
    labels = []
    if form.top:
        top = filled(dialect.grid[form.titles])[1 if form.side and form.corner else 0 :]
        labels = [text.decoded(cell) for cell in top]
    column = WeightColumn(text, options, dialect.splitter.delimiter)
    rows: dict[int, Array] = {}
    zeros = arcs = 0
    for tail, cells in _rows(text, dialect, form, labels):
        if tail in rows:
            raise text.error(f"a second row is called {shown(labels[tail])}")
        rows[tail], left_out = _take_arcs(text, cells, tail, column, options)
        zeros, arcs = zeros + left_out, arcs + len(rows[tail])
        text.limits.check("arcs", arcs, text.where())
    text.limits.check("nodes", len(rows), text.name)
    nodes = labels_of(labels, text, options.labels) if labels else Nodes(range(len(rows)))
    tails = np.repeat(np.array(list(rows), np.int32), [len(heads) for heads in rows.values()])
    ends = np.stack([tails, np.concatenate(list(rows.values()))])
    format = f"matrix {dialect}"
    return graph_of_entries(ends, column.finish(), zeros, nodes, options, text.name, format)


def _take_arcs(
    text: Text, cells: list[str], tail: int, column: WeightColumn, options: Options
) -> tuple[Array, int]:
    """Add a row's weights. Returns their heads, and the zeros off the diagonal left out."""
    distinct = set(cells)
    zeros = {cell for cell in distinct if ZERO.fullmatch(cell)}
    passed = {cell for cell in distinct if GAP.fullmatch(text.decoded(cell))}
    if tail < len(cells) and cells[tail] in zeros:
        cells[tail] = ""
    passed |= {""} if options.zero_arcs else {"", *zeros}
    heads = [head for head, cell in enumerate(cells) if cell not in passed]
    for head in heads:
        column.add(cells[head])
    column.flush()
    return np.array(heads, np.int32), sum(map(cells.count, zeros & passed))


def _rows(
    text: Text, dialect: Dialect, form: Form, labels: list[str]
) -> Iterator[tuple[int, list[str]]]:
    """Each row's node and its entries. The labels at the side are put in `labels`."""
    n, empty_rows_count = _order(dialect, form, labels)
    spelled = spelling(labels)
    places = {spelled(label): place for place, label in enumerate(labels)}
    # Only labels on both sides and a delimiter make it sure where a short row's cells belong.
    least = 0 if form.top and form.side and dialect.splitter.delimiter != " " else n
    count = 0
    for cells in dialect.split(text):
        if not any(cells) and not (empty_rows_count and len(cells) > 1):
            continue
        tail = count
        if form.side:
            label = text.decoded(cells.pop(0))
            if not form.top:
                labels.append(label)
            elif (tail := places.get(spelled(label), -1)) >= 0:
                labels[tail] = label
            else:
                raise text.error(
                    f"the row {shown(label)} has no column; a matrix must be square, with any "
                    "labels of its rows in the first column"
                )
        if len(cells) < least or any(cells[n:]):
            raise text.error(f"this row has {len(cells)} entries, but a square matrix needs {n}")
        count += 1
        if count > n:
            raise text.error(f"there are more than {n} rows, but a matrix must be square")
        yield tail, cells
    if count < max(n, 1):
        raise InputError(f"{text.name}: a matrix must be square, not {count} by {n}")


def _order(dialect: Dialect, form: Form, labels: list[str]) -> tuple[int, bool]:
    """The number of nodes, and whether a row of empty cells is that of a node without arcs."""
    body = dialect.grid[form.titles + form.top :]
    width = len(labels) if form.top else len(body[0]) - form.side
    if not form.side and (not dialect.whole or len(body) + dialect.empty_rows == width):
        return width, True
    return len(body) if dialect.whole and not form.top else width, False
