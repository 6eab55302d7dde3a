"""What GraphML, GML and Pajek share: the nodes' names, and attributes that may matter."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from splab.io.adapters.edges import Edges, fault_of_names
from splab.io.options import Options
from splab.io.tables.columns import Column, choose_weight
from splab.io.tables.direction import warn_if_passed_over
from splab.io.tables.flags import flag_of
from splab.io.telling import warn
from splab.io.text.escaping import INTEGER
from splab.io.text.numerals import is_number
from splab.io.text.words import WordColumn

SAMPLE = 200
"""So many values of an attribute show what it holds."""


def own_labels(
    names: Sequence[str | None], ids: Sequence[Any], options: Options, where: str
) -> Sequence[Any]:
    """The names that a file gives its nodes if they tell them apart, or else the ids.

    As in a table, names that are all integers are taken as such.
    """
    if options.names == "id" or not any(names):
        return ids
    if fault := fault_of_names(list(names), ids):
        warn(f'{where}: nodes go by their ids, not their labels, as {fault}; confirm names="id"')
        return ids
    if options.labels is None and all(INTEGER.fullmatch(str(name)) for name in names):
        return [int(str(name)) for name in names]
    return names


def warn_of_numbers(samples: Mapping[str, Iterable[str]], where: str) -> None:
    """For a graph without weights: an editor such as yEd has only captions to hold them."""
    for name, cells in samples.items():
        if flag_of(name, ()):
            continue
        is_no_id = choose_weight({0: Column(name, "numbers")}, where, sole=True) is not None
        if (is_no_id or name == "label") and any(map(_opens_with_a_number, cells)):
            warn(
                f"{where}: each arc weighs 1, though edges have numbers as their {name!r}; "
                f'use those with weight="{name}", or pass weight=False'
            )
            return


class Flags:
    """The edges' attributes that a table would take as flags, such as `oneway` and `closed`."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._wanted = {"access": False}  # OSMnx has chosen its streets by that already
        self._cells: dict[str, dict[int, str]] = {}

    def wants(self, name: str) -> bool:
        """Whether the attribute is one, and no option has settled it."""
        if name not in self._wanted:
            flag = flag_of(name, ())
            option = self._options.weight if flag == "unit" else self._options.directed
            self._wanted[name] = flag is not None and option is None
        return self._wanted[name]

    def add(self, name: str, edge: int, value: str) -> None:
        self._cells.setdefault(name, {})[edge] = value.strip()

    def check(self, edges: Edges, defaults: Mapping[str, str], where: str) -> None:
        ends, count = np.array([edges.tails, edges.heads]), len(edges.tails)
        for name in filter(self.wants, {**self._cells, **defaults}):
            column, cells = WordColumn(), self._cells.get(name, {})
            for edge in range(count):
                column.add(cells.get(edge, defaults.get(name, "").strip()))
            directed = np.broadcast_to(edges.directed, count)
            warn_if_passed_over(name, column.finish(), ends, directed, where)


def _opens_with_a_number(cell: str) -> bool:
    return any(map(is_number, cell.split()[:1]))
