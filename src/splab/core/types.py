"""Names for the values that queues and strategies handle."""

from typing import Any, Protocol, TypeAlias

from numpy.typing import NDArray

NONE = -1
"""No node."""

Number: TypeAlias = Any
"""A weight, a potential or a key: an int, a float, a Fraction or a Decimal."""

Array: TypeAlias = NDArray[Any]


class Ints(Protocol):
    """An integer array as a running part sees it: a list interpreted, raw memory compiled."""

    def __getitem__(self, index: int, /) -> int: ...
    def __setitem__(self, index: int, value: int, /) -> None: ...
    def __len__(self) -> int: ...
