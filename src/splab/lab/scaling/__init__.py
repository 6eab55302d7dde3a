"""Verdicts on asymptotic claims.

`doubling` is the entry. `experiments` makes graphs of growing size, `bench` measures them, and a
`series` holds one queue's counts. `growth` is the rule of judgement. `judging` applies it, with a
bound from `bounds`, and doubts it where `python_work` (with `operands`) or the time shows work that
was not counted. `claims` has the paper's five and a user's own, and `verdicts` shows the outcome.
"""

from typing import TYPE_CHECKING

from splab._lazy import lazy

if TYPE_CHECKING:
    from splab.lab.scaling.doubling import scaling
    from splab.lab.scaling.verdicts import Scaling, Verdict

__all__ = ["Scaling", "Verdict", "scaling"]
__getattr__ = lazy(
    __name__, {"lab.scaling.doubling": "scaling", "lab.scaling.verdicts": "Scaling Verdict"}
)
