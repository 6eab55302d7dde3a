"""Which columns hold the tail, the head and the weight: by option, by usual name, or by place.

A guess is made only where there is one candidate. Files, DataFrames and GraphML share the rules.
"""

import re
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from splab.core.errors import InputError
from splab.io.adapters.attributes import is_vector
from splab.io.options import Options
from splab.io.tables.flags import Flag, flag_of
from splab.io.tables.names import (
    is_measure,
    is_never_weight,
    is_prose,
    is_usual_weight,
    key_of,
    may_be_weight,
    named_ends,
    paired_ends,
    words_of,
)
from splab.io.telling import listing, warn
from splab.io.text.numerals import is_number

_BACKWARDS = re.compile(r"\b(?:reverse|rev|backwards?|back|bwd|return|ba|tf)\b|^r(?=cost)")
_OR_UNWEIGHTED = "or let each arc weigh 1 with weight=False"


class Column(NamedTuple):
    """`holds` tells what was seen in it: "digits" is text such as `12 km`."""

    name: Any
    holds: Literal["numbers", "digits", "words", "nothing"]
    flag: Flag | None = None


class Plan(NamedTuple):
    """The columns to take, by their positions."""

    columns: Sequence[Column]
    tail: int
    head: int
    weight: int | None
    costs: tuple[int, ...]
    """pgRouting's `cost` and `reverse_cost`, or nothing."""
    flags: dict[int, Flag]

    def called(self, position: int) -> str:
        return _called(self.columns[position], position)

    def __str__(self) -> str:
        ends = f"tail {self.called(self.tail)}, head {self.called(self.head)}"
        return ends if self.weight is None else f"{ends}, weight {self.called(self.weight)}"


def sampled(name: Any, cells: list[str]) -> Column:
    """A column, judged by its first cells. One bad cell does not stop it holding numbers."""
    filled = [cell for cell in cells if cell]
    flag = flag_of(name, set(filled))
    if not filled:
        return Column(name, "nothing" if cells else "words", flag)
    if 2 * sum(map(is_number, filled)) >= len(filled):
        return Column(name, "numbers", flag)
    return Column(name, "digits" if re.search(r"\d", "".join(filled)) else "words", flag)


def choose(columns: Sequence[Column], where: str, options: Options) -> Plan:
    """The options have the first word, then the usual names, then the places."""
    weight = False if is_vector(options.weight) or callable(options.weight) else options.weight
    given = {"tail": options.tail, "head": options.head, "weight": weight}
    taken = {
        role: find(columns, role, wanted, where)
        for role, wanted in given.items()
        if wanted is not None and wanted is not False
    }
    if len(set(taken.values())) < len(taken):
        raise InputError(f"{where}: the tail, the head and the weight need a column each")
    by_place = _take_ends(columns, taken, weight, where)
    ends = taken["tail"], taken["head"]
    rest = {i: column for i, column in enumerate(columns) if i not in ends}
    chosen = taken.get("weight")
    costs = _costs(rest, chosen)
    backwards = [i for i, column in rest.items() if _is_backwards(column.name) and i != chosen]
    if weight is None:
        others = {i: c for i, c in rest.items() if i not in backwards and not c.flag}
        chosen = costs[0] if costs else _guess_weight(others, where, by_place)
    if backwards and not costs and options.directed is None:
        warn(
            f"{where}: {_called(rest[backwards[0]], 0)} may weigh the way back, but is passed "
            "over; name the two columns cost and reverse_cost, or confirm with directed=True"
        )
    flags = {i: column.flag for i, column in rest.items() if column.flag and i != chosen}
    settled = {"unit": weight is not None or chosen is None}
    flags = {i: f for i, f in flags.items() if not settled.get(f, options.directed is not None)}
    return Plan(columns, *ends, chosen, costs, flags)


def _take_ends(columns: Sequence[Column], taken: dict[str, int], weight: Any, where: str) -> bool:
    """Add the tail and the head to `taken`. True if nothing but their places told them."""
    told = "tail" in taken or "head" in taken
    names = [column.name for column in columns]
    named = named_ends(names)
    if None in named and not told:
        named = paired_ends(names) or named
    for role, found in zip(("tail", "head"), named, strict=True):
        if found is not None and found not in taken.values():
            taken.setdefault(role, found)
    missing = [role for role in ("tail", "head") if role not in taken]
    free = _ends_by_place(columns, taken, weight, told) if missing else []
    if len(free) < len(missing):
        raise InputError(
            f"{where}: cannot tell the {' and the '.join(missing)} of each arc among the columns "
            f"{_listed(dict(enumerate(columns)))}; name or number them with tail= and head=, "
            "or rename them source and target"
        )
    taken.update(zip(missing, free, strict=False))
    return len(missing) == 2


def _ends_by_place(
    columns: Sequence[Column], taken: dict[str, int], weight: Any, told: bool
) -> list[int]:
    """The columns to take, in order, for the ends that no name has settled."""
    free = [i for i, c in enumerate(columns) if i not in taken.values() and c.holds != "nothing"]
    if all(column.name is None for column in columns):
        # With only two columns left, an empty one before them may have held the tail.
        return [] if len(free) == 2 and not taken and free != [0, 1] else free
    free = [i for i in free if not columns[i].flag and not _is_backwards(columns[i].name)]
    names = {i: columns[i].name for i in free}
    others = [i for i in free if not is_usual_weight(names[i]) and not is_never_weight(names[i])]
    if "tail" in taken or "head" in taken:
        beside = taken["tail"] + 1 if "tail" in taken else taken["head"] - 1
        return others if told and len(others) == 1 else [i for i in others if i == beside]
    plain = len(others) == len(free) == 3 and weight is None  # tail, head and weight
    if plain and len(places := [i for i in others if not may_be_weight(names[i])]) == 2:
        return places
    return others if len(others) == 2 or plain or weight is False else []


