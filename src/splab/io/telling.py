"""Tell the user what was taken from an input, and what was guessed."""

import sys
import warnings
from collections.abc import Iterable
from itertools import islice

from splab.core.errors import InputWarning
from splab.core.graph import Graph


def warn(message: str) -> None:
    """Report a guess, at the user's own line. The message names the option that settles it."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("splab."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def listing(names: Iterable[object]) -> str:
    """For a message: the first of some names, each cut short."""
    return ", ".join(f"{name!r:.80}" for name in islice(names, 30))


def described(graph: Graph, *parts: str, direction: str | None = None) -> Graph:
    """The graph with its `reading`: the parts, which open with the format, then the direction."""
    direction = direction or ("directed" if graph.directed else "undirected")
    return graph.read_as("; ".join([*filter(None, parts), direction]))


def unweighted(weights: object) -> str:
    """The part of a `reading` that tells of no weights; nothing if there are some."""
    return "each arc weighs 1" if weights is None else ""
