"""A walk over all that a class can reach, which notes the facts that decide how it behaves.

It follows bases, the functions, classes and values that methods name, and parts that are named in
text, as `tlg` names "greedy". It enters the user's code and the built-in parts, and stops at
libraries. Unlike the engine's fingerprint, it covers what only runs interpreted, such as
`__init__` and the contents of a dict.
"""

import dis
import functools
import hashlib
import importlib.util
import numbers
import site
import sys
import sysconfig
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import PurePath
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from splab.core.contracts import Part, Strategy
from splab.engine.fingerprint import outer_values

BUILT_IN = ("splab.queues.", "splab.strategies.")
_PLAIN = numbers.Number | str | bytes | range | PurePath | np.generic | np.dtype | None
_IGNORED = {
    *("name", "aliases", "complexity", "default_queue"),  # a cell names its queue itself
    *("__module__", "__doc__", "__annotations__", "__firstlineno__", "__slotnames__"),
}


def has_own_plan(strategy: type[Strategy]) -> bool:
    """Whether it may choose a queue by the graph, as `auto` does."""
    return any("plan" in vars(cls) for cls in strategy.__mro__ if cls is not Strategy)


class Walk:
    def __init__(self, start: type[Part], known: Iterable[type[Part]]) -> None:
        """`known` are the parts that a text may name."""
        self.facts: list[Any] = []
        self.built_in: set[str] = set()
        """The modules of the built-in parts that were reached. Their code adds no facts."""
        self.homes: dict[str, None] = {}
        """The user's modules that were reached, in order."""
        self.imported: set[str] = set()
        """The user's modules that a function imports when it runs."""
        self.definitions: list[Any] = []
        """The user's functions and classes."""
        self.named: list[type[Part]] = []
        """The user's parts that were reached by their names."""
        self._known = [(name.lower(), cls) for cls in known for name in (cls.name, *cls.aliases)]
        self._packages = {"__main__"}
        self._seen: dict[int, Any] = {}
        self._add(start, self.facts)
        if issubclass(start, Strategy) and has_own_plan(start):
            self._add(start.default_queue, self.facts)

    def _add(self, value: Any, facts: list[Any]) -> None:
        if isinstance(value, _PLAIN):
            facts.append(repr(value))
            if isinstance(value, str):
                self._add_named(value)
        elif isinstance(value, tuple):
            facts.append(len(value))
            for item in value:
                self._add(item, facts)
        elif id(value) not in self._seen:
            self._seen[id(value)] = value
            if isinstance(value, FunctionType | ModuleType | type):
                self._add_definition(value, facts)
            else:
                facts.append(type(value).__name__)
                self._add(tuple(self._contents(value, facts)), facts)
        else:
            facts.append(getattr(value, "__name__", "again"))

    def _add_named(self, text: str) -> None:
        for name, cls in self._known:
            if name == text.partition("(")[0].lower():
                if not cls.__module__.startswith(BUILT_IN):
                    self.named.append(cls)
                self._add(cls, [])

    def _add_definition(self, value: Any, facts: list[Any]) -> None:
        home = value.__name__ if isinstance(value, ModuleType) else value.__module__
        is_part = isinstance(value, type) and issubclass(value, Part)
        is_ours = is_part or isinstance(value, FunctionType)
        if home not in sys.modules or (home == "builtins" and is_ours):
            home = "__main__"  # it was made by `exec`
        if is_part and not home.startswith("splab."):
            self._packages.add(home.partition(".")[0])  # a plug-in, even if it is installed
        if home.startswith(BUILT_IN):
            self.built_in.add(home)
            self._add(tuple(_members(value).values()), [])
            self.facts.append(value.full_name() if is_part else None)
        elif self._is_users(home):
            self.homes[home] = None
            self.definitions.append(value)
            members = _members(value)
            self.facts.append(list(members))
            self._add(tuple(members.values()), self.facts)
        else:
            facts.append((home, value.__name__))

    def _contents(self, value: Any, facts: list[Any]) -> Iterable[Any]:
        if isinstance(value, CodeType):
            imports = (i.argval for i in dis.get_instructions(value) if i.opname == "IMPORT_NAME")
            self.imported.update(filter(_is_local, imports))
            facts += value.co_code, value.co_names
            return value.co_consts
        if isinstance(value, np.ndarray):
            if value.dtype.hasobject:
                return value.shape, *value.flat
            return value.shape, value.dtype, hashlib.sha256(value.tobytes()).digest()
        if isinstance(value, Mapping):
            return value.items()
        if isinstance(value, list | set | frozenset):
            return value if isinstance(value, list) else sorted(value, key=repr)
        if isinstance(value, property):
            return value.fget, value.fset
        if isinstance(value, functools.partial):
            return value.func, value.args, value.keywords
        if isinstance(value, MethodType):
            return value.__func__, value.__self__
        if hasattr(value, "__wrapped__"):  # static and class methods, caches, Numba's functions
            return [value.__wrapped__]
        if self._is_users(type(value).__module__):
            return type(value), getattr(value, "__dict__", None)
        return [getattr(value, "__name__", None)]

    def _is_users(self, home: str) -> bool:
        package = home.partition(".")[0]
        file = getattr(sys.modules.get(home), "__file__", None) or ""
        return package in self._packages or (package != "splab" and is_loose(file))


def _members(value: Any) -> dict[str, Any]:
    if isinstance(value, type):
        own = {name: member for name, member in vars(value).items() if name not in _IGNORED}
        return own | {"__bases__": value.__bases__}
    scope = vars(value) if isinstance(value, ModuleType) else outer_values(value)
    members = {name: member for name, member in scope.items() if not name.startswith("__")}
    if isinstance(value, FunctionType):
        members["__code__"] = value.__code__, value.__defaults__, value.__kwdefaults__
    return members


def _is_local(module: str) -> bool:
    package = module.partition(".")[0]
    with suppress(ImportError, ValueError):
        found = importlib.util.find_spec(package)
        return package != "splab" and found is not None and is_loose(found.origin or "")
    return False


def is_loose(file: str) -> bool:
    """Whether it is Python source that belongs neither to Python nor to an installed package."""
    return file.endswith(".py") and not file.startswith(_installed())


@functools.cache
def _installed() -> tuple[str, ...]:
    own = (sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
    return *own, *site.getsitepackages(), site.getusersitepackages()
