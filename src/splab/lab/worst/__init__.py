"""Search for the graphs on which a strategy and a queue do the most.

`search` climbs from size to size, through the small changes of `moves`, and `scoring` solves each
graph. `found` presents the best ones.
"""

from typing import TYPE_CHECKING

from splab._lazy import lazy

if TYPE_CHECKING:
    from splab.lab.worst.found import WorstCases
    from splab.lab.worst.search import worst_case

__all__ = ["WorstCases", "worst_case"]
__getattr__ = lazy(__name__, {"lab.worst.found": "WorstCases", "lab.worst.search": "worst_case"})
