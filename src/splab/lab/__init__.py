"""The laboratory: one folder a tool, and beside them what the tools share.

A tool gets its runs from `measuring`, notes the `machine`, and returns
findings that `report` prints, plots and exports. `observing` watches an interpreted run.
`child` runs a part where a crash or a hang does no harm, and `blame` says where it went wrong.

To compare, a tool puts its parts on equal `terms`, measures a user's in `isolation` after `vetting`
them against a `tournament`, and takes its intervals and winners from `ranking`.
"""

from splab._lazy import lazy

__getattr__ = lazy(__name__, {})
