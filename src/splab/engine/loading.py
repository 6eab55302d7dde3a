"""Find a function's machine code: in memory, else in the disk cache, else by compiling it."""

import functools
import importlib
import importlib.util
import itertools
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from splab._version import __version__
from splab.core import compiling
from splab.core.contracts import Part
from splab.engine import cache, walk
from splab.engine.fingerprint import Fingerprint
from splab.engine.layout import Layout
from splab.engine.linking import Entry, MachineCode, link
from splab.engine.own_files import source_digest, text_of

_MOST_FINGERPRINTS = 1024
_CPU_FACTS = (b"vendor_id", b"cpu family", b"model", b"flags", b"Features", b"CPU ", b"isa")

_fingerprints: dict[Any, Fingerprint] = {}
_loaded: dict[str, Entry] = {}


def digest_of(function: Callable[..., int], layout: Layout) -> str:
    key = function, layout.roots, layout.description
    known = _fingerprints.get(key)
    if known is None or not known.is_current():
        if len(_fingerprints) >= _MOST_FINGERPRINTS:
            _fingerprints.clear()
        known = _fingerprints[key] = Fingerprint(*key)
    return known.digest


def is_loaded(digest: str) -> bool:
    return digest in _loaded


def is_cached(digest: str) -> bool:
    """Whether `entry_point` would have nothing to compile."""
    return digest in _loaded or cache.load(_name(digest)) is not None


def entry_point(function: Callable[..., int], layout: Layout, digest: str) -> Entry:
    if digest not in _loaded and not _load(digest):
        with compiling.undisturbed() as check_interrupt:
            if digest not in _loaded:  # another thread may have had its turn first
                _compile(function, layout, digest, check_interrupt)
    return _loaded[digest]


def _load(digest: str) -> bool:
    if stored := cache.load(_name(digest)):
        _loaded.setdefault(digest, link(MachineCode.from_bytes(stored)))
    return stored is not None


def _compile(function: Any, layout: Layout, digest: str, check: Callable[[], None]) -> None:
    _announce(function, layout)
    from splab.engine.lowering.kernel import compile_kernel

    _loaded[digest], code = compile_kernel(function, layout, digest, check)
    if code and compiling.settings_hold():
        cache.save(_name(digest), code.to_bytes())


def _announce(function: Callable[..., int], layout: Layout) -> None:
    from splab.io.progress import is_watched

    if is_watched():
        classes = reversed([cls for cls, _ in layout.description if issubclass(cls, Part)])
        names = dict.fromkeys(cls.name for cls in classes if _is_named(cls))
        what = " + ".join(names) or function.__name__.strip("_").replace("_", " ")
        print(f"splab: compiling {what}, once for this machine", file=sys.stderr, flush=True)


def _is_named(part: type[Part]) -> bool:
    """Whether a user would know it, unlike the wrappers round it."""
    return not (part.__name__.startswith("_") or part.__module__.startswith("splab.core."))


def _name(digest: str) -> str:
    """Of the entry on disk, which also depends on what compiles the code, and for what."""
    return walk.digest(digest, _toolchain(), _processor(), compiling.settings())


@functools.cache
def _toolchain() -> tuple[Any, ...]:
    versions = __version__, sys.version, np.__version__, _version("numba"), _version("llvmlite")
    return source_digest("engine"), *versions


def _version(package: str) -> Any:
    """The file that holds the version, if there is one: reading it is quicker than an import."""
    found = importlib.util.find_spec(package)
    with suppress(OSError):
        if found and found.origin:
            return walk.seal(text_of(os.path.join(os.path.dirname(found.origin), "_version.py")))
    return importlib.import_module(package).__version__


@functools.cache
def _processor() -> Any:
    """Its model and its features. Linux tells them at once; elsewhere LLVM has to be asked."""
    with suppress(OSError), open("/proc/cpuinfo", "rb") as file:
        first_core = itertools.takewhile(bytes.strip, file)
        facts = [line for line in first_core if line.startswith(_CPU_FACTS)]
        if any(line.startswith((b"flags", b"Features")) for line in facts):
            return facts
    with compiling.undisturbed():
        from llvmlite import binding as llvm

        features = None
        with suppress(RuntimeError):  # LLVM cannot tell them on every system
            features = llvm.get_host_cpu_features().flatten()
        return llvm.get_process_triple(), llvm.get_host_cpu_name(), features
