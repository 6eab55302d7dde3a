"""A laboratory for single-source shortest paths: any strategy on any queue.

Names load on first use, so that `import splab` costs next to nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

_HOMES = {
    "core.errors": "CompileError InputError LimitError NegativeCycleError NoPathError "
    "NotSettledError RestrictionError SplabError UnknownNodeError VerificationError",
    "core.graph": "Arc Graph",
    "families": "generate",
    "io": "Limits as_graph read write",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'splab' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"splab.{_HOME_OF[name]}"), name)
    return value
