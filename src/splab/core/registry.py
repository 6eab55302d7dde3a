"""Find queues and strategies by name.

A name is looked for among the registered classes, then in the file of that name in `splab.queues`
or `splab.strategies`, then in the other files there, and last among the entry points. So a run
imports only what it uses, and a broken plug-in troubles only those who ask for it.
"""

import ast
import difflib
import hashlib
import inspect
import pkgutil
import re
import sys
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from importlib import import_module
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any, Generic, TypeVar

from splab.core.contracts import Part, Queue, Strategy
from splab.core.errors import InputError

P = TypeVar("P", bound=Part)


class Registry(Generic[P]):
    """The parts of one kind. Names ignore case."""

    def __init__(self, contract: Any, package: str) -> None:
        self.contract, self.package = contract, package
        self.kind = contract.__name__.lower()
        self._known: dict[str, type[P]] = {}
        self._broken: dict[str, str] = {}
        self._stages = [self._load_own, self._load_entry_points]

    def get(self, wanted: Any) -> type[P]:
        """The class for a name, a name with options such as `dary(arity=8)`, or a class."""
        if not isinstance(wanted, str):
            return self._checked(wanted)
        name, options = _parse(wanted)
        if name not in self._known and name in self._files():
            self._load_file(name)
        while name not in self._known and self._stages:
            self._stages.pop(0)()
        if name in self._known:
            return self._known[name].using(**options) if options else self._known[name]
        if name in self._broken:
            raise InputError(self._broken[name])
        close = difflib.get_close_matches(name, self._known, 1)
        hint = f"did you mean {close[0]!r}? " if close else ""
        names = ", ".join(sorted({cls.name for cls in self._known.values()}))
        raise InputError(f"no {self.kind} is named {wanted!r}; {hint}choose from {names}")

    def classes(self) -> list[type[P]]:
        """Every part, in the order of the names. Warns of each plug-in that failed to load."""
        while self._stages:
            self._stages.pop(0)()
        for message in self._broken.values():
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        return [cls for name, cls in sorted(self._known.items()) if name == cls.name.lower()]

    def names(self) -> list[str]:
        return [cls.name for cls in self.classes()]

    def built_in(self) -> list[type[P]]:
        if self._load_own in self._stages:
            self._stages.pop(0)()
        return [
            cls for cls in self._known.values() if cls.__module__.startswith(self.package + ".")
        ]

    def register(self, cls: type[P]) -> None:
        """Add a class. It replaces a plug-in of the same name, but never a built-in part."""
        self._checked(cls)
        built_in = self.built_in()
        for name in (cls.name, *cls.aliases):
            holder = self._known.get(name.lower(), cls)
            if holder is not cls and holder in built_in:
                raise InputError(f"{name!r} names a built-in {self.kind}; choose another name")
        self._add(cls)

    def defined_in(self, module: ModuleType) -> list[type[P]]:
        """The parts that a module defines itself, less private ones and abstract bases."""
        found = dict.fromkeys(
            value
            for name, value in vars(module).items()
            if isinstance(value, type) and issubclass(value, self.contract)
            if value.__module__ == module.__name__ and not name.startswith("_")
            if not value.options
        )
        return [cls for cls in found if not (inspect.isabstract(cls) and cls.__subclasses__())]

    def _checked(self, cls: Any) -> type[P]:
        if not (isinstance(cls, type) and issubclass(cls, self.contract)):
            expected = f"a name or a subclass of splab.{self.contract.__name__}"
            raise InputError(f"a {self.kind} must be {expected}, not {cls!r}")
        if inspect.isabstract(cls):
            missing = ", ".join(sorted(cls.__abstractmethods__))
            raise InputError(f"the {self.kind} {cls.__name__} must define: {missing}")
        return cls

    def _add(self, cls: type[P]) -> None:
        self._known.update({name.lower(): cls for name in (cls.name, *cls.aliases)})

    def _files(self) -> list[str]:
        modules = pkgutil.iter_modules(import_module(self.package).__path__)
        return [module.name for module in modules if not module.name.startswith("_")]

    def _load_file(self, name: str) -> None:
        self._load(name, partial(import_module, f"{self.package}.{name}"), self._add)

    def _load_own(self) -> None:
        for name in self._files():
            self._load_file(name)

    def _load_entry_points(self) -> None:
        from importlib.metadata import entry_points

        for point in entry_points(group=self.package):
            for cls in self._load(point.name.lower(), point.load, self.register)[:1]:
                self._known.setdefault(point.name.lower(), cls)

    def _load(self, name: str, load: Callable[[], Any], add: Callable[[Any], None]) -> list[Any]:
        try:
            found = load()
            classes = self.defined_in(found) if isinstance(found, ModuleType) else [found]
            for cls in classes:
                add(self._checked(cls))
        except (Exception, SystemExit) as error:
            self._broken[name] = f"the {self.kind} {name!r} failed to load: {_describe(error)}"
            return []
        return classes


queues: Registry[Queue] = Registry(Queue, "splab.queues")
strategies: Registry[Strategy] = Registry(Strategy, "splab.strategies")


def register(cls: type[P]) -> type[P]:
    """Make a queue or a strategy known by its name. Works as a class decorator."""
    if not (isinstance(cls, type) and issubclass(cls, Queue | Strategy)):
        raise InputError(f"{cls!r} is not a subclass of splab.Queue or splab.Strategy")
    registry: Registry[Any] = queues if issubclass(cls, Queue) else strategies
    registry.register(cls)
    return cls


def load_plugin(file: str | PathLike[str]) -> list[type[Part]]:
    """Run a Python file, and register and return the queues and strategies that it defines."""
    path = Path(file).resolve()
    module = ModuleType(f"splab_plugin_{hashlib.sha256(bytes(path)).hexdigest()[:12]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    sys.path.append(str(path.parent))  # lets it import the files beside it
    try:
        # Compiled from source: Python's own cache misses an edit within the same second.
        exec(compile(path.read_bytes(), path, "exec"), vars(module))
        parts: list[type[Part]] = [*queues.defined_in(module), *strategies.defined_in(module)]
        if not parts:
            raise InputError("it defines no subclass of splab.Queue or splab.Strategy")
        return [register(part) for part in parts]
    except (Exception, SystemExit) as error:
        import traceback

        frames = traceback.extract_tb(error.__traceback__)
        lines = [f" line {frame.lineno}" for frame in frames if frame.filename == str(path)]
        raise InputError(f"plug-in {file}{''.join(lines[-1:])}: {_describe(error)}") from error
    finally:
        sys.path.pop(len(sys.path) - 1 - sys.path[::-1].index(str(path.parent)))


def _describe(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def _parse(text: str) -> tuple[str, dict[str, Any]]:
    match = re.fullmatch(r"\s*([^()]*?)\s*\((.*)\)\s*", text)
    if not match:
        return text.strip().lower(), {}
    options = {}
    for option in split_names(match[2]):
        name, equals, value = (word.strip() for word in option.partition("="))
        if not equals:
            raise InputError(f"{text!r}: write each option as name=value")
        try:
            options[name] = ast.literal_eval(value)
        except (ValueError, SyntaxError):
            options[name] = value
    return match[1].lower(), options


def split_names(text: str | Iterable[str]) -> list[str]:
    """Split at the commas outside parentheses: `fifo,tlg(inner=gor1, plain=delta)` is two."""
    names, depth = [""], 0
    for letter in text if isinstance(text, str) else ",".join(text):
        depth += (letter == "(") - (letter == ")")
        if letter == "," and depth == 0:
            names.append("")
        else:
            names[-1] += letter
    return [name.strip() for name in names if name.strip()]
