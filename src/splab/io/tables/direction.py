"""From a table's rows to arcs: a row runs forward, backward, both ways or not at all.

Beside pgRouting's `reverse_cost`, each cost that is not negative is an arc. Otherwise the first
column of `flags` that tells the ways rules. Whatever else bears on them is warned of.
"""

from typing import Any, NamedTuple

import numpy as np

from splab.core.graph import Graph
from splab.core.graph.nodes import Nodes
from splab.core.types import Array
from splab.io.adapters.attributes import from_vector, is_vector
from splab.io.options import Options
from splab.io.tables.columns import Plan
from splab.io.tables.flags import (
    BACKWARD,
    BOTH,
    FORWARD,
    UNKNOWN,
    UNSAID,
    Flag,
    closes,
    flag_of,
    tells_ways,
    ways_of,
)
from splab.io.telling import described, warn
from splab.io.text.lines import shown
from splab.io.text.numerals import joined_exactly
from splab.io.text.words import Words

_RANKS = "directed", "type", "undirected", "oneway", "direction"
_SETTLE = "directed=True makes one arc of every row, and directed=False two"


class Table(NamedTuple):
    """The columns that a plan asks for."""

    plan: Plan
    ends: Array
    """The positions of the tails and the heads, in two rows."""
    nodes: Nodes
    weights: Any
    costs: list[Any]
    flags: dict[int, Words]


def graph_of(table: Table, options: Options, where: str, format: str) -> Graph:
    """The graph, with its `reading`."""
    plan, taken = table.plan, str(table.plan)
    if is_vector(options.weight):
        table = table._replace(
            weights=from_vector(options.weight, table.ends.shape[1], "rows").values
        )
    if plan.weight is None:
        taken += ", each arc weighs 1" if table.weights is None else ", weights as given"
    for column, flag in plan.flags.items():
        _warn_of_other_flag(flag, plan.called(column), table.flags[column].distinct, where)
    said = _ways_said(table)
    if plan.costs:
        graph, ruling = _by_costs(table, said, options, where), plan.costs[1]
    elif said:
        ruling = next(iter(said))
        graph = _by_flag(table, said, ruling, where)
    else:
        return described(_as_listed(table, options.directed is not False), format, taken)
    direction = "directed" if graph.directed else "undirected"
    return described(graph, format, taken, direction=f"{direction} by {plan.called(ruling)}")


def _as_array(weights: Any) -> Any:
    return np.asanyarray(weights) if hasattr(weights, "dtype") else np.fromiter(weights, object)


def warn_if_passed_over(name: str, words: Words, ends: Array, directed: Array, where: str) -> None:
    """For an attribute in a format that itself says of each edge whether it is `directed`."""
    flag = flag_of(name, ())
    if flag is None or flag not in _RANKS:
        _warn_of_other_flag(flag, repr(name), words.distinct, where)
        return
    ways = np.array(ways_of(flag, words.distinct), np.int8)[words.codes]
    if directed.all() and _paired(ends, ways):
        ways[ways == BOTH] = FORWARD
    differs = (ways > UNSAID) & (ways != np.where(directed, FORWARD, BOTH))
    if (differs & (ends[0] != ends[1])).any():
        warn(
            f"{where}: {name!r} disagrees with the direction that the file gives its edges, and is "
            "passed over; confirm that with directed=True or directed=False"
        )


def _warn_of_other_flag(flag: Flag | None, name: str, cells: list[str], where: str) -> None:
    if flag == "unit" and len(units := sorted({cell.casefold() for cell in cells} - {""})) > 1:
        warn(
            f"{where}: {name} holds both {shown(units[0])} and {shown(units[1])}, but the "
            "weights are added as they stand; confirm that by naming them with weight="
        )
    elif flag in ("closed", "open") and (shut := [cell for cell in cells if closes(flag, cell)]):
        warn(
            f"{where}: rows whose {name} is {shown(shut[0])} are arcs like the others; "
            "remove them, or confirm that with directed=True or directed=False"
        )


def _ways_said(table: Table) -> dict[int, Array]:
    """What each column that tells the ways says of each row. The surest column comes first."""
    said = {}
    for rank in _RANKS:
        for column, flag in table.plan.flags.items():
            codes, cells = table.flags[column]
            if flag == rank and (flag != "type" or tells_ways(cells)):
                said[column] = np.array(ways_of(flag, cells), np.int8)[codes]
    return said


