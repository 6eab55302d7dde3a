"""`splab worst`: search for the graphs on which a strategy does the most."""

import io
from typing import Annotated, Literal

import typer

from splab.cli.common import Plugins, QueueName, load_plugins, say
from splab.cli.delivery import Deliver, deliver, file_option
from splab.cli.groups import takes
from splab.core.errors import InputError


@takes(deliver)
def worst(
    strategy: Annotated[str | None, typer.Argument(help="A name from `splab list`.")] = None,
    named: Annotated[str | None, typer.Option("--strategy", help="The same, as an option.")] = None,
    queue: QueueName = None,
    max_n: Annotated[int, typer.Option(help="The number of nodes to go up to.")] = 14,
    weights: Annotated[
        Literal["nonnegative", "acyclic", "any"],
        typer.Option(help="Zero and more; any sign but no cycle; or no negative cycle."),
    ] = "nonnegative",
    measure: Annotated[str, typer.Option(help="A count, such as decreases or work.")] = "scans",
    seconds: Annotated[float | None, typer.Option(help="The budget; by default 60.")] = None,
    tries: Annotated[int | None, typer.Option(help="A budget in graphs, which repeats.")] = None,
    seed: Annotated[int, typer.Option(help="Of the random changes.")] = 1,
    save: Annotated[str | None, file_option("Write the worst graph as .gr, .csv or .tsv.")] = None,
    drawing: Annotated[
        str | None, file_option("Draw the worst graph as .png, .svg or .pdf.")
    ] = None,
    plugins: Plugins = None,
    *,
    deliver: Deliver,
) -> None:
    """Search for the graphs on which a strategy and a queue make the most scans, or other count."""
    from splab.io import write
    from splab.io.reading import suffix_of
    from splab.lab.report.plots import plot_format
    from splab.lab.worst import worst_case

    if strategy and named:
        raise InputError("name one strategy, not two")
    if save:
        write([(1, 2, 1)], io.StringIO(), format=suffix_of(save))  # a slip costs no search
    if drawing:
        plot_format(drawing)
    load_plugins(plugins)
    found = worst_case(
        strategy or named or "auto",
        queue,
        max_n=max_n,
        weights=weights,
        measure=measure,
        seconds=seconds,
        tries=tries,
        seed=seed,
        progress=True,
    )
    if save:
        write(found.worst, save)
        say(f"wrote {save}")
    if drawing:
        found.draw(drawing)
        say(f"wrote {drawing}")
    deliver(found)
