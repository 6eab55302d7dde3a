"""What `main` puts around every command: its files are checked before any work is done.

An option with one of the names in `_WRITTEN` names a file to write. Every other path, every
argument but a family's name, and redirected standard input are what the command reads.
"""

import functools
import inspect
import os
import sys
from pathlib import Path
from typing import Any, get_args

from typer.models import ArgumentInfo

from splab.cli.groups import Command
from splab.core.errors import InputError
from splab.io.overwriting import refuse_overwriting

_WRITTEN = ("output", "report", "plot", "record", "save", "drawing")
_NAMES_OF_PARTS = ("family", "strategy")


def guarded(command: Command) -> Command:
    positional = {
        name
        for name, parameter in inspect.signature(command).parameters.items()
        if any(isinstance(each, ArgumentInfo) for each in get_args(parameter.annotation))
    }.difference(_NAMES_OF_PARTS)

    @functools.wraps(command)
    def checked(**arguments: Any) -> None:
        inputs, outputs = [], []
        for name, given in arguments.items():
            for value in given if isinstance(given, list | tuple) else [given]:
                if not isinstance(value, str | Path) or str(value) == "-":
                    continue
                if name in _WRITTEN:
                    outputs.append(value)
                elif name in positional or isinstance(value, Path):
                    inputs.append(value)
        refuse_overwriting([*inputs, sys.stdin], outputs)
        refuse_overwriting(inputs, [sys.stdout])  # as after `>> graph.csv`
        for path in outputs:
            _check_writable(Path(os.path.expanduser(path)))
        command(**arguments)

    return checked


def _check_writable(path: Path) -> None:
    """So that no long run is lost to a slip in a name."""
    if not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
        raise InputError(f"cannot write {path}: it needs to be a file in a writable folder")
