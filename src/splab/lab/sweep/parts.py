"""The code of a queue or a strategy: a digest that changes when it does, and a pickle for workers.

A worker has splab, so a built-in part is known by its files and travels by name. A user's code
travels whole, as it is in memory, and is known by that as well as by its files. A script or a
notebook is not known by its file, which changes with every edit to the sweep that it declares.
"""

import ast
import functools
import importlib.util
import io
import linecache
import marshal
import pickle
import sys
import warnings
from contextlib import suppress
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import cloudpickle

from splab.core import registry
from splab.core.contracts import Part, Queue
from splab.core.errors import InputError
from splab.engine.own_files import source_digest, text_of
from splab.engine.walk import digest as long_digest
from splab.families import name_of
from splab.lab.sweep.dependencies import Dependencies

_MEASURING = ("lab/measuring.py", "lab/terms.py", "lab/tournament.py", "lab/vetting.py")
_LIBRARY = ("core", "engine", "solver", "families", "io", *_MEASURING)
_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"
_CACHED: Any = type(functools.cache(len))


class Code(NamedTuple):
    name: str
    digest: str
    pickled: bytes
    built_in: dict[str, str]
    """The digest of each built-in module that it uses, which a worker must have as well."""
    python: str
    """The version that a plug-in's bytecode needs; empty for a built-in part."""


class Packer:
    """Packs the parts of one sweep, each once."""

    def __init__(self) -> None:
        with warnings.catch_warnings(action="ignore"):  # of broken plug-ins that nobody asked for
            self._known = [*registry.queues.classes(), *registry.strategies.classes()]
        self._packed: dict[Any, Code] = {}
        self._holders: dict[Any, Any] = {}

    def pack(self, cls: Any) -> Code:
        """A part, or the function of a user's family."""
        if cls not in self._packed:
            is_part = isinstance(cls, type) and issubclass(cls, Part)
            name = cls.full_name() if is_part else name_of(cls)
            kind = "classes" if is_part else "families"
            role = kind, is_part and issubclass(cls, Queue), name
            if self._holders.setdefault(role, cls) is not cls:
                raise InputError(f"two {kind} are named {name!r}; give each a name of its own")
            reached = Dependencies(cls, self._known)
            built_in = {module: module_digest(module) for module in sorted(reached.built_in)}
            homes = (sys.modules[home] for home in reached.homes if home != "__main__")
            files = [_without_other_parts(module, reached.definitions) for module in homes]
            whole = digest(
                reached.facts, built_in, files, *map(module_digest, sorted(reached.imported))
            )
            python = _PYTHON if reached.homes else ""
            self._packed[cls] = Code(name, whole, _pickled(cls, name, reached), built_in, python)
        return self._packed[cls]


def unpack(code: Code) -> Any:
    """The class or the function, on a worker."""
    if code.python not in ("", _PYTHON):
        raise InputError(f"a plug-in from Python {code.python} cannot run on Python {_PYTHON}")
    cls, named, sources = pickle.loads(code.pickled)
    for file, lines in sources.items():  # the compiler reads a method that calls super()
        linecache.cache[file] = (0, None, lines, file)
    for part in named:
        registry.register(part)
    return cls


def digest(*facts: Any) -> str:
    return long_digest(*facts)[:24]


def library_digest() -> str:
    return digest(source_digest(*_LIBRARY))


def module_digest(name: str) -> str:
    """Of the file that importing the name would run; empty if there is none."""
    with suppress(ImportError, ValueError, OSError):
        if (found := importlib.util.find_spec(name)) and found.origin:
            return digest(text_of(found.origin))
    return ""


def _without_other_parts(module: ModuleType, definitions: list[Any]) -> str:
    """The digest of a file less the parts that were not reached, whose edits then cost no run."""
    names = {value.__name__ for value in definitions}
    with suppress(OSError, SyntaxError):
        text = text_of(getattr(module, "__file__", None) or "")
        lines = text.split(b"\n")
        for node in ast.parse(text).body:
            if isinstance(node, ast.ClassDef) and node.name not in names:
                cls = vars(module).get(node.name)
                if isinstance(cls, type) and issubclass(cls, Part):
                    first = min([node.lineno, *(each.lineno for each in node.decorator_list)])
                    for number in range(first - 1, node.end_lineno or first):
                        lines[number] = b""
        return digest(*filter(None, lines))
    return ""


def _pickled(cls: Any, name: str, reached: Dependencies) -> bytes:
    functions = (value for value in reached.definitions if isinstance(value, FunctionType))
    sources = {}
    for file in {function.__code__.co_filename for function in functions}:
        linecache.checkcache(file)
        sources[file] = linecache.getlines(file)
    by_value = cloudpickle.list_registry_pickle_by_value()
    modules = [sys.modules[home] for home in reached.homes if home not in by_value]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        _Pickler(packed := io.BytesIO()).dump((cls, reached.named, sources))
    except Exception as error:  # an object's own __reduce__ may raise anything
        advice = "create that object inside a method, not beside the class"
        raise InputError(f"cannot send {name} to a worker: {error}; {advice}") from error
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
    return packed.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, _CACHED):  # it would go by a name that the worker cannot import
            return _cached, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, CodeType):  # cloudpickle drops the file's name, which messages need
            return marshal.loads, (marshal.dumps(value),)
        return super().reducer_override(value)


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)
