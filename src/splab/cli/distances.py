"""Write a result as a table, as CSV or as JSON: every node, or the targets with their paths.

All three go block by block, so that ten million nodes need no more memory than a few.
"""

import dataclasses
import functools
import json
import math
from collections.abc import Callable, Iterator
from itertools import islice
from typing import IO, Any

import numpy as np

from splab.cli.common import say
from splab.core.types import NONE, Array
from splab.io.columnar import Column, Values, lines
from splab.io.csv_output import write_blocks, write_rows
from splab.io.printable import printable
from splab.solver.result import Result

_ROWS_ON_A_TERMINAL = 40
_ROWS_IN_A_BLOCK = 2**14  # so that their labels stay in the processor's cache
_NODES_THAT_REPAY_ARROW = 2**16


@dataclasses.dataclass
class Listing:
    result: Result
    targets: list[Any] | None
    longest: bool = False
    reverse: bool = False
    """The graph was turned round, so each path is turned back: it leads to its source."""
    origin: bool = False
    most_paths: int | None = None
    """To list for a target, if more than one is wanted."""

    @functools.cached_property
    def paths(self) -> dict[Any, list[list[Any]]]:
        """To each target. One without a distance has none."""
        found: dict[Any, list[list[Any]]] = {}
        for node in self.targets or ():
            if abs(self.result.dist[node]) == math.inf:
                found[node] = []
            elif self.most_paths is None:
                found[node] = [self.result.path(node)]
            else:
                found[node] = list(islice(self.result.all_paths(node), self.most_paths + 1))
                if len(found[node]) > self.most_paths:
                    found[node].pop()
                    say(f"warning: {node!r} has more paths; raise --max-paths", "yellow")
            if self.reverse:
                found[node] = [path[::-1] for path in found[node]]
        return found

    def header(self, with_paths: bool) -> list[str]:
        last = "path" if with_paths else "successor" if self.reverse else "predecessor"
        return ["node", "distance", last, *(["origin"] if self.origin else [])]

    def blocks(
        self, with_paths: bool, size: int = _ROWS_IN_A_BLOCK, *, first: int = 4
    ) -> Iterator[list[Values]]:
        """So many `first` columns of the header's. With paths, a target has a row for each."""
        if with_paths:
            rows = [self._row(v, path) for v, paths in self.paths.items() for path in paths or [[]]]
            yield list(islice(zip(*rows, strict=True), first))
            return
        blocks = self._of_all(size, first) if self.targets is None else [self._of(self.targets)]
        for block in blocks:
            if self.origin and first > 3:
                block.append(list(map(self.result.origin.__getitem__, block[0])))
            yield block[:first]

    def _of_all(self, size: int, first: int) -> Iterator[list[Values]]:
        is_large = len(self._labels) >= _NODES_THAT_REPAY_ARROW and size > _ROWS_ON_A_TERMINAL
        for nodes, distances, pred in self.result.blocks(size):
            block: list[Any] = [self._labels[nodes], distances]
            if first > 2:  # these labels lie all over the memory, and cost as much as the rest
                block.append(self._labels[pred])
                if (pred == NONE).any():
                    block[2] = np.where(pred == NONE, None, block[2])
            yield block if is_large else [column.tolist() for column in block]

    @functools.cached_property
    def _labels(self) -> Array:
        return self.result.graph.nodes.to_numpy()

    def _of(self, nodes: list[Any]) -> list[Values]:
        return [nodes, [self.result.dist[v] for v in nodes], [self.result.pred[v] for v in nodes]]

    def _row(self, node: Any, path: list[Any]) -> list[Any]:
        row = [node, self.result.dist[node], " -> ".join(map(str, path)) or None]
        if self.origin:
            row.append(path[-1 if self.reverse else 0] if path else None)
        return row


def write_csv(listing: Listing, stream: IO[str]) -> None:
    with_paths = listing.most_paths is not None
    write_rows(stream, [listing.header(with_paths)])
    write_blocks(stream, listing.blocks(with_paths))


def write_json(listing: Listing, stream: IO[str]) -> None:
    result, paths = listing.result, listing.paths
    head = {"strategy": result.strategy, "queue": result.queue, "engine": result.engine}
    about: dict[str, Any] = {"version": 1, **head, "stats": dataclasses.asdict(result.stats)}
    if listing.targets is not None:
        about["paths"] = {str(node): each[0] if each else None for node, each in paths.items()}
    if listing.most_paths is not None:
        about["all_paths"] = {str(node): each for node, each in paths.items()}
    stream.write(json.dumps(about, default=str).removesuffix("}"))
    number = functools.partial(json_number, unreachable="-inf" if listing.longest else "inf")
    _write_member(stream, "distances", listing.blocks(with_paths=False, first=2), number)
    if listing.origin:  # a list, so that each label goes through the encoder
        encode = json.JSONEncoder(default=str).encode
        _write_member(stream, "origins", listing.blocks(with_paths=False), encode)
    stream.write("}\n")


def json_number(number: Any, unreachable: str = "inf") -> str:
    """The json module would round a Decimal or refuse it. What JSON has no number for is text."""
    text = str(number)
    if text == unreachable:
        return "null"
    return f'"{text}"' if "/" in text or "inf" in text else text


def _write_member(
    stream: IO[str], name: str, blocks: Iterator[list[Values]], write: Callable[[Any], str]
) -> None:
    """An object from each node to its value in the last column."""
    stream.write(f', "{name}": {{')
    for place, block in enumerate(blocks):
        keys = Column(block[0], lambda node: json.dumps(str(node))[1:-1])
        text = lines([', "', keys, '": ', Column(block[-1], write)], end="")
        stream.write(text if place else text.removeprefix(", "))
    stream.write("}")


def write_table(listing: Listing, stream: IO[str]) -> None:
    result, with_paths = listing.result, listing.targets is not None
    cut = stream.isatty() and not with_paths and result.graph.n > _ROWS_ON_A_TERMINAL
    header = listing.header(with_paths)

    def blocks(first: int) -> Iterator[list[Values]]:
        yield [[name] for name in header[:first]]
        if cut:
            yield next(listing.blocks(with_paths, _ROWS_ON_A_TERMINAL, first=first))
        else:
            yield from listing.blocks(with_paths, first=first)

    padded = blocks(len(header) - 1)
    widest = [[Column(values, _shown).widest() for values in block] for block in padded]
    widths = [*map(max, zip(*widest, strict=True)), 0]
    for block in blocks(len(header)):
        pieces: list[Column | str] = []
        for place, values in enumerate(block):
            pieces += [Column(values, _shown, widths[place], right=place == 1), "  "]
        stream.write(lines(pieces))
    stream.flush()
    if cut:
        left = result.graph.n - _ROWS_ON_A_TERMINAL
        say(f"... and {left:,} more nodes; --format csv or --output FILE gives them all", "dim")
    say(
        f"{result.strategy} + {result.queue}, {result.engine}: {result.stats.scans:,} scans of "
        f"{result.graph.n:,} nodes in {1e3 * result.stats.seconds:.1f} ms",
        "dim",
    )


def _shown(value: Any) -> str:
    return "" if value is None else printable(value)
