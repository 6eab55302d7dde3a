"""Find queues and strategies by name, and keep the families that users register.

A name is looked for among the registered classes, then in the file of that name in `splab.queues`
or `splab.strategies`, then in the other files there, and last among the entry points. So a run
imports only what it uses, and a broken plug-in troubles only those who ask for it.
"""

import ast
import inspect
import pkgutil
import re
import sys
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from os import PathLike
from types import ModuleType
from typing import Any, Generic, TypeVar

from splab.core.contracts import Part, Queue, Strategy
from splab.core.errors import InputError, did_you_mean
from splab.core.reserved import RESERVED, shadow

P = TypeVar("P", bound=Part)
T = TypeVar("T")


class Registry(Generic[P]):
    """The parts of one kind. Names ignore case."""

    def __init__(self, contract: Any, package: str) -> None:
        self.contract, self.package = contract, package
        self.kind = contract.__name__.lower()
        self._known: dict[str, type[P]] = {}
        self._broken: dict[str, str] = {}
        self._own: list[type[P]] | None = None
        self._points: list[Any] | None = None  # the entry points that have not been tried

    def get(self, wanted: Any) -> type[P]:
        """The class for a name, a name with options such as `dary(arity=8)`, or a class."""
        if not isinstance(wanted, str):
            return self._checked(wanted)
        if wanted in self._known and (self._points == [] or wanted in RESERVED[self.kind]):
            return self._known[wanted]
        name, options = _parse(wanted)
        if self._points != [] and name not in RESERVED[self.kind] and name in self._files():
            self._load_entry_points()  # one of them may have had the name before we did
        if name not in self._known and name in self._files():
            self._load_file(name)
        if name not in self._known:
            self.built_in()
            self._load_entry_points(until=name)
        if name in self._known:
            return self._known[name].using(**options) if options else self._known[name]
        if name in self._broken:
            raise InputError(self._broken[name])
        hint = did_you_mean(name, self._known)
        names = ", ".join(sorted({cls.name for cls in self._known.values()}))
        raise InputError(f"no {self.kind} is named {wanted!r}; {hint}choose from {names}")

    def classes(self) -> list[type[P]]:
        """Every part, in the order of the names. Warns of each plug-in that failed to load."""
        self.built_in()
        self._load_entry_points()
        for message in self._broken.values():
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        return [cls for name, cls in sorted(self._known.items()) if name == cls.name.lower()]

    def names(self) -> list[str]:
        return [cls.name for cls in self.classes()]

    def built_in(self) -> list[type[P]]:
        if self._own is None:
            self._own = [cls for name in self._files() for cls in self._load_file(name)]
        return list(self._own)

    def register(self, cls: type[P]) -> None:
        """Add a class. It replaces a plug-in of the same name."""
        holders = self._holders(cls)
        for old in holders:
            if (old.__module__, old.__qualname__) != (cls.__module__, cls.__qualname__):
                message = f"the {self.kind} {cls.__name__} takes the name of another plug-in, "
                warnings.warn(message + repr(old.name), RuntimeWarning, stacklevel=3)
        replaced = [old for old in holders if old.name.lower() == cls.name.lower()]
        for name in [name for name, old in self._known.items() if old in replaced]:
            del self._known[name]  # else an alias would still run the old code
        self._add(cls)

    def defined_in(self, module: ModuleType) -> list[type[P]]:
        """The parts that a module defines itself, less private ones and abstract bases."""
        found: dict[Any, None] = dict.fromkeys(
            value
            for name, value in vars(module).items()
            if isinstance(value, type) and issubclass(value, self.contract)
            if value.__module__ == module.__name__ and not name.startswith("_")
            if not getattr(value, "options", None)
        )
        return [cls for cls in found if not (inspect.isabstract(cls) and cls.__subclasses__())]

    def _checked(self, cls: Any) -> type[P]:
        if not (isinstance(cls, type) and issubclass(cls, self.contract)):
            expected = f"a name or a subclass of splab.{self.contract.__name__}"
            raise InputError(f"a {self.kind} must be {expected}, not {cls!r}")
        if inspect.isabstract(cls):
            missing = ", ".join(sorted(vars(cls)["__abstractmethods__"]))
            raise InputError(f"the {self.kind} {cls.__name__} must define: {missing}")
        return cls

    def _holders(self, cls: type[P]) -> set[type[P]]:
        """The other plug-ins that have one of the class's names. A built-in part gives way."""
        self._checked(cls)
        built_in, holders, shadowed = self.built_in(), set(), []
        if isinstance(cls.aliases, str):
            raise InputError(f"the aliases of {cls.__name__} must be a tuple: ({cls.aliases!r},)")
        for name in (cls.name, *cls.aliases):
            if not (isinstance(name, str) and re.fullmatch(r"[^\s(),=]([^(),=]*[^\s(),=])?", name)):
                raise InputError(f"{name!r} cannot name a {self.kind}; use text without ( ) , =")
            holder = self._known.get(name.lower(), cls)
            if holder is not cls and holder in built_in:
                shadowed.append(name)
            elif holder is not cls:
                holders.add(holder)
        for name in sorted(shadowed, key=lambda name: name.lower() not in RESERVED[self.kind]):
            shadow(self.kind, name)
            del self._known[name.lower()]
        return holders

    def _add(self, cls: type[P]) -> None:
        for name in (cls.name, *cls.aliases):
            self._known[name.lower()] = cls
            self._broken.pop(name.lower(), None)

    def _offer(self, cls: type[P]) -> None:
        """Add an installed class, under those of its names that no other plug-in has."""
        self._holders(cls)
        for name in (cls.name, *cls.aliases):
            self._known.setdefault(name.lower(), cls)

    def _files(self) -> list[str]:
        modules = pkgutil.iter_modules(import_module(self.package).__path__)
        return [module.name for module in modules if not module.name.startswith("_")]

    def _load_file(self, name: str) -> list[type[P]]:
        return self._load(name, partial(import_module, f"{self.package}.{name}"), self._add)

    def _load_entry_points(self, until: str | None = None) -> None:
        """All, or as many as it takes to know a name, starting with the entry of that name."""
        while until not in self._known and self._points != []:
            if self._points is None:
                from importlib.metadata import entry_points

                self._points = sorted(entry_points(group=self.package), key=lambda p: p.name)
                continue
            point = min(self._points, key=lambda point: point.name.lower() != until)
            self._points.remove(point)
            for cls in self._load(point.name.lower(), point.load, self._offer)[:1]:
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
families: dict[str, Callable[..., Any]] = {}
"""The users' functions, by `family_key`."""


