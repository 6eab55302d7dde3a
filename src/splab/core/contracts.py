"""The two contracts: a strategy decides which node is next, and a queue holds those that wait."""

import functools
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from splab.core.errors import InputError
from splab.core.types import Number

if TYPE_CHECKING:
    from splab.core.graph import Graph
    from splab.core.setup import Setup
    from splab.core.types import Engine


class Part(ABC):
    """What queues and strategies have in common: names and options."""

    name: ClassVar[str]
    """The name for `solve` and the command line; the class's own in lower case if not given."""
    aliases: ClassVar[tuple[str, ...]] = ()
    compilable: ClassVar[bool] = False
    """True if the methods use only numbers, arrays and objects that hold such fields."""
    complexity: ClassVar[str] = ""
    options: ClassVar[dict[str, Any]] = {}
    """What `using` has set."""

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls):
            cls.name = cls.__name__.lower()
        if "options" not in vars(cls):
            cls.aliases, cls.options = vars(cls).get("aliases", ()), {}

    @classmethod
    def using(cls, **options: Any) -> type[Self]:
        """This part with other values for class attributes: `DaryHeap.using(arity=8)`."""
        base = cls.__bases__[0] if cls.options else cls
        for name in options:
            if not _is_option(base, name):
                listed = (
                    ", ".join(other for other in dir(base) if _is_option(base, other)) or "none"
                )
                raise InputError(f"{cls.name} has no option {name!r}; its options: {listed}")
        chosen = sorted((cls.options | options).items())
        try:
            return _configured(base, repr(chosen), tuple(chosen)) if chosen else cls
        except TypeError as error:
            raise InputError(f"the options of {cls.name} must be hashable: {error}") from None

    @classmethod
    def full_name(cls) -> str:
        """The name with its options, in a form that `solve` accepts: `tlg(inner=gor1)`."""
        options = ", ".join(
            f"{name}={value.full_name() if hasattr(value, 'full_name') else value}"
            for name, value in cls.options.items()
        )
        return f"{cls.name}({options})" if options else cls.name


def _is_option(cls: type[Part], name: str) -> bool:
    """A public class attribute that is neither code nor a part of the contract."""
    contract = Queue if issubclass(cls, Queue) else Strategy
    if name.startswith("_") or hasattr(contract, name) or not hasattr(cls, name):
        return False
    value = getattr(cls, name)
    return isinstance(value, type) or not (callable(value) or isinstance(value, property))


@functools.cache
def _configured(base: type[Part], spelling: str, options: tuple[tuple[str, Any], ...]) -> Any:
    """One class for each choice of options. `spelling` tells 1 from 1.0 and True."""
    inherited = {"name": base.name, "__module__": base.__module__, "__doc__": base.__doc__}
    return type(base.__name__, (base,), dict(options, options=dict(options)) | inherited)


@dataclass(frozen=True)
class QueueSpec:
    """What a queue is built for."""

    capacity: int
    """Nodes are 0..capacity-1."""
    dtype: np.dtype[Any] = field(default=np.dtype(np.int64))
    """Of the keys: int64, float64, or object for big integers, fractions and decimals."""
    span: Number = None
    """A hint of how far above the least key new keys fall, such as the largest arc weight."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "dtype", np.dtype(self.dtype))

    @property
    def zero(self) -> Number:
        """The first value for a field that will hold keys: compiled, a field keeps its type."""
        return 0.0 if self.dtype.kind == "f" else 0


class Queue(Part):
    """An exact min-queue of nodes, for any keys: negative, falling, float or far apart."""

    stable: ClassVar[bool] = False
    """True if equal keys leave first in, first out, where a decrease counts as arriving anew."""
    size: int

    def __init__(self, spec: QueueSpec) -> None:
        self.size = 0

    @abstractmethod
    def push(self, node: int, key: Number) -> None:
        """Add a node that is absent."""

    @abstractmethod
    def decrease(self, node: int, key: Number) -> None:
        """Lower the key of a node that is present. An equal key changes nothing."""

    @abstractmethod
    def peek(self) -> int:
        """A node of least key. The queue is not empty."""

    @abstractmethod
    def pop(self) -> int:
        """Remove and return the node that `peek` gives."""

    def upcoming(self, k: int) -> int:
        """A guess at the node `k` pops ahead, where 1 is the next; only ever used to prefetch.

        Any of 0..capacity-1 will do, and the queue may be empty.
        """
        return 0


class Strategy(Part):
    """A rule for which labeled node to scan next."""

    default_queue: ClassVar[Any] = "binary"
    accepts_negative_arcs: ClassVar[bool] = True
    """False if the rule is meant for weights of zero and more, so that `tlg` must not run it in
    a component that has a negative arc. Run alone, every strategy is right on every graph."""

    def __init__(self, setup: "Setup") -> None:
        pass

    @classmethod
    def plan(cls, graph: "Graph", engine: "Engine") -> "tuple[type[Strategy], Any]":
        """The strategy to build for this graph, and its queue unless the user names one."""
        return cls, cls.default_queue

    @abstractmethod
    def label(self, node: int, potential: Number, was_labeled: bool) -> None:
        """The node's potential has dropped. `was_labeled` says that it was waiting already."""

    @abstractmethod
    def select(self) -> int:
        """The next node to scan, or -1 when none waits."""
