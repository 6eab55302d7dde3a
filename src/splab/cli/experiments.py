"""Groups of options that the laboratory's commands share.

A group is a function of options. `@takes(group)` puts those options in the place of the
command's parameter of the group's name, which then receives what the group returns.
"""

import functools
import inspect
import os
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple, TypeAlias

import typer

from splab.cli.common import console, say
from splab.core.errors import InputError
from splab.core.registry import split_names

if TYPE_CHECKING:
    from splab.lab.findings import Findings

Command: TypeAlias = Callable[..., None]

Repeats = Annotated[int, typer.Option(help="Runs to take a median of.")]
MaxSeconds = Annotated[float, typer.Option(help="Stop a run after this long; inf for never.")]


def takes(group: Callable[..., Any]) -> Callable[[Command], Command]:
    options = inspect.signature(group).parameters

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_options(**arguments: Any) -> None:
            value = group(**{name: arguments.pop(name) for name in options})
            command(**arguments, **{group.__name__: value})

        signature = inspect.signature(command)
        own = [each for name, each in signature.parameters.items() if name != group.__name__]
        parameters = [*own, *options.values()]
        vars(with_options)["__signature__"] = signature.replace(parameters=parameters)
        with_options.__annotations__ = {each.name: each.annotation for each in parameters}
        return with_options

    return decorate


def _of_family(meaning: str, *flags: str) -> Any:
    return typer.Option(*flags, help=meaning, rich_help_panel="Families")


def _of_output(meaning: str, *flags: str) -> Any:
    return typer.Option(*flags, help=meaning, rich_help_panel="Output", metavar="FILE")


def parameters(
    *,
    n: Annotated[int | None, _of_family("The number of nodes.", "--n", "-n")] = None,
    seed: Annotated[int | None, _of_family("961 if not given; use odd seeds.")] = None,
    shuffle: Annotated[bool, _of_family("Renumber the nodes at random.", "--shuffle")] = False,
    low: Annotated[int | None, _of_family("rand-len: the least weight.")] = None,
    high: Annotated[int | None, _of_family("rand-len, layered: the greatest weight.")] = None,
    potential: Annotated[int | None, _of_family("rand-p: the greatest potential.")] = None,
    f: Annotated[int | None, _of_family("acyc-p2n: percent of negative arcs.", "--f", "-f")] = None,
    size: Annotated[int | None, _of_family("layered: the nodes in a component.")] = None,
    k: Annotated[int | None, _of_family("exponential: the levels.", "--k", "-k")] = None,
) -> dict[str, Any]:
    """The parameters of a family that were given."""
    return {k: v for k, v in locals().items() if v is not None and v is not False}


Format = Annotated[
    Literal["table", "csv", "json", "markdown", "latex"],
    typer.Option(help="What to print.", rich_help_panel="Output"),
]
Output = Annotated[
    Path | None, _of_output("Also save as .csv, .json, .md or .tex.", "--output", "-o")
]
Report = Annotated[Path | None, _of_output("Write a self-contained HTML report.")]
PlotFile = Annotated[Path | None, _of_output("Save the plot as .png, .svg or .pdf.")]


class Deliver(NamedTuple):
    """Call it to print and save findings."""

    format: str
    output: Path | None
    report: Path | None
    plot: Path | None

    def __call__(self, findings: "Findings") -> None:
        try:
            if self.format == "table":
                findings.show(console())
            else:
                sys.stdout.write(getattr(findings, f"to_{self.format}")())
        finally:  # the files are wanted even if a pipe's reader has left
            writers: list[Callable[[Path], object]]
            writers = [findings.save, findings.to_html, findings.plot]
            for path, write in zip(self[1:], writers, strict=True):
                if path:
                    write(path)
                    say(f"wrote {path}")

    def spare(self, file: str) -> None:
        """Refuse to write over an input."""
        if any(path and path.resolve() == Path(file).resolve() for path in self[1:]):
            raise InputError(f"{file} is the input; write the results to another file")


def deliver(
    *, format: Format = "table", output: Output = None, report: Report = None, plot: PlotFile = None
) -> Deliver:
    """Check the files now, so that no long run is lost to a slip in a name."""
    from splab.lab.findings import format_of

    paths = [path for path in (output, report, plot) if path]
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("--output, --report and --plot each need a file of their own")
    for path in paths:
        if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError(f"cannot write {path}: it needs to be a file in a writable folder")
    if output:
        format_of(output)
    if plot:
        from splab.lab.plots import plot_format

        plot_format(plot)
    return Deliver(format, output, report, plot)


def names(given: Iterable[str] | None) -> list[str] | None:
    """The names that an option of `several` was given, or None for the default."""
    return None if given is None else split_names(given)


def several(noun: str, plural: str, meaning: str) -> Any:
    """An option that takes names, separated by commas or by repeating it."""
    return typer.Option(f"--{plural}", f"--{noun}", metavar="A,B", help=meaning)
