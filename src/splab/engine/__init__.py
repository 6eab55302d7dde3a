"""Runs the same source either interpreted or compiled by Numba, which loads only if needed."""

from collections.abc import Callable
from typing import Any

from splab.core.types import Program
from splab.engine.compiled import CompiledProgram, anything_loaded
from splab.engine.interpreted import InterpretedProgram


class Runner:
    """`mode` is "python", "compiled", or "loaded": compiled only if the code is in memory."""

    def __init__(self, mode: str) -> None:
        self.mode = mode
        self.compile_seconds = 0.0

    def bind(self, function: Callable[..., int], *objects: Any, mode: str = "") -> Program:
        mode = mode or self.mode
        if mode == "compiled" or (mode == "loaded" and anything_loaded()):
            program = CompiledProgram(function, objects)
            if mode == "compiled" or program.is_loaded:
                self.compile_seconds += program.load()
                return program
        return InterpretedProgram(function, objects)
