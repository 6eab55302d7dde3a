"""Every error and warning that splab raises on purpose."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any


class SplabError(Exception):
    """The base of all of splab's errors."""


class InputError(SplabError, ValueError):
    """A graph, a file or an argument cannot be used as given."""


class InputWarning(UserWarning):
    """A reading of the input is likely, but not certain. It names the option that settles it."""


class UnknownNodeError(SplabError, KeyError):
    """A label names no node of the graph."""

    __str__ = Exception.__str__  # KeyError would put the message in quotes


class NoPathError(SplabError):
    """No shortest path leads to the node."""


class NotSettledError(SplabError):
    """The run stopped early, before it knew this node's distance."""


class LimitError(SplabError):
    """A run or a file passed a limit.

    For a run, `stats` holds the work done until then, and the three names say what ran.
    """

    strategy = queue = engine = ""

    def __init__(self, message: str, stats: Any = None) -> None:
        super().__init__(message)
        self.stats = stats


class NegativeCycleError(SplabError):
    """A source reaches a negative cycle: `cycle` has each node once, in order."""

    def __init__(self, message: str, cycle: Sequence[Hashable] = (), weight: Any = None) -> None:
        super().__init__(message)
        self.cycle = list(cycle)
        self.weight = weight


class RestrictionError(SplabError):
    """The strategy does not accept this graph, because of `arc`."""

    def __init__(self, message: str, arc: Any = None) -> None:
        super().__init__(message)
        self.arc = arc


class CompileError(SplabError):
    """A queue or a strategy cannot be compiled."""


class VerificationError(SplabError):
    """A result fails the optimality conditions, or a part breaks its contract."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """The words of a message that name the closest of the known; nothing if none is close."""
    from difflib import get_close_matches

    close = get_close_matches(word, list(known), 1)
    return f"did you mean {close[0]!r}? " if close else ""
