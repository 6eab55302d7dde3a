"""What queues and strategies have in common: names and options."""

import copy
import copyreg
import pickle
from abc import ABC, ABCMeta
from collections.abc import Hashable
from typing import Any, ClassVar, Self

import numpy as np

from splab.core.errors import InputError

_LONGEST_VALUE = 60

_configured: dict[Any, Any] = {}  # one class for each choice of options
_abbreviated: dict[str, Any] = {}


class Part(ABC):
    name: ClassVar[str]
    """The name for `solve` and the command line; the class's own in lower case if not given."""
    aliases: ClassVar[tuple[str, ...]] = ()
    compilable: ClassVar[bool] = False
    """True if the methods use only numbers, arrays and objects that hold such fields."""
    reusable: ClassVar[bool] = False
    """True if one instance can serve run after run on a graph without negative arcs. Once it is
    empty, giving its numbers their first values must make it as good as new. A strategy must also
    select each node that it is given, and go by neither weights, sources nor targets. A subclass
    does not inherit this."""
    complexity: ClassVar[str] = ""
    options: ClassVar[dict[str, Any]] = {}
    """What `using` has set."""

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls):
            cls.name = cls.__name__.lower()
        if "options" not in vars(cls):
            cls.aliases, cls.options = vars(cls).get("aliases", ()), {}
            cls.reusable = vars(cls).get("reusable", False)

    @classmethod
    def using(cls, **options: Any) -> type[Self]:
        """This part with other values for class attributes: `DaryHeap.using(arity=8)`."""
        base = cls.__bases__[0] if cls.options else cls
        for name, value in options.items():
            if not _is_option(base, name):
                own = ", ".join(other for other in dir(base) if _is_option(base, other))
                raise InputError(f"{cls.name} has no option {name!r}; its options: {own or 'none'}")
            if isinstance(value, str):
                options[name] = _abbreviated.get(value, value)
        if not (chosen := dict(sorted((cls.options | options).items()))):
            return cls
        try:
            frozen = _frozen(chosen)
            key = base, frozen, repr(frozen)  # the text tells 1 from 1.0 and True
            if key not in _configured:
                _configured.setdefault(key, _configure(base, chosen))
        except (TypeError, AttributeError, pickle.PicklingError) as error:
            problem = f"the options of {cls.name} must be hashable or picklable"
            raise InputError(f"{problem}: {error}") from None
        configured: type[Self] = _configured[key]
        return configured

    @classmethod
    def full_name(cls) -> str:
        """The name with its options, in a form that `solve` accepts: `tlg(inner=gor1)`."""
        options = ", ".join(f"{name}={_spelled(value)}" for name, value in cls.options.items())
        return f"{cls.name}({options})" if options else cls.name


def _is_option(cls: type[Part], name: str) -> bool:
    """A public class attribute that is neither code nor a part of the contract."""
    contract = next(base for base in cls.__mro__ if Part in base.__bases__)
    if name.startswith("_") or hasattr(contract, name) or not hasattr(cls, name):
        return False
    value = getattr(cls, name)
    return isinstance(value, type) or not (callable(value) or isinstance(value, property))


class _Configured(ABCMeta):
    """Of the classes that `using` makes. No module holds them, so `pickle` must make them again."""


def _pickled(cls: Any) -> Any:
    return (_using, (cls.__bases__[0], cls.options)) if cls.options else cls.__qualname__


def _using(base: type[Part], options: dict[str, Any]) -> type[Part]:
    return base.using(**options)


copyreg.pickle(_Configured, _pickled)


def _configure(base: type[Part], options: dict[str, Any]) -> Any:
    for name, value in options.items():
        if not isinstance(value, Hashable):  # a copy, since the class stands for this very value
            options[name] = copy.deepcopy(value)
        if isinstance(value, np.ndarray):
            options[name].flags.writeable = False
    inherited = {"name": base.name, "__module__": base.__module__, "__doc__": base.__doc__}
    make: Any = _Configured if type(base) is ABCMeta else type(base)
    return make(base.__name__, (base,), dict(options, options=options) | inherited)


def _frozen(value: Any) -> Hashable:
    """What stands for a value as a key."""
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return str(value.dtype), value.shape, _digest(value.tobytes())
    if isinstance(value, list | tuple):
        return type(value), *map(_frozen, value)
    if isinstance(value, dict):
        return type(value), *map(_frozen, value.items())
    if isinstance(value, set | frozenset):
        return type(value), *sorted(value, key=repr)
    return value if isinstance(value, Hashable) else _digest(pickle.dumps(value))


def _spelled(value: Any) -> str:
    """An option's value in a name. A long one gets a word that `using` takes back."""
    if hasattr(value, "full_name"):
        return str(value.full_name())
    if isinstance(value, Hashable) and len(text := str(value)) <= _LONGEST_VALUE:
        return text
    word = f"{type(value).__name__}_{_digest(repr(_frozen(value)).encode())[:10]}"
    _abbreviated[word] = value
    return word


def _digest(content: bytes) -> str:
    import hashlib

    return hashlib.sha256(content).hexdigest()
