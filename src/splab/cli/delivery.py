"""The options that say where a tool's findings go: the terminal, a file, a report and a plot."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple

import typer

from splab.cli.common import console, say
from splab.core.errors import InputError
from splab.io.printable import printable

if TYPE_CHECKING:
    from splab.lab.report.findings import Findings


def file_option(meaning: str, *flags: str) -> Any:
    return typer.Option(*flags, help=meaning, rich_help_panel="Output", metavar="FILE")


Format = Annotated[
    Literal["table", "csv", "json", "markdown", "latex"],
    typer.Option(help="What to print.", rich_help_panel="Output"),
]
Output = Annotated[
    Path | None, file_option("Also save as .csv, .json, .md or .tex.", "--output", "-o")
]
Report = Annotated[Path | None, file_option("Write a self-contained HTML report.")]
PlotFile = Annotated[Path | None, file_option("Save the plot as .png, .svg or .pdf.")]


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
                text = getattr(findings, f"to_{self.format}")()
                if sys.stdout.isatty():  # a quoted cell of CSV may hold a carriage return
                    text = "\n".join(map(printable, text.split("\n")))
                sys.stdout.write(text)
        finally:  # the files are wanted even if a pipe's reader has left
            writers: list[Callable[[Path], object]]
            writers = [findings.save, findings.to_html, findings.plot]
            for path, write in zip(self[1:], writers, strict=True):
                if path:
                    write(path)
                    say(f"wrote {path}")


def deliver(
    *, format: Format = "table", output: Output = None, report: Report = None, plot: PlotFile = None
) -> Deliver:
    """Check the formats now, so that no long run is lost to a slip in a name."""
    from splab.lab.report.findings import format_of

    for path in output, report, plot:
        if path and path.is_dir():
            raise InputError(f"cannot write {path}: it needs to be a file in a writable folder")
    if output:
        format_of(output)
    if plot:
        from splab.lab.report.plots import plot_format

        plot_format(plot)
    return Deliver(format, output, report, plot)
