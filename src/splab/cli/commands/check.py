"""`splab check`: the conformance checks, pointed at the parts in a file."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from splab.cli.common import Plugins, console, load_plugins
from splab.core.contracts import Queue
from splab.core.errors import VerificationError
from splab.core.registry import parts_in
from splab.io.printable import printable

_STYLES = {"ok": "green", "failed": "red", "warning": "yellow", "skipped": "dim"}


def check(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE.py...", help="Defines queues or strategies.")
    ],
    engine: Annotated[
        Literal["auto", "python", "checked"],
        typer.Option(help="auto or checked also compile each class that sets compilable = True."),
    ] = "auto",
    seed: Annotated[int, typer.Option(help="Another seed gives other random cases.")] = 0,
    plugin: Plugins = None,
) -> None:
    """Check queues and strategies against their contracts; a failure shows a minimal case."""
    from splab.testing import findings

    load_plugins(plugin)
    out, failed = console(), []
    for part in [part for file in files for part in parts_in(file)]:
        kind = "queue" if issubclass(part, Queue) else "strategy"
        out.print(printable(f"{kind} {part.name} (class {part.__name__})"), style="bold")
        for finding in findings(part, engine=engine, seed=seed):
            text = out.render_str("\n".join(map(printable, str(finding).split("\n"))))
            text.stylize(_STYLES[finding.status], 0, len(finding.status))
            out.print(text, soft_wrap=True)
            if finding.status == "failed":
                failed.append(str(part.name))
    if failed:
        raise VerificationError(f"the check failed for {', '.join(failed)}")
