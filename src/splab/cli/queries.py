"""The numbers of a query, from the command line: a cutoff, offsets, and a file of estimates."""

import csv
import re
from collections.abc import Hashable
from fractions import Fraction
from pathlib import Path

from splab.cli.common import node_named, words_of_nodes
from splab.core.errors import InputError, UnknownNodeError
from splab.core.graph import Graph
from splab.core.graph.weights import parse_number
from splab.core.types import Number
from splab.io.options import Limits
from splab.io.text.escaping import label_of
from splab.io.text.lines import Text, shown
from splab.io.text.source import open_source


def number(graph: Graph, text: str, what: str) -> Number:
    """Exact, if the weights are."""
    try:
        is_exact = "/" in text or (graph.weights.dtype.kind == "O" and "inf" not in text.lower())
        return Fraction(text) if is_exact else parse_number(text)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{what} must be a number, not {text!r}") from None


def sources_named(graph: Graph, words: list[str] | None) -> dict[Hashable, Number] | None:
    """Each with its offset, which follows an equals sign unless that is part of a label."""
    offsets: dict[Hashable, Number] = {}
    for word in words_of_nodes(graph, words):
        name, offset = word, 0
        if "=" in word and word not in graph.nodes:
            name, _, text = word.rpartition("=")
            offset = number(graph, text, f"the offset in {word!r}")
        if offsets.setdefault(node_named(graph, name), offset) != offset:
            raise InputError(f"the source {name!r} is given two offsets")
    return offsets or None


def estimates_in(path: Path, graph: Graph) -> dict[Hashable, Number]:
    """A node and its estimate on each line, perhaps below a header. Further cells are ignored."""
    with open_source(path, progress=None) as source:
        text = Text(source, None, Limits())
        first = next(line for line in [*text.first_lines(100), ","] if line.strip())
        unquoted = re.sub('"[^"]*"', "", first)
        delimiter = next((mark for mark in "\t;," if mark in unquoted), " ")
        rows = csv.reader(map(text.decoded, text), delimiter=delimiter, skipinitialspace=True)
        estimates: dict[Hashable, Number] = {}
        try:
            for place, row in enumerate(row for row in rows if "".join(row).strip()):
                name, value, *_ = [*row, ""]
                if place == 0 and re.fullmatch(r"(?!inf)[^\W\d].*", value.strip(), re.IGNORECASE):
                    continue
                if delimiter == "," and len(row) > 2 and place == len(estimates):
                    raise InputError("three or more columns need a header")
                node = node_named(graph, label_of(name))
                if node in estimates:
                    raise InputError(f"node {shown(name)} has a second estimate")
                estimates[node] = number(graph, value, "the estimate")
        except (InputError, UnknownNodeError, csv.Error) as error:
            raise text.error(str(error).removeprefix(f"{text.where()}: ")) from None
    return estimates
