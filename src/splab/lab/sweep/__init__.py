"""Sweeps: a matrix of cells that is declared in a file, runs anywhere and resumes.

spec, graphs     read the matrix, and refuse a mistake before anything runs
dependencies     all the code that a part can reach
parts            a digest to identify that code, and a pickle to ship it
task             one cell as it travels
results          the file of results, which is only ever appended to
dispatch         hands tasks to an executor
sandbox, worker  each of the executor's threads has its tasks run in a process that it can kill
session          `sweep` itself

Names load on first use, so that a child process starts without the tables.
"""

from typing import TYPE_CHECKING

from splab._lazy import lazy

if TYPE_CHECKING:
    from splab.lab.sweep.results import load_sweep
    from splab.lab.sweep.session import Sweep, sweep

__all__ = ["Sweep", "load_sweep", "sweep"]
__getattr__ = lazy(
    __name__, {"lab.sweep.results": "load_sweep", "lab.sweep.session": "Sweep sweep"}
)
