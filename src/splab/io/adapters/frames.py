"""DataFrames that list arcs in columns. They go by the rules of `tables`, as files do.

Labels keep their type and spelling. A frame that is a matrix goes to `squares`.
"""

import datetime
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from splab.core.errors import InputError
from splab.core.graph import Graph
from splab.core.graph.nodes import Nodes
from splab.core.types import Array
from splab.io.adapters import squares
from splab.io.adapters.attributes import from_function, is_vector
from splab.io.adapters.edges import as_kind, merged
from splab.io.options import Options
from splab.io.tables.columns import Column, Plan, choose, sampled
from splab.io.tables.dialect import SAMPLE
from splab.io.tables.direction import Table, graph_of
from splab.io.tables.matrix import HINT, LISTS
from splab.io.telling import warn
from splab.io.text.ends import index_integers
from splab.io.text.escaping import INTEGER
from splab.io.text.lines import Place
from splab.io.text.numerals import WeightColumn
from splab.io.text.words import Words

Series: TypeAlias = "pd.Series[Any]"


def from_frame(
    table: Any, options: Options, where: str = "the DataFrame", format: str = "DataFrame"
) -> Graph:
    """From a DataFrame of pandas, PyArrow or Polars, a Series indexed by tail and head, a dict of
    columns, or a list of records or of rows."""
    if options.format not in (None, "matrix", *LISTS):
        raise InputError(f"{where}: format={options.format!r} does not apply to a {format}")
    if isinstance(table, pd.Series):
        if options.weight is None:
            options = replace(options, weight=table.index.nlevels)
        table, format = table.to_frame("weight" if table.name is None else table.name), "Series"
    elif isinstance(table, list | tuple) and options.format == "matrix":
        where, format = "the list", "nested lists"
        squares.check_rows(table, where)
    frame = _as_frame(table, where)
    square, may_be_square = squares.as_square(frame, options, where)
    if square is not None:
        return squares.from_square(square, options, where, format)
    options.allow_only(where, f"a {format} of arcs", "weight", "tail", "head", "labels", "decimal")
    try:
        return _from_arcs(frame, options, where, format)
    except InputError as error:
        if not may_be_square:
            raise
        raise InputError(f"{error}; {HINT}") from None


def _as_frame(table: Any, where: str) -> pd.DataFrame:
    if isinstance(table, pd.DataFrame):
        return table
    if hasattr(table, "to_pandas"):
        return pd.DataFrame(table.to_pandas())
    try:
        return pd.DataFrame(table, dtype=None if isinstance(table, np.ndarray) else object)
    except (ValueError, TypeError, AttributeError) as error:
        raise InputError(f"{where}: cannot make a table of this ({error})") from None


def _from_arcs(frame: pd.DataFrame, options: Options, where: str, format: str) -> Graph:
    if isinstance(options.weight, pd.Series):
        options = replace(options, weight=_aligned(options.weight, frame, where))
    if frame.index.nlevels > 1:  # as OSMnx and groupby leave the two ends
        names = [name or f"level_{i}" for i, name in enumerate(frame.index.names)]
        frame = frame.rename_axis(names).reset_index(allow_duplicates=True)
    columns = [_column(name, frame.iloc[:SAMPLE, i]) for i, name in enumerate(frame.columns)]
    options = _by_position(options, list(frame.columns))
    plan = choose(columns, where, options)
    ends, nodes = _ends(frame.iloc[:, plan.tail], frame.iloc[:, plan.head], options, where)
    weights = None
    if callable(options.weight):
        weights = _by_function(frame, plan, options.weight)
    elif plan.weight is not None:
        weights = _numbers(frame.iloc[:, plan.weight], options, where)
        if _are_durations(frame.iloc[:, plan.weight]):
            format += ", durations in seconds"
    costs = [_costs(frame.iloc[:, i], options, where, i != plan.costs[0]) for i in plan.costs]
    flags = {i: _words(frame.iloc[:, i]) for i in plan.flags}
    return graph_of(Table(plan, ends, nodes, weights, costs, flags), options, where, format)


def _aligned(weights: Series, frame: pd.DataFrame, where: str) -> Any:
    """A Series goes by its index if that is the frame's in another order."""
    index = weights.index
    if len(index) == len(frame) and index.is_unique and frame.index.isin(index).all():
        weights = weights.reindex(frame.index)
    return _numbers(weights, Options(), where)


def _by_position(options: Options, names: list[Any]) -> Options:
    """A column's name may be a number or a tuple, and then goes before a position."""
    for role in "tail", "head", "weight":
        given = getattr(options, role)
        named = isinstance(given, tuple) or not (is_vector(given) or isinstance(given, bool | str))
        if named and given is not None and given in names:
            options = replace(options, **{role: names.index(given)})  # type: ignore[arg-type]
    return options


def _column(name: Any, sample: Series) -> Column:
    name = name if isinstance(name, str) else None
    if _are_durations(sample):
        return Column(name, "numbers")
    return sampled(name, squares.texts(sample))


