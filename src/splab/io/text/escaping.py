r"""Keep a label the same text on its way through a CSV file and a spreadsheet.

A spreadsheet runs `=A1` as a formula, and turns `01234` into 1234 and `MARCH1` into a date.
Quotes do not stop that; a leading apostrophe does. The reader takes the apostrophe off only
where the writer would have put it on, so `'s-Hertogenbosch` stays whole. Behind that
apostrophe, a character that would drive a terminal is written as its code: `\x1b` for escape.
"""

import numbers
import re
import unicodedata
from typing import Any

INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
"""The one way to write each integer, so that text and integer can stand for each other."""

_DIGITS_IN_A_SPREADSHEET = 15
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:t|ch|il|e|y|ust|[a-z]*(?:ber|ary))?"
_REINTERPRETED = re.compile(
    rf"""[=+\-@#%＝＋－＠].*                               # a formula, an error or a comment
    | [$€£(]?[.,]?\d[\d\s.,:/-]*+(?:e[+-]?\d+|[ap]m)?[%$€£)]?  # a number, a date or a time
    | {_MONTH}[\s./-]?\d+ | \d+[\s./-]?{_MONTH}(?:[\s./-]?\d+)?
    | true | false""",
    re.IGNORECASE | re.DOTALL | re.VERBOSE,
)
_CODE = r"x(?:0[0-8bcef]|[189][0-9a-f]|7f|5c)"  # of a control but tab, LF and CR, or a backslash
_CODED = re.compile(rf"\\({_CODE})")
_NEEDS_CODE = re.compile(rf"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]|\\(?={_CODE})")
_PADDING = re.compile(r"^[\s\x00\ufeff]+|(?<![\s\x00\ufeff])[\s\x00\ufeff]+$")

NOT_PLAIN = "|".join(
    [
        r"^$|^\W|[^\w.:/()&+ -]|  | $",  # all but single words of these signs
        r"^0.|^\d.*\D|^\d{16}",  # of what opens with a digit, all but short integers
        rf"(?i:^(?:{_MONTH}[ ./-]?\d|true$|false$))",
    ]
)
"""A pattern for Arrow. Text in which it finds nothing needs no guard and no quotes."""


def csv_cell(value: Any) -> Any:
    """The content of the cell for a label or a number. Numbers and None pass unchanged.

    So does text that a spreadsheet shows as it is, which includes `"1234"`.
    """
    if value is None or isinstance(value, numbers.Number):
        return value
    text = str(value)
    if text.isdigit() and len(text) <= _DIGITS_IN_A_SPREADSHEET and INTEGER.fullmatch(text):
        return text
    return guarded(text)


def guarded(text: str) -> str:
    """The cell that `label_of` reads as this text, and that a spreadsheet takes as text."""
    text = _NEEDS_CODE.sub(lambda found: f"\\x{ord(found[0]):02x}", text)
    if not text or trimmed(text) != text or _is_wrapped(text):
        return f"'{text}'"
    return f"'{text}" if _needs_apostrophe(text) else text


def label_of(cell: str) -> str:
    """The text in a cell: without padding or a guard, and with accents in composed form."""
    cell = trimmed(cell)
    if _is_wrapped(cell):
        return _decoded(cell[1:-1])
    if cell.startswith("'") and _needs_apostrophe(cell):
        return _decoded(cell[1:])
    return unicodedata.normalize("NFC", cell)


def trimmed(text: str) -> str:
    """Without the spaces around it, nor the NULs and byte-order marks that exports leave."""
    return text.strip() if text.isascii() and "\0" not in text else _PADDING.sub("", text)


def _decoded(text: str) -> str:
    return _CODED.sub(lambda found: chr(int(found[1][1:], 16)), text)


def _needs_apostrophe(text: str) -> bool:
    bare = text.lstrip("'")
    if _REINTERPRETED.fullmatch(bare) or _CODED.search(bare):
        return True
    return not unicodedata.is_normalized("NFC", bare)


def _is_wrapped(text: str) -> bool:
    """Whether apostrophes stand on both sides of nothing, or of text with outer padding."""
    if len(text) < 2 or text[0] != "'" or text[-1] != "'":
        return False
    inner = text.strip("'")
    return not inner or trimmed(inner) != inner
