"""`splab compare`: strategies × queues on a file or a family."""

import os
import runpy
import sys
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, cast

import typer

from splab.cli.common import Engine, Plugins, node_named
from splab.cli.delivery import Deliver, deliver
from splab.cli.file_options import Reader, reads_a_graph
from splab.cli.groups import takes
from splab.cli.lab_options import MaxSeconds, Repeats, names, parameters, several
from splab.core.errors import InputError, VerificationError
from splab.core.registry import load_plugin
from splab.io.overwriting import refuse_overwriting


@reads_a_graph
@takes(deliver)
@takes(parameters)
def compare(
    graph: Annotated[
        str | None,
        typer.Argument(metavar="FILE|FAMILY", help="A graph, a family, or a sweep's .jsonl."),
    ] = None,
    family: Annotated[
        str | None, typer.Option(help="A family, even if a file has its name.")
    ] = None,
    source: Annotated[str | None, typer.Option(help="A node; else the graph's own source.")] = None,
    target: Annotated[str | None, typer.Option(help="Stop once this node is settled.")] = None,
    strategies: Annotated[
        list[str] | None,
        several("strategy", "strategies", "Or all. Default: fifo, deque, threshold, greedy, tlg."),
    ] = None,
    queues: Annotated[
        list[str] | None,
        several(
            "queue",
            "queues",
            "Or all, or default for each strategy's own. "
            "Default: list, binary, sorted, dial, pairing.",
        ),
    ] = None,
    peers: Annotated[
        list[str] | None,
        several(
            "peer",
            "peers",
            "Other solvers: scipy, networkx, igraph, rustworkx, networkit, edsger, graph-tool, "
            "all, or FILE.py:FUNCTION.",
        ),
    ] = None,
    engine: Engine = "auto",
    hints: Annotated[
        bool | None,
        typer.Option(
            "--hints/--no-hints", help="Prefetch by the queues' hints. Default: if all give one."
        ),
    ] = None,
    count_steps: Annotated[
        bool, typer.Option("--count-steps", help="Add counted columns, from an untimed run.")
    ] = False,
    repeats: Repeats = 5,
    max_seconds: MaxSeconds = 10,
    max_scans: Annotated[int | None, typer.Option(help="Stop a run after so many scans.")] = None,
    plugins: Plugins = None,
    *,
    parameters: dict[str, Any],
    deliver: Deliver,
    read: Reader,
) -> None:
    """Time and verify strategies × queues on a file or a family.

    The parts in a --plugin join the default strategies and queues.
    """
    from splab.lab.compare import race as lab

    peer_files = (word.rpartition(":")[0] or None for word in names(peers) or ())
    refuse_overwriting(peer_files, [deliver.output, deliver.report, deliver.plot, sys.stdout])
    added = [part for path in plugins or () for part in load_plugin(path)]
    given, node = _graph(graph, family, parameters, read)
    ends = {"source": source, "target": target}
    usual_strategies, usual_queues = lab.usual_parts(engine, added) if added else (None, None)
    comparison = lab.compare(
        given,
        strategies=names(strategies) or usual_strategies,
        queues=names(queues) or usual_queues,
        peers=[_peer(word) for word in names(peers) or ()] or None,
        engine=engine,
        hints=hints,
        count_steps=count_steps,
        repeats=repeats,
        max_seconds=max_seconds,
        max_scans=max_scans,
        progress=True,
        **parameters,
        **{name: node(word) for name, word in ends.items() if word is not None},
    )
    deliver(comparison)
    if lab.is_sweep(given):
        return
    if failed := [cell for cell in comparison if cell.outcome == "failed"]:
        raise VerificationError(f"{len(failed)} of the cells failed: {failed[0].message}")
    if all(cell.outcome == "refused" for cell in comparison):
        raise InputError(f"nothing could run: {comparison.cells[0].message}")


def _graph(
    word: str | None, family: str | None, parameters: object, read: Reader
) -> tuple[Any, Callable[[str], Any]]:
    """What to compare on, and how to find the node that a word names."""
    from splab.families import is_family
    from splab.lab.compare.race import is_sweep

    if word is None or family is not None:
        if word is not None or family is None:
            raise InputError("give either a graph file or a family, as in: rand-4 --n 4096")
    elif is_sweep(word):
        return word, str
    elif not os.path.exists(word) and (is_family(word) or parameters):
        family = word
    else:
        graph = read(word)
        return {word: graph}, partial(node_named, graph)
    if any(option is not None for option in cast("partial[Any]", read).keywords.values()):
        raise InputError(f"{family} is a family, so the options for reading a file do not apply")
    return family, lambda text: int(text) if text.isdecimal() else text


def _peer(word: str) -> Any:
    """A library's name as it is, or the function that `FILE.py:FUNCTION` names."""
    file, _, name = word.rpartition(":")
    if not file:
        return word
    try:
        function = runpy.run_path(file).get(name)
    except (Exception, SystemExit) as error:
        raise InputError(f"peer {file}: {type(error).__name__}: {error}") from None
    if not callable(function):
        raise InputError(f"peer {file}: it defines no function {name!r}")
    return function
