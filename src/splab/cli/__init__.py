"""The command line. Each of the `commands` takes its options from the files beside them.

`file_checks` come before a command runs, and `delivery` writes what it found.
Commands raise; `main` turns an error into a message on stderr and an exit status:
1 for a negative cycle or a failed check, 2 for bad input or usage.
"""

import os
import pkgutil
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from splab._version import __version__
from splab.cli import commands
from splab.cli.common import say
from splab.cli.file_checks import guarded
from splab.cli.streams import any_text_on_stdout
from splab.core.errors import NegativeCycleError, SplabError, VerificationError


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"splab {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """A laboratory for single-source shortest paths: any strategy on any queue."""


def build_app() -> typer.Typer:
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    app.callback()(_root)
    for _, name, _ in pkgutil.iter_modules(commands.__path__):
        command = getattr(import_module(f"{commands.__name__}.{name}"), name)
        app.command(name)(guarded(command))
    return app


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: say(f"warning: {message}", "yellow")
            with any_text_on_stdout():
                build_app()(arguments, prog_name="splab")
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # the reader has left
    except (SplabError, OSError) as error:
        say(f"error: {error}", "red")
        return 1 if isinstance(error, NegativeCycleError | VerificationError) else 2
    return 0
