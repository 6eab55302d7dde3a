"""DataFrames and nested lists that are matrices. They go by the rules of `tables.matrix`."""

from collections.abc import Sequence, Sized
from typing import Any

import numpy as np
import pandas as pd

from splab.core.errors import InputError
from splab.core.graph import Graph
from splab.core.graph.nodes import Nodes
from splab.core.graph.weights import clean_weights
from splab.io.adapters.edges import as_kind
from splab.io.options import Options
from splab.io.tables.matrix import (
    CORNER,
    GAP,
    Grid,
    form_of,
    graph_of_entries,
    is_open,
    labelled_for_certain,
    suspect,
    warn_of_matrix,
)


def texts(column: "pd.Series[Any]") -> list[str]:
    """The cells as a file would hold them."""
    gaps = column.isna()
    return ["" if gap else str(value).strip() for value, gap in zip(column, gaps, strict=True)]


def check_rows(rows: Sequence[Any], where: str) -> None:
    """pandas would fill a short row up."""
    lengths = {len(row) if isinstance(row, Sized) else 0 for row in rows}
    if len(lengths) != 1 or 0 in lengths:
        raise InputError(f"{where}: a matrix needs rows of one length, not of {sorted(lengths)}")


def as_square(
    frame: pd.DataFrame, options: Options, where: str
) -> tuple[pd.DataFrame | None, bool]:
    """The frame with its labels on its axes, if it is a matrix; and whether it could be one."""
    said = options.format == "matrix"
    if not said and not is_open(options):
        return None, False
    if abs(frame.shape[0] - frame.shape[1]) > 1 or frame.empty or frame.index.nlevels > 1:
        return (frame if said else None), False
    has_top, has_side = not _is_default(frame.columns), not _is_default(frame.index)
    may_have_labels = has_side or (has_top and frame.columns.dtype.kind in "if")
    if may_have_labels and _match(frame.index, frame.columns) is not None:
        return frame, True
    grid, whole = _grid(frame, has_top), len(frame) <= CORNER
    header = has_top or options.header
    form = form_of(grid, whole, header, where) if said else labelled_for_certain(grid, whole)
    if form is not None:
        return _with_axes(frame, form.top and not has_top, form.side and not has_side), True
    if has_top or has_side or frame.shape[0] != frame.shape[1]:
        return None, suspect(grid, whole, where)
    if len(frame) in (2, 3) and isinstance(frame.index, pd.RangeIndex):
        warn_of_matrix(where)
        return None, True
    return frame, True


def _is_default(axis: "pd.Index[Any]") -> bool:
    return axis.dtype.kind == "i" and axis.equals(pd.RangeIndex(len(axis)))


def _grid(frame: pd.DataFrame, has_top: bool) -> Grid:
    rows = [texts(row) for _, row in frame.iloc[:CORNER].astype(object).iterrows()]
    return [[str(name).strip() for name in frame.columns], *rows] if has_top else rows


def _with_axes(frame: pd.DataFrame, top: bool, side: bool) -> pd.DataFrame:
    """Move the labels in the first row, or the first column, to where they belong."""
    if top:
        frame = frame.iloc[1:].set_axis(list(frame.iloc[0]), axis=1).reset_index(drop=True)
    if side:
        labels, numbered = list(frame.iloc[:, 0]), _is_default(frame.columns)
        frame = frame.iloc[:, 1:].set_axis(labels, axis=0)
        if numbered:
            frame = frame.set_axis(range(frame.shape[1]), axis=1)
    return frame


def _match(rows: "pd.Index[Any]", columns: "pd.Index[Any]") -> list[int] | None:
    """The column of each row. `read_csv` leaves the names of columns as text."""
    for spelled in (lambda label: label), (lambda label: str(label).strip().casefold()):
        places = {spelled(label): place for place, label in enumerate(columns)}
        order = [places.get(spelled(label), -1) for label in rows]
        if sorted(order) == list(range(len(columns))):
            return order
    return None


def from_square(frame: pd.DataFrame, options: Options, where: str, format: str) -> Graph:
    options.allow_only(where, "a matrix", "header", "labels", "zero_arcs")
    labels, order = _labels(frame, where)
    if options.labels is not None:
        labels = [as_kind(label, options.labels, where) for label in labels]
    values = frame.to_numpy() if len(set(frame.dtypes)) == 1 else frame.to_numpy(object)
    values = values[:, order]
    if values.dtype.kind not in "biufO":
        raise InputError(f"{where}: a matrix of {values.dtype} does not hold real numbers")
    cells = ~pd.isna(values)
    if values.dtype == object:
        words = {cell for cell in values[cells].tolist() if isinstance(cell, str)}
        gaps = [word for word in words if GAP.fullmatch(word.strip())]
        cells &= ~pd.DataFrame(values).isin(gaps).to_numpy()
    zeros = 0
    if values.dtype != object and not options.zero_arcs:  # which spares listing a sparse one's
        zero = values == 0
        zeros, cells = int(zero.sum() - zero.trace()), cells & ~zero
    ends = np.array(np.nonzero(cells))
    weights, infinite = clean_weights(
        values[cells], lambda i: f"{labels[ends[0, i]]!r} -> {labels[ends[1, i]]!r}"
    )
    if infinite is not None:
        ends, weights = ends[:, ~infinite], weights[~infinite]
    nodes = Nodes(labels)
    return graph_of_entries(ends, weights, zeros, nodes, options, where, f"{format}, a matrix")


def _labels(frame: pd.DataFrame, where: str) -> tuple[list[Any], list[int]]:
    """The nodes, and the column of each."""
    rows, columns = frame.index, frame.columns
    if len(rows) != len(columns):
        raise InputError(f"{where}: a matrix must be square, not {len(rows)} by {len(columns)}")
    if (order := _match(rows, columns)) is not None:
        return list(rows), order
    if _is_default(rows) or _is_default(columns):
        return list(columns if _is_default(rows) else rows), list(range(len(rows)))
    raise InputError(
        f"{where}: the rows and the columns of a matrix need the same labels, each once, "
        f"not {list(rows)!r:.200} and {list(columns)!r:.200}"
    )