def _is_backwards(name: Any) -> bool:
    """Whether it is like `reverse_cost`, `time_ba` or `return`."""
    measure, marks = _BACKWARDS.subn("", words_of(name))
    return bool(marks) and (not measure or is_measure(measure))


def _costs(columns: dict[int, Column], weight: int | None) -> tuple[int, ...]:
    """A cost and its reverse: the weight's own, else the plain `cost` before `cost_s`."""
    words = {words_of(column.name): i for i, column in columns.items()}
    pairs = []
    for name, reverse in sorted(words.items(), key=lambda pair: len(pair[0])):
        cost = _BACKWARDS.sub("", name).strip()
        if cost != name and cost in words and cost.startswith("cost") and reverse != weight:
            pairs.append((words[cost], reverse))
    return min(pairs, key=lambda pair: pair[0] != weight, default=())


def _guess_weight(columns: dict[int, Column], where: str, by_place: bool) -> int | None:
    """The weight among the columns that are left, with a warning if it is only likely."""
    unnamed = [i for i, c in columns.items() if c.name is None and c.holds != "nothing"]
    if unnamed and by_place and columns[unnamed[0]].holds != "numbers":
        raise InputError(
            f"{where}: the weight, in column {unnamed[0]}, is not a number; number the right "
            f"columns with tail=, head= and weight=, {_OR_UNWEIGHTED}"
        )
    chosen = choose_weight(columns, where, sole=True)
    if chosen is None:
        for i, column in columns.items():
            if is_measure(column.name) or (column.name is None and column.holds == "nothing"):
                warn(
                    f"{where}: each arc weighs 1, since {_called(column, i)} holds no numbers; "
                    "confirm that with weight=False"
                )
                break
    elif key_of(columns[chosen].name) != "weight" and (doubt := _doubt(columns, chosen)):
        name = columns[chosen].name
        warn(
            f"{where}: {_called(columns[chosen], chosen)} is taken as the weight, though {doubt}; "
            f"confirm it with weight={chosen if name is None else name!r:.60}, {_OR_UNWEIGHTED}"
        )
    return chosen


def _doubt(columns: dict[int, Column], chosen: int) -> str | None:
    name, holds, _ = columns[chosen]
    if holds != "numbers":
        return None  # its first cell will be refused
    if name is not None and not is_measure(name):
        return "its name is not that of a cost"
    for i, other in columns.items():
        if other.holds == "digits" and (other.name is None or may_be_weight(other.name)):
            return f"{_called(other, i)} may be meant"
    return None


def choose_weight(columns: dict[int, Column], where: str, sole: bool) -> int | None:
    """The weight by its name or, if `sole` allows, as the only numbers. None if all are words."""
    named = all(column.name is not None for column in columns.values())
    doubtful = ("digits", "nothing") if named else ("digits",)
    exact = [i for i, column in columns.items() if key_of(column.name) == "weight"]
    usual = [i for i, column in columns.items() if is_usual_weight(column.name)]
    rivals = [i for i, column in columns.items() if may_be_weight(column.name) and i not in usual]
    possible = [
        i
        for i, c in columns.items()
        if not is_never_weight(c.name)
        and (c.holds == "numbers" or (c.holds in doubtful and not is_prose(c.name)))
    ]
    numeric = [i for i in possible if columns[i].holds == "numbers"]
    measures = [i for i in possible if is_measure(columns[i].name)]
    if len(exact) == 1:
        return exact[0]
    if len(usual) == 1 and not any(columns[i].holds == "numbers" for i in rivals):
        return usual[0]
    if not usual and not possible:
        return None
    # Beside a price of `$12.50`, the only plain numbers may be those of the route.
    candidates = numeric if set(numeric) & set(measures) else sorted({*numeric, *measures})
    candidates = candidates or possible
    if not usual and len(candidates) == 1 and (sole or numeric == rivals):
        return candidates[0]
    choices = _listed({i: columns[i] for i in sorted({*usual, *candidates})})
    raise InputError(
        f"{where}: cannot tell the weight; choose from {choices} with weight=, {_OR_UNWEIGHTED}"
    )


def find(columns: Sequence[Column], role: str, wanted: Any, where: str) -> int:
    """A name as it is, or in another case or spacing; else a position, which may come as text."""
    if isinstance(wanted, str):
        for spelled in str, str.casefold, key_of:
            found = [
                i
                for i, column in enumerate(columns)
                if column.name is not None and spelled(column.name) == spelled(wanted)
            ]
            if len(found) > 1:
                raise InputError(
                    f"{where}: columns {found[:30]} are all called {wanted!r}; give a position"
                )
            if found:
                return found[0]
    position = str(wanted)
    if position.isdecimal() and len(position) < 10 and int(position) < len(columns):
        return int(position)
    present = _listed(dict(enumerate(columns)))
    raise InputError(f"{where}: {role}={wanted!r:.60} is not among the columns {present}")


def _called(column: Column, position: int) -> str:
    return f"column {position}" if column.name is None else f"{column.name!r:.60}"


def _listed(columns: dict[int, Column]) -> str:
    return listing(i if column.name is None else column.name for i, column in columns.items())