def _by_costs(table: Table, said: dict[int, Array], options: Options, where: str) -> Graph:
    plan = table.plan
    forward, backward = (np.asarray(cost >= 0, np.bool_) for cost in table.costs)
    ways = forward * FORWARD + backward * BACKWARD
    _warn_if_overruled(table, said, ways, plan.costs[1], where)
    directed = options.directed is not False
    if plan.weight == plan.costs[0]:
        return _oriented(table._replace(weights=joined_exactly(table.costs)), ways, directed)
    uneven = ((ways == BOTH) & (table.costs[0] != table.costs[1])).any()
    if uneven and options.directed is None and table.weights is not None:
        warn(
            f"{where}: {plan.called(plan.costs[1])} only tells which rows run backward too, and "
            "both ways of a row get one weight; confirm that with directed=True"
        )
    return _oriented(table, ways, directed)


def _by_flag(table: Table, said: dict[int, Array], ruling: int, where: str) -> Graph:
    ways, name = said.pop(ruling), table.plan.called(ruling)
    if (ways == UNKNOWN).any():
        codes, cells = table.flags[ruling]
        cell = cells[codes[(ways == UNKNOWN).argmax()]]
        warn(
            f"{where}: {shown(cell)} in {name} is no known direction, so such a row is taken "
            f"as one arc from its tail to its head; {_SETTLE}"
        )
    ways[ways <= UNSAID] = FORWARD
    _warn_if_overruled(table, said, ways, ruling, where)
    if table.plan.flags[ruling] == "oneway" and _lists_both_ways(table, ways, name, where):
        ways[ways == BOTH] = FORWARD
    if len(ways) and (ways == BOTH).all():
        return _as_listed(table, directed=False)
    ways[(ways == BOTH) & (table.ends[0] == table.ends[1])] = FORWARD
    return _oriented(table, ways, directed=True)


def _warn_if_overruled(
    table: Table, said: dict[int, Array], ways: Array, ruling: int, where: str
) -> None:
    for column, others in said.items():
        if ((others > UNSAID) & (others != ways)).any():
            name, winner = table.plan.called(column), table.plan.called(ruling)
            settle = "confirm that with directed=True" if table.costs else _SETTLE
            warn(f"{where}: {name} disagrees with {winner}, and is passed over; {settle}")


def _lists_both_ways(table: Table, ways: Array, name: str, where: str) -> bool:
    """Whether each two-way street has a row for each way already, as OSMnx's do."""
    if not (paired := _paired(table.ends, ways)):
        return False
    rows, there, back = paired
    if table.weights is not None and not _alike(_as_array(table.weights)[rows], there, back):
        warn(
            f"{where}: each street that {name} calls two-way has a row for each way, with its own "
            f"weight, so none is mirrored; {_SETTLE}"
        )
    return True


def _paired(ends: Array, ways: Array) -> tuple[Array, Array, Array] | None:
    """If each two-way row has a reverse: those rows, and their ends as one number, either way."""
    rows = np.flatnonzero((ways == BOTH) & (ends[0] != ends[1]))
    tails, heads = ends[:, rows].astype(np.int64)
    there, back = tails << 32 | heads, heads << 32 | tails
    is_paired = len(rows) and np.array_equal(np.sort(there), np.sort(back))
    return (rows, there, back) if is_paired else None


def _alike(weights: Array, there: Array, back: Array) -> bool:
    """Whether both ways weigh the same, but for the order in which a length was summed."""
    try:
        weights = weights.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        return False
    first, second = (weights[np.lexsort((weights, pairs))] for pairs in (there, back))
    return bool(np.allclose(first, second, rtol=1e-12, atol=0))


def _as_listed(table: Table, directed: bool) -> Graph:
    tails, heads = table.ends
    return Graph.from_arrays(tails, heads, table.weights, nodes=table.nodes, directed=directed)


def _oriented(table: Table, ways: Array, directed: bool) -> Graph:
    """An arc for each way of each row, whose key is the row's place.

    If there are two weights for each row, those of the ways back follow all the others.
    """
    rows, back = np.nonzero(np.stack([ways & FORWARD, ways & BACKWARD], axis=1))
    weights = table.weights
    if weights is not None:
        two_a_row = len(weights) > len(ways)
        weights = _as_array(weights)[rows + back * len(ways) if two_a_row else rows]
    tails, heads = table.ends[back, rows], table.ends[1 - back, rows]
    return Graph.from_arrays(tails, heads, weights, nodes=table.nodes, keys=rows, directed=directed)
