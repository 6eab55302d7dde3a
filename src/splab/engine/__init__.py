"""Runs the same source either interpreted or compiled by Numba, which loads only if needed.

A `Runner` binds a function to its objects. `interpreted` swaps their arrays for lists. `compiled`
takes their `layout`, with the `offsets` of its fields; `loading` looks for its `fingerprint` in the
`cache`, and else has `lowering` build it. A fingerprint is a `walk` of the code, `own_files`
digests our source, and `linking` makes cached code callable without Numba.

`checked` is compiled code that tells its `faults`, and `counting` counts on every engine. Both ask
`running` which objects and functions a run may reach.
"""

import math
import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from splab.core.compiling import can_compile
from splab.core.contracts import Queue
from splab.core.errors import LimitError
from splab.core.types import Program
from splab.engine.interpreted import InterpretedProgram

if TYPE_CHECKING:
    from splab.engine.compiled import CompiledProgram
    from splab.engine.counting import Meter


class Runner:
    """`mode` is "python", "compiled" or "checked". Or it takes machine code only where that needs
    no compiling: "loaded" if it is in memory, and "cached" if it is there or on disk.

    With a `meter`, all that it runs is counted.
    """

    def __init__(self, mode: str, meter: "Meter | None" = None) -> None:
        self.mode, self.meter = mode, meter
        self.compile_seconds = self.digest_seconds = 0.0
        self.deadline = math.inf
        """When, by `time.perf_counter`, programs stop. Time spent compiling is added to it."""

    @property
    def is_counting(self) -> bool:
        return self.meter is not None

    def bind(self, function: Callable[..., int], *objects: Any, mode: str = "") -> Program:
        """A program that raises `LimitError` if it is called after the deadline."""
        program = self.program(function, *objects, mode=mode)
        return program if self.deadline == math.inf else _Limited(program, self)

    def program(self, function: Callable[..., int], *objects: Any, mode: str = "") -> Program:
        """For a caller that watches the clock itself."""
        mode = mode or self.mode
        if mode == "loaded" and "splab.engine.loading" not in sys.modules:
            mode = "python"
        if mode != "python" and can_compile():
            program = self._compiled(function, objects, mode == "checked")
            self.digest_seconds += program.digest_seconds
            self.deadline += program.digest_seconds
            if program.suits(mode):
                seconds = program.load()
                self.compile_seconds += seconds
                self.deadline += seconds
                return program
        if self.meter:
            return self.meter.interpret(function, objects)
        return InterpretedProgram(function, objects)

    def counted(self, queue: type[Queue]) -> type[Queue]:
        """The class to build a run's queues from."""
        if self.meter and (self.mode == "python" or not can_compile()):
            return self.meter.attach(queue)
        return queue

    def _compiled(self, function: Any, objects: Any, checked: bool) -> "CompiledProgram":
        probes = [self.meter.counter(function, objects)] if self.meter else []
        if checked:
            from splab.engine.checked import CheckedProgram

            return CheckedProgram(function, objects, probes, lambda: self.deadline)
        from splab.engine.compiled import CompiledProgram

        return CompiledProgram(function, objects, probes)


class _Limited:
    def __init__(self, program: Program, runner: Runner) -> None:
        self.engine, self.restart = program.engine, program.restart
        self.report_only = program.report_only
        self._program, self._runner = program, runner

    def __call__(self, *arguments: int) -> int:
        if time.perf_counter() > self._runner.deadline:
            raise LimitError("the run needs more than its max_seconds")
        return self._program(*arguments)
