"""Graphs from files and from other libraries, and graphs to files.

Nothing is misread in silence: what cannot be told from the input is an error that names the
option that settles it. Names load on first use, so that solving an edge list loads no reader.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from splab.io.adapters import as_graph
    from splab.io.files import read, write
    from splab.io.options import Limits

__all__ = ["Limits", "as_graph", "read", "write"]
_HOME_OF = {"Limits": "options", "as_graph": "adapters", "read": "files", "write": "files"}


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'splab.io' has no attribute {name!r}")
    return getattr(import_module(f"splab.io.{_HOME_OF[name]}"), name)
