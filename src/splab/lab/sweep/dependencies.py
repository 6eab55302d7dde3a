"""All that a part can reach, in the scope that a sweep needs.

It follows bases, the functions, classes and values that methods name, and parts that are named in
text, as `tlg` names "greedy". It enters the user's code and the built-in parts, and stops at
libraries. Unlike the engine's fingerprint, it covers what only runs interpreted, such as
`__init__`.
"""

import dis
import functools
import importlib.util
import sys
import sysconfig
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from splab.core.contracts import Part, Strategy
from splab.engine.walk import Walk, function_members, is_foreign

BUILT_IN = ("splab.queues.", "splab.strategies.")
_IGNORED = {
    *("name", "aliases", "complexity", "default_queue"),  # a cell names its queue itself
    *("__module__", "__doc__", "__annotations__", "__firstlineno__", "__slotnames__"),
}


def has_own_plan(strategy: type[Strategy]) -> bool:
    """Whether it may choose a queue by the graph, as `auto` does."""
    return any("plan" in vars(cls) for cls in strategy.__mro__ if cls is not Strategy)


class Dependencies(Walk):
    def __init__(self, start: Any, known: Iterable[type[Part]]) -> None:
        """From a part or a function. `known` are the parts that a text may name."""
        super().__init__()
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
        self._kept = self.facts
        self.add(start)
        if isinstance(start, type) and issubclass(start, Strategy) and has_own_plan(start):
            self.add(start.default_queue)

    def add(self, value: Any) -> None:
        super().add(value)
        if isinstance(value, str):
            for name, cls in self._known:
                if name == value.partition("(")[0].lower():
                    if not cls.__module__.startswith(BUILT_IN):
                        self.named.append(cls)
                    self._add_to([], cls)

    def add_code(self, code: CodeType) -> None:
        imports = (i.argval for i in dis.get_instructions(code) if i.opname == "IMPORT_NAME")
        self.imported.update(filter(_is_local, imports))
        super().add_code(code)

    def add_definition(self, value: Any) -> None:
        if not self.is_new(value):
            return
        home = _home(value)
        is_part = isinstance(value, type) and issubclass(value, Part)
        if is_part and not home.startswith("splab."):
            self._packages.add(home.partition(".")[0])  # a plug-in, even if it is installed
        if home.startswith(BUILT_IN):
            self.built_in.add(home)
            self._add_to([], tuple(_members(value).values()))
            self._kept.append(value.full_name() if is_part else None)
        elif self._is_users(home):
            self.homes[home] = None
            self.definitions.append(value)
            members = _members(value)
            self._kept.append(list(members))
            self._add_to(self._kept, tuple(members.values()))
        else:
            self.facts.append((home, value.__name__))

    def add_object(self, value: Any) -> None:
        if self._is_users(_home(type(value))):
            self.add((type(value), getattr(value, "__dict__", None)))
        else:
            self.facts.append(getattr(value, "__name__", None))

    def _add_to(self, facts: list[Any], value: Any) -> None:
        """Facts that go to a new list are dropped, but those of the user's code are always kept."""
        outside, self.facts = self.facts, facts
        self.add(value)
        self.facts = outside

    def _is_users(self, home: str) -> bool:
        package, module = home.partition(".")[0], sys.modules.get(home)
        if package in self._packages:
            return True
        if package == "splab" or module is None or is_foreign(module):
            return False
        return is_loose(getattr(module, "__file__", None) or "")


def _home(value: Any) -> str:
    """The name of its module, or "__main__" for what `exec` or `type(...)` has made."""
    home: str = value.__name__ if isinstance(value, ModuleType) else value.__module__
    is_code = isinstance(value, FunctionType) or Part in getattr(value, "__mro__", ())
    if home in ("abc", "builtins", "types") and is_code and not is_foreign(value):
        return "__main__"
    return home if home in sys.modules else "__main__"


def _members(value: Any) -> dict[str, Any]:
    if isinstance(value, type):
        own = {name: member for name, member in vars(value).items() if name not in _IGNORED}
        return own | {"__bases__": value.__bases__}
    if isinstance(value, FunctionType):
        members = function_members(value)
        return {name: members[name] for name in members if name not in ("__file__", "__name__")}
    return {name: member for name, member in vars(value).items() if not name.startswith("__")}


def _is_local(module: str) -> bool:
    package = module.partition(".")[0]
    with suppress(ImportError, ValueError):
        found = importlib.util.find_spec(package)
        return package != "splab" and found is not None and is_loose(found.origin or "")
    return False


@functools.cache
def is_loose(file: str) -> bool:
    """Whether it is Python source that belongs neither to Python nor to an installed package.

    A package may be installed anywhere, and be reached through a link or a `.pth` file.
    """
    if not file.endswith(".py") or file.startswith(sysconfig.get_path("stdlib")):
        return False
    paths = Path(file), Path(file).resolve()
    return not any(_is_installed(entry) for path in paths for entry in (path, *path.parents))


def _is_installed(entry: Path) -> bool:
    return entry.name in ("site-packages", "dist-packages") or entry.name in _recorded(entry.parent)


@functools.cache
def _recorded(folder: Path) -> set[str]:
    """The files and folders that an installer has put in a folder."""
    names: set[str] = set()
    with suppress(OSError):
        for record in folder.glob("*.dist-info/RECORD"):
            lines = record.read_text("utf-8", "replace").splitlines()
            names.update(line.partition(",")[0].partition("/")[0] for line in lines)
    return names
