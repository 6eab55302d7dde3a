"""A digest of everything that compiled code depends on.

It is taken from bytecode, not from files, so it works for a class typed into a REPL. It follows
base classes, helper functions and constants, wherever they live.
"""

import dis
import functools
import hashlib
import inspect
import sys
from contextlib import suppress
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_KNOWN_TO_NUMBA = {"numba", "numpy", *sys.stdlib_module_names} - {"__main__"}


def is_foreign(value: Any) -> bool:
    """Whether a function, class or module is Numba's to compile rather than ours."""
    home = value.__name__ if isinstance(value, ModuleType) else value.__module__
    return (home or "").partition(".")[0] in _KNOWN_TO_NUMBA


def names_in(code: CodeType) -> list[str]:
    """The globals and attributes that code names, nested functions included."""
    nested = (names_in(item) for item in code.co_consts if isinstance(item, CodeType))
    return sorted(set(code.co_names).union(*nested))


@functools.lru_cache(maxsize=4096)
def _globals_in(code: CodeType) -> list[str]:
    loads = {step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL"}
    nested = (_globals_in(item) for item in code.co_consts if isinstance(item, CodeType))
    return sorted(loads.union(*nested))


def outer_values(function: FunctionType) -> dict[str, Any]:
    """The globals and the variables of enclosing functions that a function may read."""
    scope = function.__globals__
    values = {name: scope[name] for name in _globals_in(function.__code__) if name in scope}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):
            values[name] = cell.cell_contents
    return values


def attributes(holder: Any, names: list[str]) -> dict[str, Any]:
    """Those of the names that a module or a class defines."""
    return {name: getattr(holder, name) for name in names if hasattr(holder, name)}


def fingerprint(*values: Any) -> str:
    walk = _Walk()
    for value in values:
        walk.add(value, None)
    return hashlib.sha256(repr(walk.facts).encode()).hexdigest()


class _Walk:
    def __init__(self) -> None:
        self.facts: list[Any] = []
        self.seen: dict[Any, int] = {}

    def add(self, value: Any, names: list[str] | None) -> None:
        """`names` are the attributes that matter in a module or a class; None means all."""
        value = getattr(value, "py_func", value) if callable(value) else value
        if isinstance(value, tuple):
            self.facts.append((type(value).__name__, getattr(value, "_fields", len(value))))
            for item in value:
                self.add(item, names)
        elif isinstance(value, FunctionType | ModuleType | type):
            self._add_definition(value, names)
        elif isinstance(value, CodeType):
            self.facts += value.co_code, value.co_names, value.co_varnames, value.co_exceptiontable
            self.add(value.co_consts, names)
        elif isinstance(value, property):
            self.add((value.fget, value.fset), names)
        elif isinstance(value, staticmethod | classmethod) or inspect.ismethod(value):
            self.add((type(value).__name__, value.__func__), names)
        elif isinstance(value, np.ndarray):
            self.facts += value.dtype, value.shape, hashlib.sha256(value.tobytes()).digest()
        elif isinstance(value, int | float | complex | str | bytes | np.generic | np.dtype):
            self.facts.append(repr(value))
        elif isinstance(value, frozenset):
            self.facts.append(sorted(map(repr, value)))
        else:
            self.facts += type(value).__name__, getattr(value, "__name__", None)

    def _add_definition(self, value: Any, names: list[str] | None) -> None:
        key = value, None if isinstance(value, FunctionType) or names is None else tuple(names)
        if key in self.seen:
            self.facts.append(self.seen[key])
            return
        self.seen[key] = len(self.seen)
        if is_foreign(value):
            self.facts += getattr(value, "__module__", None), value.__name__
        elif isinstance(value, FunctionType):
            names = names_in(value.__code__)
            keywords = tuple((value.__kwdefaults__ or {}).items())
            outer = tuple(outer_values(value).items())
            self.add((value.__code__, value.__defaults__, keywords, outer), names)
            if "super" in names:  # such a method is compiled from its source
                with suppress(OSError):
                    self.facts.append(inspect.getsource(value))
        elif names is not None:
            self.add(tuple(attributes(value, names).items()), names)
        else:
            for cls in value.__mro__:
                members = vars(cls).items() if not is_foreign(cls) else ()
                self.add(tuple(item for item in members if not item[0].startswith("__")), [])
