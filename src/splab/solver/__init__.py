"""`solve` and `solve_many`: check the arguments, choose the parts and the engine, and run."""

from splab.solver.many import solve_many
from splab.solver.one import solve

__all__ = ["solve", "solve_many"]
