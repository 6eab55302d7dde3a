"""Which of a table's opening rows are titles, which is the header, and where the arcs begin.

A line is set aside as a title or a header only if it cannot be an arc. Whatever is guessed here
is then held to on every row, so a wrong guess ends in an error at the first row that breaks it.
"""

import re
from contextlib import suppress
from itertools import compress, takewhile
from typing import NamedTuple

from splab.core.errors import InputError
from splab.io.options import Options
from splab.io.tables.columns import Column, Plan, choose, sampled
from splab.io.tables.dialect import Dialect, Row, usual_width
from splab.io.tables.names import is_usual_weight, named_ends
from splab.io.telling import warn
from splab.io.text.lines import Text, as_western, shown
from splab.io.text.numerals import is_number

_NO_VALUE = re.compile(r"|n/?a|nan|null|none|[-?.]+|#.*|.*\d.*", re.IGNORECASE)


class Header(NamedTuple):
    above: int
    """The number of lines before the first arc."""
    names: list[str] | None
    width: int
    plan: Plan
    counted: Row | None
    """A number that stands alone above the arcs."""


def guess_header(text: Text, dialect: Dialect, options: Options) -> Header:
    rows, count = dialect.rows, None
    if len(rows) > 1 and len(rows[0].cells) == 1 and re.fullmatch("[0-9]+", rows[0].cells[0]):
        count, *rows = rows
    spaced = dialect.splitter.delimiter == " "
    names, above, rows = _split_off_header(text, rows, options.header, spaced)
    if names is not None:
        names, count = _without_mark([text.decoded(name, above) for name in names], rows), None
    elif options.header is None:
        names = _commented_header(dialect, above, len(rows[0].cells))
    width = len(names) if names is not None else usual_width(rows)
    if width < 2:
        line = dialect.lines[max(above - (names is not None), 0)]
        raise text.error(
            f"{shown(line)} is not an arc, and the file is in no format that is known; "
            "name one with format=, or a table's with delimiter=",
            rows[0].line if rows else above,
        )
    columns = [_column(names[i] if names else None, rows, i) for i in range(width)]
    where = text.where(above if names is not None else above + 1)
    plan = choose(columns, where, options)
    if names is None and options.tail is options.head is options.labels is None:
        _refuse_fractions_as_nodes(where, rows, plan.tail, plan.head)
    if names is None and plan.weight is None and options.weight is None and not plan.flags:
        width = max(plan.tail, plan.head) + 1  # so that a weight further down is not passed over
    if spaced and rows and width > max(len(row.cells) for row in rows):
        _warn_of_shift(where, plan, options)
    return Header(above, names, width, plan, count)


def _without_mark(names: list[str], rows: list[Row]) -> list[str]:
    """A header may open with a mark such as `~` or `//`, under which the rows have no cell."""
    marked = re.fullmatch(r"\W+", names[0]) and usual_width(rows) == len(names) - 1
    return names[1:] if marked else names


def _warn_of_shift(where: str, plan: Plan, options: Options) -> None:
    """Between blanks, a name of two words moves the names after it off their columns."""
    first_three = {plan.tail, plan.head} == {0, 1} and plan.weight in (None, 2)
    if not first_three and options.header is None:
        warn(
            f"{where}: the header has more words than the rows have cells, so {plan} may be off "
            "their columns; confirm them with header=True, or number them and pass skip="
        )


def _refuse_fractions_as_nodes(where: str, rows: list[Row], tail: int, head: int) -> None:
    """`0.5,1,2` has its weight first, for all that one can tell."""
    tails, heads = ([row.cells[i] for row in rows if len(row.cells) > head] for i in (tail, head))
    for odd, other in (tails, heads), (heads, tails):
        fractions = [cell for cell in odd if re.fullmatch(r"-?\d*[.,]0*[1-9]\d*", cell)]
        if 2 * len(fractions) > len(odd) and all(map(str.isdigit, other)):
            raise InputError(
                f"{where}: {shown(fractions[0])} looks like a weight, not a node; "
                "number the columns with tail= and head="
            )


