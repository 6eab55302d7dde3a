"""A square table of weights: tell it from a list of arcs, and turn its entries into arcs.

The entry in row i and column j is the arc from i to j. An empty cell, a dash and infinity are no
arc. Nor is a zero, unless `zero_arcs` says so. Files, frames and nested lists share the rules,
which look at the first cells as text.
"""

import math
import re
from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from splab.core.errors import InputError
from splab.core.graph import Graph
from splab.core.graph.nodes import Nodes
from splab.core.types import Array
from splab.io.options import Options
from splab.io.tables.names import named_ends
from splab.io.telling import described, warn
from splab.io.text.escaping import label_of
from splab.io.text.numerals import is_number

Grid: TypeAlias = list[list[str]]

GAP = re.compile(r"|[-–—x.∞]|\+?inf(?:inity)?|n/?a|nan|null|none|<na>", re.IGNORECASE)
ZERO = re.compile(r"[+-]?(?:0++[.,]?0*|[.,]0+)(?:e[+-]?0+)?", re.IGNORECASE)
HINT = 'if it is a square matrix of weights, pass format="matrix"'
CORNER = 12
"""The rows and columns of a large matrix that are looked at."""

LISTS = "table", "edgelist", "edges"
"""The formats that say that a table lists arcs. "csv" does not."""


class Form(NamedTuple):
    """Where a matrix stands in a grid, and which of its sides have labels."""

    titles: int
    top: bool
    side: bool
    corner: bool = True
    """With labels on both sides, whether the top row has a cell above the others."""


def is_open(options: Options) -> bool:
    """Whether the options leave it open that a table is a matrix."""
    columns = options.tail, options.head, None if options.weight is False else options.weight
    return options.format not in LISTS and all(column is None for column in columns)


def _labelled(grid: Grid, whole: bool) -> Form | None:
    """The form of a matrix whose rows and columns have the same labels.

    `whole` says that the grid has all the rows.
    """
    for titles, first in enumerate(grid[:CORNER]):
        top, body = filled(first), grid[titles + 1 :]
        while body and _is_title(body[-1]) and body[-1][0] not in top:  # a footnote
            body.pop()
        if len(top) < 2 or not 0 < len(body) <= len(top):
            continue
        spelled = spelling(top)
        top, sides = list(map(spelled, top)), {spelled(row[0]) for row in body}
        corner = top[0] not in sides or top[0] in top[1:] or max(map(len, body)) <= len(top)
        labels = top[1:] if corner else top
        enough = len(body) == len(labels) or (not whole and len(body) < len(labels))
        if not (enough and len(labels) > 1 and len(sides) == len(body) and sides <= set(labels)):
            continue
        cells = [cell for row in body[:CORNER] for cell in row[1:CORNER]]
        if not (corner and is_number(top[0])) and 4 * sum(map(_is_entry, cells)) > 3 * len(cells):
            return Form(titles, top=True, side=True, corner=corner)
    return None


def spelling(labels: list[str]) -> Callable[[str], str]:
    """What to compare the labels of the two sides by: in any case, if that keeps them apart."""
    in_any_case = len({label.casefold() for label in labels}) == len(set(labels))
    return (lambda cell: label_of(cell).casefold()) if in_any_case else label_of


def labelled_for_certain(grid: Grid, whole: bool) -> Form | None:
    """`x,1,2 / 1,2,5 / 2,3,4` has the labels of a matrix, but may well be three arcs."""
    form = _labelled(grid, whole)
    if form is None:
        return None
    top, *body = grid[form.titles :]
    if not all(is_number(row[0]) for row in body):
        return form
    if len(body) > 3:
        return form if _counts(top[1:]) or not _may_be_bare(top, body) else None
    blank = _has_blank_diagonal([row[1:] for row in body])
    return form if blank and not _may_be_bare(top, body) else None


def form_of(grid: Grid, whole: bool, header: bool | None, where: str) -> Form:
    """The form of a grid that is said to be a matrix."""
    form = None if header is False else _labelled(grid, whole)
    if form is None:
        return _unlabelled(grid, whole, header)
    top, *body = grid[form.titles :]
    if header is None and _may_be_bare(top, body) and not labelled_for_certain(grid, whole):
        header = _counts(top[1:])
        warn(
            f"{where}: the first row and column are taken as {'labels' if header else 'weights'}, "
            "but may be either; say which with header=True or header=False"
        )
    return Form(form.titles, top=False, side=False) if header is False else form


def _may_be_bare(top: list[str], body: Grid) -> bool:
    """The first row and column of a symmetric matrix are alike, as labels are."""
    diagonal = {row[i] for i, row in enumerate([top, *body]) if i < len(row)}
    return len(diagonal) == 1 and all(is_number(row[0]) for row in body)


def _counts(cells: list[str]) -> bool:
    return any(cells == list(map(str, range(first, first + len(cells)))) for first in (0, 1))


def _unlabelled(grid: Grid, whole: bool, header: bool | None) -> Form:
    """The form of a grid that has not the same labels on both sides."""
    titles = len(list(takewhile(_is_title, grid[:-1])))
    first, *rest = grid[titles:]
    if header is None:
        numbered = first == list(map(str, range(len(rest))))  # as pandas names its columns
        header = bool(rest) and (numbered or not all(map(_is_entry, first[1:])))
    body = rest if header else [first, *rest]
    side = not all(_is_entry(row[0]) for row in body[:CORNER])
    side |= bool(header and body) and (not first[0] or (whole and len(body[0]) == len(body) + 1))
    return Form(titles, header, side, corner=not body or len(filled(body[0])) <= len(first))


