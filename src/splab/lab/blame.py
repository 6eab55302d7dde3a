"""Where a part went wrong: the method, the line and its text."""

import ast
import linecache
import site
import sysconfig
import traceback
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

Frame = tuple[str, int, str]
"""A file, a line and the name of a function."""

_SPLAB = str(Path(__file__).parents[1])
_INSTALLED = (*site.getsitepackages(), site.getusersitepackages())
_PYTHON = (sysconfig.get_path("stdlib"), "<frozen ")


def place_of(error: BaseException) -> str:
    """Such as `in Heap.pop (heap.py line 12): return self.nodes[0]`; empty if no part raised it."""
    steps = traceback.walk_tb(error.__traceback__)
    return place([(at.f_code.co_filename, line, at.f_code.co_qualname) for at, line in steps][::-1])


def place(frames: Sequence[Frame]) -> str:
    """The innermost of the frames that are most likely at fault. They come innermost first."""
    if frames and frames[0][0].endswith("engine/linking.py"):
        return "in compiled code"
    if not any(map(_suspicion, frames)):
        return ""
    file, line, function = max(frames, key=_suspicion)
    where = f"in {_with_class(file, line, function)} ({Path(file).name} line {line})"
    text = linecache.getline(file, line or 0).strip()
    return f"{where}: {text}" if text else where


def _suspicion(frame: Frame) -> int:
    """2 for a user's own code, 1 for an installed or built-in part, and 0 for what runs them."""
    file = frame[0]
    if Path(file).parent.name in ("queues", "strategies"):
        return 1
    if file.startswith(_SPLAB) or {"numpy", "numba"} & set(Path(file).parts):
        return 0
    if file.startswith(_INSTALLED):
        return 1
    return 0 if file.startswith(_PYTHON) else 2


def _with_class(file: str, line: int, function: str) -> str:
    """A stack that is dumped at a crash names no classes, so the source is asked."""
    if "." in function:
        return function.rpartition("<locals>.")[2]
    owner = ""
    with suppress(SyntaxError):
        for node in ast.walk(ast.parse("".join(linecache.getlines(file)))):
            if isinstance(node, ast.ClassDef) and node.lineno <= line <= (node.end_lineno or 0):
                owner = f"{node.name}."
    return owner + function
