"""Sweeps: a matrix of cells that is declared in a file, runs anywhere and resumes.

spec, graphs     read the matrix, and refuse a mistake before anything runs
walk, parts      what a cell's code is: digests to identify it, and a parcel to ship it
task             one cell as it travels
results          the file of results, which is only ever appended to
dispatch         hands tasks to an executor
sandbox, child   each of the executor's workers runs its tasks in a process that it can kill
session          `sweep` itself

Names load on first use, so that a child process starts without the tables.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from splab.lab.sweep.results import load_sweep
    from splab.lab.sweep.session import Sweep, sweep

__all__ = ["Sweep", "load_sweep", "sweep"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = "results" if name == "load_sweep" else "session"
    return getattr(import_module(f"{__name__}.{home}"), name)