def _split_off_header(
    text: Text, rows: list[Row], header: bool | None, spaced: bool
) -> tuple[list[str] | None, int, list[Row]]:
    """The names of the columns, the number of lines before the arcs, and the arcs' rows."""
    width = usual_width(rows)
    last_seen = {cell: row.line for row in rows for cell in row.cells if cell}
    rows = [
        row._replace(recurs=any(last_seen.get(cell, 0) > row.line for cell in row.cells[:2]))
        for row in rows
    ]
    start = None if header is False else _usual_header(text, rows, width, spaced)
    if start is not None:
        header = True
    else:
        titles = takewhile(lambda row: _is_title(row, rows[-1], width), rows[:-1])
        start = len(list(titles))
    first, rest = rows[start], rows[start + 1 :]
    if header is None:
        header = _is_header(text, first, rest, spaced)
    return (first.cells, first.last_line, rest) if header else (None, first.line - 1, rows[start:])


def _usual_header(text: Text, rows: list[Row], width: int, spaced: bool) -> int | None:
    """The first row with the usual names. What stands above it is passed over, unless an arc."""
    arc = None
    for i, (line, _, cells, recurs) in enumerate(rows):
        if spaced and len(cells) != width:  # a title may well have "from" and "to" in it
            continue
        filled = sum(map(bool, cells))
        named = not any(map(is_number, cells)) and None not in named_ends(cells)
        if named and (not recurs or any(map(is_usual_weight, cells))):
            if arc is None:
                return i
            if len(cells) == width == filled:
                raise text.error(
                    f"this looks like a header, but line {arc} like an arc; "
                    f"say which is true with skip={line - 1} or header=False",
                    line,
                )
        weighted = width > 2 and filled > 2 and any(map(is_number, cells))
        if len(cells) == width and (weighted or (recurs and filled == width)):
            arc = arc or line
    return None


def _is_title(row: Row, last: Row, width: int) -> bool:
    filled = [cell for cell in row.cells if cell]
    if width < 2 or row.recurs or any(map(is_number, filled[:2])):
        return False
    unlike_an_arc = len(filled) > 2 or is_number(last.cells[0])
    return len(filled) == 1 or (len(row.cells) != width and unlike_an_arc)


def _is_header(text: Text, first: Row, rest: list[Row], spaced: bool) -> bool:
    """For a first row whose names do not settle it: it is one if it is unlike the rows below."""
    cells = first.cells
    if len(cells) < 2 or not rest or any(map(is_number, cells[:2])):
        return False
    numbers = [_column(None, rest, i).holds == "numbers" for i in range(len(cells))]
    numeric = any(map(is_number, cells))
    named = None not in named_ends(cells) and len(cells[0] + cells[1]) > 2
    if first.recurs:
        if numeric or not named:
            return False
    elif all(numbers[:2]):
        if named or not numeric:
            return True
    elif not numeric and any(map(is_usual_weight, cells)):
        return True
    elif any(numbers) and not (named and numeric):
        return not any(map(_NO_VALUE.fullmatch, compress(cells, numbers)))
    elif not named:
        # A list spaced with blanks has its header in a comment, if at all.
        labels = (cell.encode(errors="surrogateescape") for cell in cells[:2] if len(cell) > 2)
        if spaced or any(text.opening.count(label) > 1 for label in labels):
            return False
    raise text.error(
        f"{shown(', '.join(cells))} may be the names of the columns or an arc; "
        "say which with header=True or header=False",
        first.line,
    )


def _commented_header(dialect: Dialect, above: int, width: int) -> list[str] | None:
    """SNAP and NumPy put the names in the last comment."""
    lines = [line.strip() for line in dialect.lines[dialect.skipped : above] if line.strip()]
    with suppress(ValueError):
        names = dialect.splitter.split(lines[-1].lstrip(dialect.comments)) if lines else []
        if len(names) == width and None not in named_ends(names):
            return names
    return None


def _column(name: str | None, rows: list[Row], i: int) -> Column:
    return sampled(name, [as_western(row.cells[i]) if i < len(row.cells) else "" for row in rows])
