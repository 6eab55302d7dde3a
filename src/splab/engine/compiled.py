"""Run a function as machine code, on the words of its objects."""

import struct
import time
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from splab.core.errors import CompileError, SplabError
from splab.core.types import Changes
from splab.engine import faults, loading
from splab.engine.layout import Layout, address_of
from splab.engine.offsets import Offsets

_INTEGER, _FLOAT, _ARRAY = struct.Struct("q"), struct.Struct("d"), struct.Struct("qq")
_offsets: dict[str, Offsets] = {}  # by digest, as the code itself is kept


class CompiledProgram:
    """The objects' numbers live in a run of words, and are copied back to them after each call."""

    engine = "compiled"

    def __init__(
        self, function: Callable[..., int], objects: Sequence[Any], probes: Sequence[Any] = ()
    ) -> None:
        self.function, self.objects, self.layout = function, objects, Layout(objects, probes)
        start = time.perf_counter()
        self.digest = loading.digest_of(function, self.layout)
        self.digest_seconds = time.perf_counter() - start

    def suits(self, mode: str) -> bool:
        if mode == "loaded":
            return loading.is_loaded(self.digest)
        return mode != "cached" or loading.is_cached(self.digest)

    def load(self) -> float:
        """Get ready to run, and return the seconds spent on compiling or loading code."""
        start, was_loaded = time.perf_counter(), loading.is_loaded(self.digest)
        try:
            self.entry = loading.entry_point(self.function, self.layout, self.digest)
        except CompileError as error:  # it has the line; the hundred frames of Numba's add nothing
            raise error.with_traceback(None) from None
        seconds = 0.0 if was_loaded else time.perf_counter() - start
        if self.digest not in _offsets:
            further = self.function.__code__.co_argcount - len(self.layout.roots)
            _offsets[self.digest] = Offsets(self.layout.description, further)
        self._offsets = _offsets[self.digest]
        self._first_state = self._offsets.fields.pack(*self.layout.words)
        state = np.frombuffer(bytearray(self._first_state), np.uint8)
        self._memory, self.address = state.data, address_of(state)
        self._report(tuple(range(len(self.layout.instances))))
        return seconds

    def restart(self, changes: Changes) -> bool:
        if self._has_plug_in and loading.digest_of(self.function, self.layout) != self.digest:
            return False
        memory = self._memory
        memory[:] = self._first_state
        for instance, name, value in changes:
            setattr(instance, name, value)
            place = self._offsets.byte_of[self.layout.index_of(instance), name]
            if type(value) is np.ndarray:
                _ARRAY.pack_into(memory, place, address_of(value), len(value))
            else:
                word = _FLOAT if type(value) is float else _INTEGER
                word.pack_into(memory, place, value)
        if changes:
            self._first_state = bytes(memory)
        return True

    def report_only(self, objects: list[Any]) -> None:
        self._report(tuple(map(self.layout.index_of, objects)))

    def _report(self, indices: tuple[int, ...]) -> None:
        self._reader = self._offsets.reader(indices)
        self._last = self._reader.numbers.unpack_from(self._memory)

    @cached_property
    def _has_plug_in(self) -> bool:
        return not all(cls.__module__.startswith("splab.") for cls, _ in self.layout.description)

    def __call__(self, *arguments: int) -> int:
        self._offsets.arguments.pack_into(self._memory, self._offsets.first_argument, *arguments)
        try:
            result = self._enter()
        except faults.FaultError as fault:
            kind, name, site = fault.args
            place = faults.locate(site, self.function, self.objects)
            raise self._explained(kind, name, place) from None
        instances, (numbers, fields) = self.layout.instances, self._reader
        before, self._last = self._last, numbers.unpack_from(self._memory)
        for (index, name), old, new in zip(fields, before, self._last, strict=True):
            if new != old:
                setattr(instances[index], name, new)
        return result

    def _enter(self) -> int:
        return self.entry(self.address)

    def _explained(self, kind: int, name: str, place: str) -> SplabError:
        """Code that is not checked has one kind of fault, INEXACT."""
        return CompileError(
            f"{name!r} holds floats when compiled, and meets an integer that no float equals. If "
            "it holds keys, start it from spec.greatest or spec.least in place of an infinity, or "
            f'make it with spec.dtype. Or pass engine="python".\nin {place}'
        )