def family_key(name: object) -> str:
    return str(name).lower().replace("_", "-")


def register(cls: T) -> T:
    """Make a queue, a strategy or a family's function known by its name. Works as a decorator."""
    if callable(cls) and not isinstance(cls, type):
        _register_family(cls)
        return cls
    if not (isinstance(cls, type) and issubclass(cls, Queue | Strategy)):
        raise InputError(
            f"{cls!r} is not a subclass of splab.Queue or splab.Strategy, or a function"
        )
    registry: Registry[Any] = queues if issubclass(cls, Queue) else strategies
    registry.register(cls)
    return cls


def _register_family(function: Callable[..., Any]) -> None:
    name, known = getattr(function, "__name__", ""), import_module("splab.families")
    if not name.isidentifier():
        raise InputError(f"{function!r} has no name to register; define the family with def")
    known.defaults(function)  # refuses a function that cannot take n and a seed
    if family_key(name) in known.BUILT_IN and family_key(name) not in families:
        shadow("family", family_key(name))
    families[family_key(name)] = function


def load_plugin(file: str | PathLike[str]) -> list[type[Part]]:
    """Run a Python file, and register and return the queues and strategies that it defines.

    A class that cannot be registered is a warning, as long as another can.
    """
    parts, refusals = [], []
    for part in parts_in(file):
        try:
            parts.append(register(part))
        except InputError as error:
            refusals.append(str(error))
    message = f"plug-in {file}: {'; '.join(refusals)}"
    if refusals and not parts:
        raise InputError(message)
    if refusals:
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return parts


def parts_in(file: str | PathLike[str]) -> list[type[Part]]:
    """Run a Python file, and return the queues and strategies that it defines, sound or not."""
    import hashlib
    import linecache
    import traceback
    from pathlib import Path

    path = Path(file).resolve()
    if not path.is_file():
        raise InputError(f"plug-in {file}: no such file")
    module = ModuleType(f"splab_plugin_{hashlib.sha256(bytes(path)).hexdigest()[:12]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    sys.path.append(str(path.parent))  # lets it import the files beside it
    linecache.cache.pop(str(path), None)
    try:
        # Compiled from source: Python's own cache misses an edit within the same second.
        tree = ast.parse(path.read_bytes(), path)
        module.__spec__ = _borrowed_spec(tree, module.__name__)
        exec(compile(tree, path, "exec"), vars(module))
        parts: list[type[Part]] = [*queues.defined_in(module), *strategies.defined_in(module)]
        if not parts and not any(
            family is value for family in families.values() for value in vars(module).values()
        ):
            raise InputError(
                "it defines no subclass of splab.Queue or splab.Strategy, and registers no family"
            )
        return parts
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f" line {frame.lineno}" for frame in frames if frame.filename == str(path)]
        raise InputError(f"plug-in {file}{''.join(lines[-1:])}: {_describe(error)}") from error
    finally:
        sys.path.pop(len(sys.path) - 1 - sys.path[::-1].index(str(path.parent)))


def _borrowed_spec(tree: ast.Module, name: str) -> ModuleSpec | None:
    """Lets a copy of a built-in part keep its relative imports, such as `from ._line import`."""
    wanted = {line.module for line in tree.body if isinstance(line, ast.ImportFrom) and line.level}
    for package in (queues.package, strategies.package) if wanted else ():
        if wanted <= {each.name for each in pkgutil.iter_modules(import_module(package).__path__)}:
            return ModuleSpec(f"{package}.{name}", None)
    return None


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