def suspect(grid: Grid, whole: bool, where: str) -> bool:
    """Warn of a grid that is to be read as a list of arcs, but looks like a matrix.

    Raises if it is too wide for such a list. Returns whether it could be a matrix at all.
    """
    form = _labelled(grid, whole) or _unlabelled(grid, whole, None)
    first, *rest = grid[form.titles :]
    body = [row[1:] if form.side else row for row in (rest if form.top else [first, *rest])]
    n = len(body[0])
    if max(len(filled(row)) for row in body) == len(body):
        n = len(body)  # a delimiter may close each row
    square = n == len(body) or (not whole and n > len(body)) or _lacks_only_empty_rows(body)
    if n < 2 or None not in named_ends(first[:CORNER]):
        return False
    if _has_misplaced_labels(first, rest):
        return True
    if not square:  # a row of totals, or a column of notes, may be in the way
        return len({row[0] for row in rest}.intersection(first[1:])) > 2
    if not all(_is_entry(cell) for row in body[:CORNER] for cell in row[:CORNER]):
        return False
    if not (_is_likely([row[:CORNER] for row in body[:CORNER]]) or _labelled(grid, whole)):
        return n + form.side > 3
    if n + form.side > 3:
        raise InputError(
            f'{where} looks like a square matrix of weights; read it so with format="matrix", '
            "or number the columns of a list of arcs with tail= and head="
        )
    warn_of_matrix(where)
    return True


def warn_of_matrix(where: str) -> None:
    warn(
        f"{where} is read as a list of arcs, but may be a square matrix of weights; "
        'say which with format="matrix" or format="table"'
    )


def warn_if_square(rows: Sequence[Any], where: str, options: Options) -> None:
    """`suspect` for nested lists that are about to be taken as edges."""
    first = rows[:CORNER]
    if not all(isinstance(row, list | tuple | np.ndarray) and len(row) > 1 for row in first):
        return
    if not (first and is_open(options) and abs(len(first[0]) - len(rows)) <= 1):
        return
    grid = [["" if cell is None else str(cell) for cell in row] for row in first]
    whole = len(rows) <= CORNER
    wide = len(grid[0]) > 3 and options.weight is None
    if labelled_for_certain(grid, whole) or (suspect(grid, whole, where) and wide):
        raise InputError(f"{where} does not hold edges; {HINT}")


def graph_of_entries(
    ends: Array, weights: Array, zeros: int, nodes: Nodes, options: Options, where: str, format: str
) -> Graph:
    """From the cells that are not empty. `zeros` counts those off the diagonal that are no arcs,
    and that the caller has left out already."""
    n, zero, loop = len(nodes), np.asarray(weights == 0, np.bool_), ends[0] == ends[1]
    no_arc = zero & loop if options.zero_arcs else zero
    zeros += int((no_arc & ~loop).sum())
    arcs = ~no_arc & np.asarray(weights != math.inf, np.bool_)
    ends, weights = ends[:, arcs], weights[arcs]
    above, below = int((ends[0] < ends[1]).sum()), int((ends[0] > ends[1]).sum())
    gaps = n * (n - 1) - above - below - zeros
    if zeros and gaps and options.zero_arcs is None:
        warn(
            f"{where}: a zero is taken as no arc, though other cells say that by being empty or "
            "infinite; say whether a zero is an arc with zero_arcs=True or zero_arcs=False"
        )
    if n > 2 and options.directed is None and sorted([above, below]) == [0, gaps] and not zeros:
        warn(
            f"{where}: only one triangle is filled, and its arcs are taken to run from row to "
            "column alone; confirm that with directed=True, or mirror them with directed=False"
        )
    unweighted, directed = options.weight is False, options.directed is not False
    graph = Graph.from_arrays(
        ends[0], ends[1], None if unweighted else weights, nodes=nodes, directed=directed
    )
    meaning = "a zero off the diagonal is an arc" if options.zero_arcs else "a zero is no arc"
    taken = f"from row to column, {meaning}" + (", each arc weighs 1" if unweighted else "")
    return described(graph, format, taken)


def filled(cells: list[str]) -> list[str]:
    """Without the empty cells at the end."""
    stop = len(cells)
    while stop and not cells[stop - 1]:
        stop -= 1
    return cells[:stop]


def _is_entry(cell: str) -> bool:
    return bool(GAP.fullmatch(cell)) or is_number(cell)


def _is_title(row: list[str]) -> bool:
    return len(row) == 1 or (len(filled(row)) == 1 and not _is_entry(row[0]))


def _has_misplaced_labels(top: list[str], body: Grid) -> bool:
    """Whether a column other than the first repeats the words of the top row."""
    words = {cell for cell in top if not _is_entry(cell)}
    columns = zip(*(row[1:] for row in body), strict=False)
    return any(len(words.intersection(column)) == len(body) > 1 for column in columns)


def _lacks_only_empty_rows(body: Grid) -> bool:
    return 1 < len(body) < len(body[0]) and "" in filled(body[0])


def _has_blank_diagonal(body: Grid) -> bool:
    diagonal = [row[i] for i, row in enumerate(body) if i < len(row)]
    return all(ZERO.fullmatch(cell) or GAP.fullmatch(cell) for cell in diagonal)


def _is_likely(body: Grid) -> bool:
    if body == [["0", "1"], ["1", "0"]]:
        return False  # which is the same graph either way
    if _has_blank_diagonal(body):
        return True
    if any(len(row) < len(body) for row in body):
        return False
    symmetric = all(row[j] == body[j][i] for i, row in enumerate(body) for j in range(i))
    if len(body) > 3:
        return symmetric or {cell for row in body for cell in row} <= {"0", "1"}
    return len(body) == 3 and symmetric and body[0][0] == body[1][1] == body[2][2]
