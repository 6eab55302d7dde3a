"""Columns of values as lines of text: what CSV, JSON and a plain table of distances share.

A column says how its values are written. Of an array, Arrow writes those that every format
leaves as they are, which are most numbers and labels in ASCII.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import repeat
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from splab.core.types import Array
from splab.io.text.escaping import NOT_PLAIN

Values: TypeAlias = Array | Sequence[Any]
"""An array goes to Arrow, which is slow to import; anything else is written by Python."""


class Column(NamedTuple):
    values: Values
    write: Callable[[Any], str]
    """Gives `str(value)` for a finite number and for a plain label."""
    width: int = 0
    """To fill with spaces, as a terminal counts them."""
    right: bool = False

    def texts(self) -> list[str]:
        values = self.values.tolist() if isinstance(self.values, np.ndarray) else self.values
        texts = list(map(self.write, values))
        return list(map(self._padded, texts)) if self.width else texts

    def widest(self) -> int:
        if not _is_array(self.values):
            return max(map(_width, self.texts()), default=0)
        from pyarrow import compute

        texts = self.arrow_texts()
        if compute.all(compute.string_is_ascii(texts)).as_py():
            return int(compute.max(compute.binary_length(texts)).as_py())
        return max(map(_width, texts.to_pylist()))

    def arrow_texts(self) -> Any:
        import pyarrow as pa
        from pyarrow import compute

        values = np.asarray(self.values)
        texts, is_plain = _by_arrow(values)
        if self.width:
            texts = (compute.ascii_lpad if self.right else compute.ascii_rpad)(texts, self.width)
        others = np.flatnonzero(~is_plain)
        for common in None, math.inf, -math.inf:  # most nodes may be out of reach
            if (is_it := values[others] == common).any():
                (text,) = self._replace(values=[common]).texts()
                texts = compute.if_else(_mask(others[is_it], len(values)), text, texts)
                others = others[~is_it]
        if not len(others):
            return texts
        written = pa.array(self._replace(values=values[others]).texts(), texts.type)
        return compute.replace_with_mask(texts, _mask(others, len(values)), written)

    def _padded(self, text: str) -> str:
        spaces = " " * (self.width - _width(text))
        return spaces + text if self.right else text + spaces


def lines(pieces: Sequence[Column | str], end: str = "\n") -> str:
    """Each row's pieces, without the spaces at their end. Text is the same in every row."""
    if not all(isinstance(piece, str) or _is_array(piece.values) for piece in pieces):
        texts = [repeat(piece) if isinstance(piece, str) else piece.texts() for piece in pieces]
        return "".join("".join(row).rstrip(" ") + end for row in zip(*texts, strict=False))
    import pyarrow as pa
    from pyarrow import compute

    arrays = [piece if isinstance(piece, str) else piece.arrow_texts() for piece in pieces]
    rows = compute.ascii_rtrim(compute.binary_join_element_wise(*arrays, ""), " ")
    whole: str = compute.binary_join(pa.ListArray.from_arrays([0, len(rows)], rows), end)[0].as_py()
    return whole + end


def _is_array(values: Values) -> bool:
    return isinstance(values, np.ndarray)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _by_arrow(values: Array) -> tuple[Any, Array]:
    """Arrow's text for each value, and whether that is right."""
    import pyarrow as pa
    from pyarrow import compute

    if values.dtype.kind in "iu":
        return pa.array(values).cast("string"), np.ones(len(values), np.bool_)
    if values.dtype.kind == "f":  # the same digits, but no `.0`, and other rules for exponents
        size, texts = np.abs(values), pa.array(values).cast("string")
        with_point = compute.binary_join_element_wise(texts, ".0", "")
        texts = compute.if_else(size == np.floor(size), with_point, texts)
        return texts, (size >= 1e-4) & (size < 1e10)
    with suppress(OverflowError, UnicodeError, pa.ArrowException):  # as for labels of mixed types
        if isinstance(next((value for value in values if value is not None), ""), str):
            texts = pa.array(values)
            if texts.type in (pa.string(), pa.null()):  # not bytes
                texts = texts.cast("string").fill_null("")
                return texts, ~np.asarray(compute.match_substring_regex(texts, NOT_PLAIN))
        is_integer = np.fromiter(map(type, values), object, len(values)) == int  # noqa: E721
        return pa.array(values, "int64", mask=~is_integer).cast("string"), is_integer
    return pa.repeat("", len(values)), np.zeros(len(values), np.bool_)


def _mask(places: Array, size: int) -> Array:
    mask = np.zeros(size, np.bool_)
    mask[places] = True
    return mask
