"""The weights of edges that carry named attributes, as in NetworkX, igraph and dicts of dicts.

A misspelt name, or a weight that only some edges have, is an error and never a weight of 1.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from splab.core.errors import InputError, SplabError
from splab.io.tables.names import may_be_weight
from splab.io.telling import listing, warn

Ends: TypeAlias = Callable[[], Iterable[Any]]
"""Lists each edge's tail and head, which is too slow to do unless it is needed."""


class Weights(NamedTuple):
    values: Any
    """One for each edge, or None for 1 each."""
    origin: str
    """In the words of `Graph.reading`."""


UNWEIGHTED = Weights(None, "each arc weighs 1")


def is_vector(weight: Any) -> bool:
    return isinstance(weight, list | tuple | range) or bool(getattr(weight, "ndim", 0))


def from_vector(weight: Any, count: int, unit: str = "edges") -> Weights:
    if len(weight) != count:
        raise InputError(f"weight= has {len(weight)} entries, but there are {count} {unit}")
    values = weight if isinstance(weight, np.ndarray) else list(weight)
    return Weights(values, "weights from a vector")


def from_function(weight: Callable[..., Any], ends: Ends, data: Iterable[Any]) -> Weights:
    found = []
    for (tail, head), each in zip(ends(), data, strict=True):
        try:
            value = weight(tail, head, each)
        except (SplabError, MemoryError):
            raise
        except Exception as error:
            raise InputError(
                f"the weight function raised {type(error).__name__}: {error}. It is given the "
                f"tail, the head and the attributes of one edge, here ({tail!r}, {head!r}, "
                f"{each!r:.200}); each edge of a multigraph comes alone, not as {{key: attributes}}"
            ) from error
        found.append(np.inf if value is None else value)  # as NetworkX hides an edge
    return Weights(found, "weights from a function")


def from_attributes(attributes: Sequence[Mapping[Any, Any]], weight: Any, ends: Ends) -> Weights:
    """Each edge's weight, for any kind of `weight=`."""
    if weight is False:
        return UNWEIGHTED
    if is_vector(weight) and not _is_attribute(weight, attributes):
        return from_vector(weight, len(attributes))
    if callable(weight):
        return from_function(weight, ends, attributes)
    name = "weight" if weight is None else weight
    try:
        return Weights([each[name] for each in attributes], f"weight {name!r}")
    except KeyError:
        pass
    except TypeError as error:
        raise InputError(f"cannot take weight={weight!r:.60} from the edges: {error}") from None
    if any(name in each for each in attributes):
        tail, head = next(p for p, each in zip(ends(), attributes, strict=True) if name not in each)
        raise InputError(f"the edge {tail!r} -> {head!r} has no {name!r}, though others have")
    present = chain.from_iterable(attributes)
    if weight is not None:
        raise no_such_attribute(weight, present)
    warn_if_overlooked(dict.fromkeys(present))
    return UNWEIGHTED


def warn_if_overlooked(names: Iterable[Any]) -> None:
    """NetworkX and igraph let each edge weigh 1 here, so that is no error."""
    if name := next(filter(may_be_weight, names), None):
        warn(
            f"each edge weighs 1, as none has a 'weight'; did you mean weight={name!r}? "
            "If not, pass weight=False"
        )


def no_such_attribute(weight: Any, present: Iterable[Any], where: str = "") -> InputError:
    names = listing(dict.fromkeys(present)) or "none"
    return InputError(f"{where}no edge has the attribute {weight!r}; those present are: {names}")


def _is_attribute(weight: Any, attributes: Sequence[Mapping[Any, Any]]) -> bool:
    """A tuple may be a name too."""
    return isinstance(weight, tuple) and any(weight in list(each) for each in attributes[:1])
