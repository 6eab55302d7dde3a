"""The one CSV writer. It takes a row or a block at a time, so its memory does not grow with them.

A label gets the guard of `text.escaping`. It is quoted if it holds a line end or any usual
delimiter, since a spreadsheet may split at another than ours.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import IO, Any

from splab.io.columnar import Column, Values, lines
from splab.io.printable import printable
from splab.io.text.escaping import csv_cell

_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]')


def write_rows(stream: IO[str], rows: Iterable[Iterable[Any]]) -> None:
    """None leaves a cell empty."""
    write = _field_for(stream)
    stream.writelines(",".join(map(write, row)) + "\n" for row in rows)


def write_blocks(stream: IO[str], blocks: Iterable[Sequence[Values]]) -> None:
    """The same for blocks of rows that are each given as their columns, which is quicker."""
    write = _field_for(stream)
    for block in blocks:
        pieces: list[Column | str] = []
        for values in block:
            pieces += [",", Column(values, write)]
        stream.write(lines(pieces[1:]))


def field(value: Any) -> str:
    """The value as it stands between two delimiters."""
    if type(value) in (int, float):
        return str(value)
    return "" if value is None else quoted(str(csv_cell(value)))


def quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell


def _field_for(stream: IO[str]) -> Callable[[Any], str]:
    """On a terminal, a quoted carriage return would still move the cursor."""
    return (lambda value: printable(field(value))) if stream.isatty() else field
