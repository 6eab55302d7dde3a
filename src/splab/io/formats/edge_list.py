"""Edge lists as tables: CSV, TSV, and lists spaced with blanks such as SNAP's.

`tables` guesses from the opening lines; here every row is held to that guess. A table has no
place for a node without arcs, so the writer adds a column for those when there are any.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from splab.core.errors import InputError
from splab.core.graph import Graph
from splab.io.csv_output import quoted
from splab.io.formats import matrix
from splab.io.formats.output import arc_lines
from splab.io.options import Options
from splab.io.tables.dialect import Dialect, Row, guess_dialect
from splab.io.tables.direction import Table, graph_of
from splab.io.tables.gathering import Gathering, with_nodes
from splab.io.tables.header import Header, guess_header
from splab.io.tables.matrix import HINT, is_open, labelled_for_certain, suspect
from splab.io.tables.names import named_ends
from splab.io.telling import warn
from splab.io.text.escaping import csv_cell, guarded
from splab.io.text.lines import Text, shown
from splab.io.text.numerals import is_number
from splab.io.text.rows import stated_count
from splab.io.text.shape import Shape

_ISOLATED = "isolated_node"
_SAYS_UNDIRECTED = re.compile(r"^(?:# *Undirected graph|% *sym\b)", re.MULTILINE)  # SNAP, KONECT
_TOTAL = re.compile("(?:grand )?totals?:?|sum(?:me)?:?|gesamt:?", re.IGNORECASE)
_ADJACENCY_HINT = 'if each line is a node and its neighbours, pass format="adjlist"'


def read(text: Text, options: Options) -> Graph:
    dialect, hint = guess_dialect(text, options), None
    if is_open(options):
        form = labelled_for_certain(dialect.grid, dialect.whole)
        if form and options.header is not False:
            return matrix.read_form(text, options, dialect, form)
        if suspect(dialect.grid, dialect.whole, text.name):
            hint = HINT
        elif _is_like_adjacency_lists(dialect.grid):
            hint = _ADJACENCY_HINT
    options.refuse(text.name, "a list of arcs", "zero_arcs", "sheet", "names")
    try:
        return _read_arcs(text, dialect, options)
    except InputError as error:
        if hint is None:
            raise
        raise InputError(f"{error}; {hint}") from None


def _is_like_adjacency_lists(grid: list[list[str]]) -> bool:
    firsts = {cells[0] for cells in grid}
    ragged = len(set(map(len, grid))) > 1 and len(firsts) == len(grid)
    if not ragged or None not in named_ends(grid[0]):
        return False
    return any(firsts.intersection(cells[1:]) for cells in grid)


def _read_arcs(text: Text, dialect: Dialect, options: Options) -> Graph:
    header = guess_header(text, dialect, options)
    if options.directed is None and _SAYS_UNDIRECTED.search("".join(dialect.lines[: header.above])):
        options = replace(options, directed=False)
    table = _gather(text, dialect, header, options)
    _question_comments(text, dialect, header, table)
    if header.counted is not None:
        table = _under_count(text, header.counted, table)
    elif options.header is None and header.names:
        _warn_of_repeated_header(text, header.names, table)
    elif options.header is None and dialect.splitter.delimiter == " " and header.width == 2:
        _refuse_counts(text, header, table)
    return graph_of(table, options, text.name, f"table {dialect}")


def _gather(text: Text, dialect: Dialect, header: Header, options: Options) -> Table:
    plan, names, delimiter = header.plan, header.names or [], dialect.splitter.delimiter
    tail, head = plan.tail, plan.head
    text.skip_to(header.above)
    columns = tail, head, plan.weight
    shape = Shape(header.width, columns, delimiter, comments=dialect.comments, quotes=True)
    gathering = Gathering(text, options, plan, shape)
    isolated = names.index(_ISOLATED) if _ISOLATED in names else None
    cells = [""]
    for cells in filter(any, dialect.split(text)):
        if len(cells) != header.width:
            cells = _fitted(text, cells, header.width, delimiter)
        if cells[tail] and cells[head]:
            gathering.rows.add(cells)
        elif isolated is not None and cells[isolated] and not cells[tail] and not cells[head]:
            gathering.ends.add_node(cells[isolated])
        else:
            missing = "head" if cells[tail] else "tail"
            raise text.error(f"the {missing} is missing in {shown(delimiter.join(cells))}")
    if options.tail is None and _TOTAL.fullmatch(cells[0]) and any(map(is_number, cells[1:2])):
        warn(
            f"{text.name}: the row {shown(delimiter.join(cells))} is taken as an arc, but may hold "
            "totals; remove it, or confirm it by naming the column of the tails with tail="
        )
    return gathering.table()


def _fitted(text: Text, cells: list[str], width: int, delimiter: str) -> list[str]:
    """Empty cells at the end may be there or not. Any other difference shifts the columns."""
    if any(cells[width:]):
        hint = ""
        if delimiter in " ,":
            what = "a space" if delimiter == " " else "a comma, even a decimal one,"
            hint = f"; a cell with {what} needs quotes"
        row = shown(delimiter.join(cells))
        raise text.error(f"{row} has {len(cells)} cells, where others have {width}{hint}")
    return (cells + [""] * width)[:width]


def _question_comments(text: Text, dialect: Dialect, header: Header, table: Table) -> None:
    """`# 2 Pit,Mill,1` is a row if `# 2 Pit` is a node, and a comment if `2 Pit` is one."""
    plan, nodes = header.plan, table.nodes
    if header.names is None:
        for number, line in enumerate(dialect.lines[: header.above], 1):
            if number > dialect.skipped and dialect.is_comment(line):
                dialect.note_if_doubtful(line, number)
    settle = 'say which with comment="" or comment="#"'
    for number, line in dialect.doubtful:
        cells = []
        with suppress(ValueError):
            cells = dialect.splitter.split(line)
        if not max(plan.tail, plan.head, plan.weight or 0) < len(cells) <= header.width:
            continue
        if cells[0] in nodes:
            cause = f"{shown(cells[0])} is a node, but opens a line as a comment does; {settle}"
            raise text.error(cause, number)
        bare = cells[0].lstrip(dialect.comments).strip()
        full = cells[plan.head] in nodes if plan.weight is None else is_number(cells[plan.weight])
        if full and not (bare.isdigit() or bare in nodes):
            warn(f"{text.where(number)}: {shown(line)} is taken as a comment, not an arc; {settle}")
            return


def _under_count(text: Text, row: Row, table: Table) -> Table:
    """A number alone above the arcs counts the nodes, which start from 0 or 1, or else the arcs."""
    text.line = row.line
    count, arcs = stated_count(text, row.cells[0], "nodes"), table.ends.shape[1]
    if count == len(table.nodes):
        return table
    for nodes in range(count), range(1, count + 1):
        if widened := with_nodes(table, nodes, text):
            if count == arcs:
                warn(
                    f"{text.where()}: {count} is taken as the number of nodes, but may be that of "
                    f"the arcs; then pass over it with skip={row.line}"
                )
            return widened
    if count != arcs:
        raise text.error(
            f"{count} counts neither the nodes nor the arcs; pass over it with skip={row.line}"
        )
    return table


def _warn_of_repeated_header(text: Text, names: list[str], table: Table) -> None:
    """Where files were joined, a header among the arcs is refused only for its weight."""
    tail, head = names[table.plan.tail], names[table.plan.head]
    if table.plan.weight is None and tail in table.nodes and head in table.nodes:
        warn(
            f"{text.name}: {shown(tail)} and {shown(head)} are taken as nodes, but may be the "
            "header again; remove that line, or confirm it with header=True"
        )


def _refuse_counts(text: Text, header: Header, table: Table) -> None:
    """Above pairs, `NODES ARCS` looks like one more arc. It gives itself away by being true."""
    nodes, (tails, heads) = table.nodes, table.ends
    n, m = nodes[int(tails[0])], nodes[int(heads[0])]
    if m == len(tails) - 1 > 1 and nodes[int(max(tails[1:].max(), heads[1:].max()))] <= n:
        raise text.error(
            f"'{n} {m}' may count the nodes and the arcs, or may be an arc; "
            'say which with format="textbook" or header=False',
            header.above + 1,
        )


def lines(graph: Graph, delimiter: str) -> Iterator[str]:
    """Labels that are neither integers nor text are written as their text."""
    labels = graph.nodes.to_numpy()
    if labels.dtype == object:
        texts = list(map(str, labels))
        if len(set(texts)) < len(texts):
            raise InputError("two labels have the same text, as 1 and '1' do; relabel one of them")
        plain = [csv_cell(label) for label in labels]
        # Text that is all digits would come back as integers.
        if all(str(cell).isdigit() for cell in plain):
            plain = [guarded(label) if isinstance(label, str) else label for label in labels]
        labels = np.array([quoted(str(cell)) for cell in plain], object)
    tails, heads, _ = graph.to_arrays()
    isolated = np.ones(graph.n, np.bool_)
    isolated[tails] = isolated[heads] = False
    extra = [_ISOLATED] if isolated.any() else []
    yield delimiter.join(["source", "target", "weight", *extra]) + "\n"
    yield from arc_lines(graph, labels, delimiter.join(["{}"] * 3 + [""] * len(extra)) + "\n")
    yield "".join(f"{delimiter * 3}{label}\n" for label in labels[isolated].tolist())
