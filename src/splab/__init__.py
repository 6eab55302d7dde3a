"""A laboratory for single-source shortest paths: any strategy on any queue.

Names load on first use, so that `import splab` costs next to nothing. Every built-in queue and
strategy is here too under the name of its class, such as `splab.Tlg` and `splab.DaryHeap`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from splab.core.answer import Stats as Stats
    from splab.core.contracts import Queue as Queue
    from splab.core.contracts import QueueSpec as QueueSpec
    from splab.core.contracts import Strategy as Strategy
    from splab.core.errors import *  # noqa: F403
    from splab.core.graph import Arc as Arc
    from splab.core.graph import Graph as Graph
    from splab.core.registry import load_plugin as load_plugin
    from splab.core.registry import register as register
    from splab.core.result import Result as Result
    from splab.core.setup import Setup as Setup
    from splab.families import generate as generate
    from splab.io import Limits as Limits
    from splab.io import as_graph as as_graph
    from splab.io import read as read
    from splab.io import write as write
    from splab.lab.compare import compare as compare
    from splab.lab.reproduce import reproduce as reproduce
    from splab.lab.scaling import scaling as scaling
    from splab.lab.sweep import load_sweep as load_sweep
    from splab.lab.sweep import sweep as sweep
    from splab.lab.trace import trace as trace
    from splab.solver import solve as solve
    from splab.solver import solve_many as solve_many

_HOMES = {
    "core.answer": "Stats",
    "core.contracts": "Queue QueueSpec Strategy",
    "core.errors": "CompileError InputError LimitError NegativeCycleError NoPathError "
    "NotSettledError RestrictionError SplabError UnknownNodeError VerificationError",
    "core.graph": "Arc Graph",
    "core.primitives": "as_float columns highest_bit is_compiled lowest_bit ordinal prefetch",
    "core.registry": "load_plugin register",
    "core.result": "Result",
    "core.setup": "Setup",
    "core.types": "NONE",
    "families": "generate",
    "io": "Limits as_graph read write",
    "lab.compare": "compare",
    "lab.reproduce": "reproduce",
    "lab.scaling": "scaling",
    "lab.sweep": "load_sweep sweep",
    "lab.trace": "trace",
    "solver": "solve solve_many",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name in _HOME_OF:
        globals()[name] = getattr(import_module(f"splab.{_HOME_OF[name]}"), name)
        return globals()[name]
    if name in ("families", "io", "lab", "queues", "strategies", "testing"):
        return import_module(f"splab.{name}")
    if name[:1].isupper():
        from splab.core.registry import queues, strategies

        for cls in (*strategies.built_in(), *queues.built_in()):
            if cls.__name__ == name:
                return cls
    raise AttributeError(f"module 'splab' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
