"""Graph generators: SPLIB's 13 families, arc for arc, and three of our own.

A family is a function from a random stream and whole-number parameters to a `Draft`. Its
signature says which parameters it takes, and their defaults.
"""

import difflib
import inspect
import numbers
from collections.abc import Callable
from typing import Any

import numpy as np

from splab.core.errors import InputError, LimitError
from splab.core.graph import Graph
from splab.families import contrived, grids, networks
from splab.families.draft import Draft, shuffled, within
from splab.families.stream import Stream

DEFAULT_SEED = 961

_BUILDERS: list[Callable[..., Draft]] = [
    networks.rand_len,
    networks.rand_4,
    networks.rand_dense,
    networks.rand_p,
    networks.acyc_pos,
    networks.acyc_neg,
    networks.acyc_p2n,
    grids.grid_ssquare,
    grids.grid_ssquare_s,
    grids.grid_swide,
    grids.grid_slong,
    grids.grid_phard,
    grids.grid_nhard,
    contrived.layered,
    contrived.exponential,
    contrived.decrease_heavy,
]
FAMILIES = {builder.__name__.replace("_", "-"): builder for builder in _BUILDERS}


def generate(
    family: str,
    n: int | None = None,
    *,
    seed: int = DEFAULT_SEED,
    shuffle: bool = False,
    **parameters: int,
) -> Graph:
    """A graph of the family, with labels that count from 1 and with `source` set.

    `shuffle` renumbers the nodes at random, since numbers in topological order flatter some
    methods. As in SPLIB, an even seed draws the same arcs as the odd seed below it.
    """
    given = parameters if n is None else {"n": n} | parameters
    settings = complete(family, seed=seed, shuffle=shuffle, **given)
    family, seed, shuffle = (settings.pop(key) for key in ("family", "seed", "shuffle"))
    try:
        within("seed", seed, 0, 2**31 - 1)
        draft = FAMILIES[family](Stream(seed), **settings)
        if shuffle:
            draft = shuffled(draft, seed)
        labels = range(1, draft.n + 1)
        return Graph.from_arrays(
            draft.tails, draft.heads, draft.weights, nodes=labels, source=labels[draft.source]
        )
    except (InputError, LimitError) as error:
        raise type(error)(f"{family}: {error}") from None
    except MemoryError:
        raise LimitError(f"{family}: there is not enough memory for n={n}") from None


def complete(family: str, /, **given: Any) -> dict[str, Any]:
    """The arguments of `generate`, checked by name and type, with every default filled in."""
    family = _known(family)
    shuffle = given.pop("shuffle", False)
    if not isinstance(shuffle, bool | np.bool_):
        raise InputError(f"{family}: shuffle must be true or false, not {shuffle!r}")
    known = defaults(family) | {"seed": DEFAULT_SEED}
    for name in given.keys() - known.keys():
        raise InputError(f"{family} has no parameter {name!r}; it takes {', '.join(known)}")
    settings: dict[str, Any] = {"family": family}
    for name, value in (known | given).items():
        if value is inspect.Parameter.empty:
            raise InputError(f"{family} needs {name}, the number of nodes")
        if value is None and known[name] is None:
            continue
        if isinstance(value, bool) or not isinstance(value, numbers.Real) or value % 1 != 0:
            raise InputError(f"{family}: {name} must be a whole number, not {value!r}")
        settings[name] = int(value)  # type: ignore[call-overload]
    return settings | {"shuffle": bool(shuffle)}


def defaults(family: str) -> dict[str, Any]:
    """The family's own parameters. A required one has `inspect.Parameter.empty`."""
    _stream, *parameters = inspect.signature(FAMILIES[family]).parameters.values()
    return {parameter.name: parameter.default for parameter in parameters}


def _known(family: str) -> str:
    name = str(family).lower().replace("_", "-")
    if name not in FAMILIES:
        close = difflib.get_close_matches(name, FAMILIES, 1)
        hint = f"did you mean {close[0]!r}? " if close else ""
        raise InputError(f"no family is called {family!r}; {hint}there are {', '.join(FAMILIES)}")
    return name
