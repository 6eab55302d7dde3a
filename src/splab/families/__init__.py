"""Graph generators: SPLIB's 13 families arc for arc, others from the literature, and the user's.

A built-in family is a function from a random `stream` and whole-number parameters to a `draft`.
Its signature says which parameters it takes, and their defaults. SPLIB's are in `networks` and
`grids`, the others in `contrived` and `adversaries`. `users` builds from a user's function.
"""

import inspect
import numbers
from collections import ChainMap
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from splab.core.errors import InputError, LimitError, did_you_mean
from splab.core.graph import Graph
from splab.core.registry import families, family_key
from splab.families import adversaries, contrived, grids, networks, users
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
    contrived.nested,
    contrived.broom,
    adversaries.bad_bfct,
    adversaries.bad_gor,
    adversaries.bad_rd,
    adversaries.bad_rdb,
    adversaries.bad_dfs,
]
BUILT_IN = {family_key(builder.__name__): builder for builder in _BUILDERS}
FAMILIES = ChainMap(families, BUILT_IN)
"""By name, with those that are registered."""

Family: TypeAlias = str | Callable[..., Any]


def generate(
    family: Family,
    n: int | None = None,
    *,
    seed: int = DEFAULT_SEED,
    shuffle: bool = False,
    **parameters: int,
) -> Graph:
    """A graph of the family, a name or a function of n and a seed, with `source` set.

    `shuffle` renumbers the nodes at random, since numbers in topological order flatter some
    methods. As in SPLIB, an even seed draws the same arcs as the odd seed below it.
    """
    given = parameters if n is None else {"n": n} | parameters
    settings = complete(family, seed=seed, shuffle=shuffle, **given)
    name, seed, shuffle = (settings.pop(key) for key in ("family", "seed", "shuffle"))
    try:
        within("seed", seed, 0, 2**31 - 1)
        if function := users_function(family):
            return users.build(function, seed, shuffle, **settings)
        draft = BUILT_IN[name](Stream(seed), **settings)
        if shuffle:
            draft = shuffled(draft, seed)
        labels = range(1, draft.n + 1)
        return Graph.from_arrays(
            draft.tails, draft.heads, draft.weights, nodes=labels, source=labels[draft.source]
        )
    except (InputError, LimitError) as error:
        raise type(error)(f"{name}: {error}") from error.__cause__
    except MemoryError:
        raise LimitError(f"{name}: there is not enough memory for n={n}") from None


def complete(family: Family, /, **given: Any) -> dict[str, Any]:
    """The arguments of `generate`, checked by name and type, with every default filled in.

    They are plain data. So a function stands there by its name, and `generate` needs it back.
    """
    name = name_of(family)
    shuffle = given.pop("shuffle", False)
    if not isinstance(shuffle, bool | np.bool_):
        raise InputError(f"{name}: shuffle must be true or false, not {shuffle!r}")
    known = defaults(family) | {"seed": DEFAULT_SEED}
    for key in given.keys() - known.keys():
        raise InputError(f"{name} has no parameter {key!r}; it takes {', '.join(known)}")
    settings: dict[str, Any] = {"family": name}
    for key, value in (known | given).items():
        if value is inspect.Parameter.empty:
            raise InputError(f"{name} needs {'n, the number of nodes' if key == 'n' else key}")
        if value is None and known[key] is None:
            continue
        is_switch = key == "augment" or isinstance(known[key], bool)
        is_number = isinstance(value, numbers.Real) and (is_switch or not isinstance(value, bool))
        if not is_number or value % 1 != 0:
            raise InputError(f"{name}: {key} must be a whole number, not {value!r}")
        settings[key] = int(value)
    return settings | {"shuffle": bool(shuffle)}


def defaults(family: Family) -> dict[str, Any]:
    """The family's own parameters. A required one has `inspect.Parameter.empty`."""
    if function := users_function(family):
        return users.parameters_of(function, name_of(family))
    _stream, *parameters = inspect.signature(BUILT_IN[name_of(family)]).parameters.values()
    return {parameter.name: parameter.default for parameter in parameters}


def is_family(given: Any) -> bool:
    """Whether it is a function, or the name of a family."""
    return callable(given) or (isinstance(given, str) and family_key(given) in FAMILIES)


def users_function(family: Family) -> Callable[..., Any] | None:
    """None for a built-in family."""
    return family if callable(family) else families.get(family_key(family))


def name_of(family: Family) -> str:
    if function := users_function(family):
        named = getattr(function, "func", function)  # a partial has no name of its own
        return str(getattr(named, "__name__", type(named).__name__))
    name = family_key(family)
    if name not in FAMILIES:
        hint = did_you_mean(name, FAMILIES)
        raise InputError(f"no family is called {family!r}; {hint}there are {', '.join(FAMILIES)}")
    return name