def _ends(tails: Series, heads: Series, options: Options, where: str) -> tuple[Array, Nodes]:
    """Integer labels are put in rising order, others in the order of their first appearance."""
    for end, column in ("tail", tails), ("head", heads):
        if column.hasnans:
            raise InputError(f"row {column.index[column.isna()].tolist()[0]!r} has no {end}")
    if tails.dtype.kind in "iu" and heads.dtype.kind in "iu":
        ends = np.stack([tails.to_numpy(), heads.to_numpy()])
        is_exact = ends.dtype.kind != "f"  # signed beside unsigned integers make floats
        if is_exact and options.labels != "text":
            return index_integers(ends)
    if tails.dtype != heads.dtype:
        tails, heads = tails.astype(object), heads.astype(object)
    in_turn = np.arange(2 * len(tails)).reshape(2, -1).T.ravel()
    try:
        codes, labels = pd.concat([tails, heads], ignore_index=True).take(in_turn).factorize()
    except TypeError as error:
        raise InputError(f"node labels must be hashable: {error}") from None
    return _merged(codes.reshape(-1, 2).T, Nodes(labels.tolist()), options, where)


def _merged(ends: Array, nodes: Nodes, options: Options, where: str) -> tuple[Array, Nodes]:
    """Make one node of the labels that are meant as one."""
    if options.labels is not None:
        labels = [as_kind(label, options.labels, where) for label in nodes]
    elif twins := _twins(ends, nodes, where):
        labels = [twins.get(label, label) for label in nodes]
    else:
        return ends, nodes
    places, nodes = merged(labels)
    return places[ends], nodes


def _twins(ends: Array, nodes: Nodes, where: str) -> dict[str, Any]:
    """pandas types each column by itself, so one word among the heads turns their 2 into "2"."""
    labels = list(nodes)
    kinds = set(map(type, labels))
    if str not in kinds or len(kinds) == 1:
        return {}
    digits = (label for label in labels if isinstance(label, str) and INTEGER.fullmatch(label))
    twins = {text: nodes[nodes.position(int(text))] for text in digits if int(text) in nodes}
    is_text = np.array([isinstance(label, str) for label in labels])[ends]
    if twins and (is_text != is_text[:, :1]).any():
        text = next(iter(twins))
        warn(
            f"{where}: {twins[text]!r} and {text!r} stand in one column, and are taken as two "
            'nodes; labels="text" makes one of them'
        )
        return {}
    return twins


def _by_function(frame: pd.DataFrame, plan: Plan, weight: Any) -> Any:
    """It is given the tail, the head, and the row as a dict."""
    rows = list(frame.itertuples(index=False, name=None))
    ends = [(row[plan.tail], row[plan.head]) for row in rows]
    records = (dict(zip(frame.columns, row, strict=True)) for row in rows)
    return from_function(weight, lambda: ends, records).values


def _numbers(column: Series, options: Options, where: str) -> Any:
    if column.hasnans:  # which is refused, under the name of its arc
        return np.ma.masked_array(np.zeros(len(column)), column.isna().to_numpy())
    if _are_durations(column):
        seconds = (pd.to_timedelta(column) / pd.Timedelta(seconds=1)).to_numpy(np.float64)
        return seconds if (seconds % 1).any() else seconds.astype(np.int64)
    values = column.to_numpy()
    if options.numbers is None and pd.api.types.infer_dtype(values) != "string":
        return values
    place = Place(where, "row")
    numbers = WeightColumn(place, options, ",")
    for place.line, value in enumerate(values.tolist()):
        numbers.add(str(value).strip())
    return numbers.finish()


def _costs(column: Series, options: Options, where: str, is_reverse: bool) -> Array:
    """pgRouting takes a missing `reverse_cost` for no arc."""
    missing = np.asarray(column.isna() | column.isin([""]))
    if missing.any() and not is_reverse:
        raise InputError(f"{where}: row {column.index[missing].tolist()[0]!r} has no cost")
    given = _numbers(column[~missing].infer_objects(), options, where)
    if given.dtype.kind not in "iuf" and not all(map(pd.api.types.is_number, given)):
        raise InputError(f"{where}: {column.name!r} holds something other than numbers")
    costs = np.full(len(column), -1, np.result_type(given.dtype, np.int8))
    costs[~missing] = given
    return costs


def _are_durations(column: Series) -> bool:
    if column.dtype == object:
        return len(column) > 0 and isinstance(column.iloc[0], datetime.timedelta | np.timedelta64)
    return column.dtype.kind == "m"


def _words(column: Series) -> Words:
    try:
        codes, distinct = column.factorize(use_na_sentinel=False)
    except TypeError:  # OSMnx leaves lists where it has joined streets
        codes, distinct = column.astype(str).factorize(use_na_sentinel=False)
    return Words(codes, squares.texts(pd.Series(distinct)))
