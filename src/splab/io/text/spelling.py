"""Labels that are probably not what they seem: one node spelled two ways, or a comment."""

import re
from decimal import Decimal

from splab.core.errors import InputError
from splab.core.types import Array
from splab.io.telling import warn
from splab.io.text.escaping import INTEGER
from splab.io.text.lines import shown

SAVED_BY_NUMPY = re.compile(r"-?\d\.\d{6,18}e\+\d\d")
"""How `savetxt` and C write any number, whole or not."""

_NUMBER = re.compile(r"[+-]?[0-9]{1,100}(?:\.[0-9]*)?(?:[eE][+-]?[0-9]{1,2})?")
_ODD_NUMBERS = re.compile(r"\n((?:\+|-?0)[0-9]++|[+-]?[0-9]++[.eE][0-9eE+]*+)(?=\n)")
_FAILED_FORMULAS = "#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!"
_AS_WRITTEN = 'labels="text" keeps it as written'


def whole(cell: str) -> int | None:
    """The integer in `7`, `007`, `7.0` or `7.0e+00`."""
    if cell.isascii() and cell.isdigit() and len(cell) <= 100:
        return int(cell)
    number = Decimal(cell) if _NUMBER.fullmatch(cell) else None
    return int(number) if number is not None and number == int(number) else None


def question_labels(cells: list[str], ends: Array, where: str) -> None:
    """Refuse, or warn of, the distinct cells of a table that are about to be text."""
    lines = "\n".join(["", *cells, ""])
    if "\n#" in lines:
        _refuse_hash_sign(cells, ends, where)
    if odd := _ODD_NUMBERS.findall(lines):
        _question_numbers(cells, odd, where)
    if lines.lower() != lines != lines.upper():
        _warn_of_letter_case(cells, where)


def _question_numbers(cells: list[str], odd: list[str], where: str) -> None:
    """`2.0` and `1e+05` are integers that have passed through floats.

    `007` may be a code, and so may any label beside it, or `1e5` among words.
    """
    if len(odd) == len(cells) and len(set(map(len, odd))) == 1 and "".join(odd).isdigit():
        return  # padded to one length
    numbers = {cell: number for cell in odd if (number := whole(cell)) is not None}
    floats = [cell for cell in numbers if not cell.lstrip("+-").isdigit()]
    numeric = all(map(_NUMBER.fullmatch, cells))
    distinct = set(cells)
    seen: dict[int, str] = {}
    doubt = None
    for cell, number in numbers.items():
        other = str(number) if str(number) in distinct else seen.setdefault(number, cell)
        if other != cell:
            doubt = f'{shown(cell)} is node {shown(other)} with labels="integer", or its own node'
            if len(floats) == len(numbers) and (numeric or re.search(r"[.+]", cell + other)):
                raise InputError(f"{where}: {doubt}; {_AS_WRITTEN}")
    if not doubt and floats and numeric and None not in map(whole, cells):
        doubt = f'{shown(floats[0])} is node {numbers[floats[0]]} with labels="integer"'
    if doubt:
        warn(f"{where}: the nodes are taken as text, but {doubt}; {_AS_WRITTEN}")


def _warn_of_letter_case(cells: list[str], where: str) -> None:
    """Short labels and codes with digits differ in case on purpose."""
    seen: dict[str, str] = {}
    for cell in cells:
        if len(cell) > 2 and cell.replace(" ", "").isalpha():
            other = seen.setdefault(cell.lower(), cell)
            if other != cell:
                warn(
                    f"{where}: {shown(other)} and {shown(cell)} are taken as two nodes; "
                    'spell them alike, or confirm that with labels="text"'
                )
                return


def _refuse_hash_sign(cells: list[str], ends: Array, where: str) -> None:
    """A spreadsheet's failed formula, or an arc that has been made a comment."""
    marked = {code: cell for code, cell in enumerate(cells) if cell.startswith("#")}
    unmarked = {cell for cell in cells if not cell.startswith("#")}
    numbered = bool(unmarked) and all(map(INTEGER.fullmatch, unmarked))
    heads = set(ends[1].tolist())
    for code, cell in marked.items():
        if cell in _FAILED_FORMULAS:
            doubt = f"the node {shown(cell)} looks like a spreadsheet's error"
        elif code not in heads and (numbered or cell[1:] in unmarked):
            doubt = f'{shown(cell)} opens a comment with comment="#", or is a node'
        else:
            continue
        raise InputError(f"{where}: {doubt}; {_AS_WRITTEN}")
