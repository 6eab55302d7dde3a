"""Run a long pass in slices, so that Python can see to Ctrl-C and time limits between them."""

from splab.core.types import Program

SLICE = 1 << 18
_INTERPRETED_COST = 16


def slice_for(program: Program, steps_an_item: int = 1) -> int:
    """How many items take some tens of milliseconds at most."""
    cost = steps_an_item * (_INTERPRETED_COST if program.engine == "python" else 1)
    return max(SLICE // cost, 1)


def in_slices(
    program: Program, start: int, stop: int, backward: bool = False, steps_an_item: int = 1
) -> None:
    """Call `program(first, after)` on ranges that cover `start` up to `stop`."""
    size = slice_for(program, steps_an_item)
    firsts = range(start, stop, size)
    for first in reversed(firsts) if backward else firsts:
        program(first, min(first + size, stop))


def to_the_end(program: Program, *arguments: int, steps_an_item: int = 1) -> None:
    """Call `program(*arguments, items)` for as long as it says that there is more to do."""
    while program(*arguments, slice_for(program, steps_an_item)):
        pass
