"""Run a function as machine code: from memory, else from the disk cache, else newly compiled."""

import functools
import hashlib
import pickle
import struct
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from splab.core.contracts import Part
from splab.engine import cache
from splab.engine.fingerprint import fingerprint
from splab.engine.layout import BOOL, Description, Layout, address_of

_loaded: dict[str, Any] = {}  # Numba's compile results, by digest
_loading = threading.Lock()


class CompiledProgram:
    """The objects' numbers live in `state` and are copied back to them after each call."""

    engine = "compiled"

    def __init__(self, function: Callable[..., int], objects: tuple[Any, ...]) -> None:
        self.function, self.layout = function, Layout(objects)
        start = time.perf_counter()
        self.digest = _digest(function, self.layout)
        self.digest_seconds = time.perf_counter() - start

    @property
    def is_loaded(self) -> bool:
        return self.digest in _loaded

    def load(self) -> float:
        """Get ready to run, and return the seconds spent on compiling or loading code."""
        seconds = 0.0
        if not self.is_loaded:
            start = time.perf_counter()
            with _loading:
                if not self.is_loaded:
                    _loaded[self.digest] = self._fetch()
            seconds = time.perf_counter() - start
        self.entry = _loaded[self.digest].entry_point
        self.words: Any = self.layout.words
        extra = self.function.__code__.co_argcount - len(self.layout.roots)
        self.state = np.zeros(len(self.words) + extra, np.int64)
        struct.pack_into(self.layout.format, self.state.data, 0, *self.words)
        self.address = address_of(self.state)
        return seconds

    def __call__(self, *arguments: int) -> int:
        before = self.words
        self.state[len(before) :] = arguments
        result: int = self.entry(self.address)
        self.words = after = struct.unpack_from(self.layout.format, self.state.data)
        for instance, first, numbers in self.layout.numbers:
            for offset, name, kind in numbers:
                if (value := after[first + offset]) != before[first + offset]:
                    setattr(instance, name, bool(value) if kind is BOOL else value)
        return result

    def _fetch(self) -> Any:
        from numba.core.compiler import CompileResult
        from numba.core.compiler_lock import global_compiler_lock
        from numba.core.registry import cpu_target

        with global_compiler_lock:
            context = cpu_target.target_context
            name = fingerprint(self.digest, _toolchain(), context.codegen().magic_tuple())
            if stored := cache.load(name):
                return CompileResult._rebuild(context, *pickle.loads(stored))
            from splab.engine.kernel import compile_kernel

            self._announce()
            result = compile_kernel(self.function, self.layout, self.digest)
            if not result.library.has_dynamic_globals:  # else it holds this process's addresses
                cache.save(name, pickle.dumps(result._reduce()))
            return result

    def _announce(self) -> None:
        if sys.stderr is not None and sys.stderr.isatty():
            classes = reversed([cls for cls, _ in self.layout.description if issubclass(cls, Part)])
            names = dict.fromkeys(cls.name for cls in classes if not cls.__name__.startswith("_"))
            what = " + ".join(names) or self.function.__name__.strip("_").replace("_", " ")
            print(f"splab: compiling {what}, once for this machine", file=sys.stderr, flush=True)


def is_loading() -> bool:
    return _loading.locked()


def _digest(function: Callable[..., int], layout: Layout) -> str:
    """Only splab's own code is taken as fixed: a user may redefine a helper between two runs."""
    digest, theirs = _remembered(function, layout.roots, layout.description)
    return fingerprint(digest, *theirs) if theirs else digest


@functools.lru_cache(maxsize=1024)
def _remembered(function: Any, roots: Any, description: Description) -> tuple[str, list[Any]]:
    code = dict.fromkeys([function, *(cls for cls, _ in description)])
    theirs = [item for item in code if not item.__module__.startswith("splab.")]
    return fingerprint(function, roots, description), theirs


@functools.cache
def _toolchain() -> tuple[str, ...]:
    import llvmlite
    import numba

    engine = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    versions = sys.version, np.__version__, numba.__version__, llvmlite.__version__
    return hashlib.sha256(engine).hexdigest(), *versions
