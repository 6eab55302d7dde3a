"""GML, parsed by NetworkX.

NetworkX takes only what it would write itself: it reads `1e-3` as 1, and refuses parallel edges
unless the file announces them. So the text is first put in that form, with each real number in
quotes, which also keeps its digits for `numbers=`.
"""

import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

from splab.core.errors import InputError
from splab.core.graph import Graph
from splab.io.adapters.attributes import UNWEIGHTED, Weights, from_attributes
from splab.io.adapters.edges import Edges, as_names, ends_of
from splab.io.extras import needed
from splab.io.formats.attributed import SAMPLE, Flags, own_labels, warn_of_numbers
from splab.io.options import Options
from splab.io.tables.columns import choose_weight, sampled
from splab.io.text.lines import Text

OPENING = (
    rb'(?:\s*+(?:#[^\r\n]*+|(?:Creator|Version|comment)\s++(?:"[^"]*+"|\S++)))*+'
    rb"\s*+graph\s*+\["
)

_PLACE = "splab_place"  # given to each edge, since NetworkX lists them by their tails
_TOKEN = re.compile(
    r"""(?P<string>"[^"]*+") | \#[^\n]*+
    | (?<![\w.])(?P<opens>graph|edge)\s*+\[
    | (?<![\w.+-])(?P<real>[+-]?(?:(?:\d++\.\d*+|\.\d++|\d++(?=[eE]))(?:[eE][+-]?\d{1,3})?
      | Inf|INF|NaN|NAN))(?![\w.])""",
    re.VERBOSE,
)


def read(text: Text, options: Options) -> Graph:
    options.allow_only(text.name, "a GML file", "weight", "labels", "names")
    network = _parsed(text, is_directed=options.directed)
    edges = sorted(network.edges(data=True), key=lambda edge: edge[2].pop(_PLACE, 0))
    ids = list(network)
    text.limits.check("nodes", len(ids), text.name)
    text.limits.check("arcs", len(edges), text.name)
    try:
        weights = _weights(edges, options, text.name)
        listed = Edges(
            *ends_of(edges, ids),
            weights.values,
            _labels(network, options, text.name),
            network.is_directed(),
        )
        _flags(edges, options).check(listed, {}, text.name)
        return listed.graph(options, "GML", weights.origin)
    except InputError as error:
        raise InputError(f"{text.name}: {str(error).removeprefix(f'{text.name}: ')}") from None


def _parsed(text: Text, is_directed: bool | None) -> Any:
    networkx = needed("networkx", "gml", f"{text.name}: reading GML")
    # Of an undirected edge, NetworkX forgets which way it is listed.
    announcement = " multigraph 1 directed 1 " if is_directed else " multigraph 1 "

    def rewritten(token: re.Match[str]) -> str:
        if token["string"]:
            return token["string"].replace("\n", "&#10;") + "\n" * token["string"].count("\n")
        if token["opens"] == "graph":
            return token[0] + announcement
        if token["opens"] == "edge":
            return f"{token[0]} {_PLACE} {token.start()} "
        return f'"{token["real"]}"' if token["real"] else token[0]

    lines = [text.decoded(line).rstrip("\r\n") for line in text]
    content = _TOKEN.sub(rewritten, "\n".join(lines))
    try:
        return networkx.parse_gml(content.split("\n"), label=None)
    except RecursionError:
        raise InputError(f"{text.name}: the GML is nested too deeply") from None
    except (networkx.NetworkXError, AttributeError, LookupError, TypeError, ValueError) as error:
        cause = re.sub(r" at \((\d+), \d+\)", r" on line \1", str(error))
        cause = cause if len(cause) < 200 else f"{cause[:120]} ... {cause[-60:]}"
        raise InputError(f"{text.name}: the GML is not well formed: {cause}") from None


def _weights(edges: list[Any], options: Options, where: str) -> Weights:
    attributes, weight = [edge[2] for edge in edges], options.weight
    if weight is None:
        cells: dict[str, list[str]] = {}
        for each in attributes:
            for name, value in each.items():
                if isinstance(value, str | int) and len(cells.setdefault(name, [])) < SAMPLE:
                    cells[name].append(str(value))
        captions = cells.pop("label", [])
        columns = [sampled(name, sample) for name, sample in cells.items()]
        columns = [column for column in columns if not column.flag]
        chosen = choose_weight(dict(enumerate(columns)), where, sole=False)
        if chosen is None:
            warn_of_numbers({"label": captions}, where)
            return UNWEIGHTED
        weight = columns[chosen].name
    weights = from_attributes(attributes, weight, lambda: (edge[:2] for edge in edges))
    if options.numbers is None or weights.values is None:
        return weights
    return weights._replace(values=[_exact(value, options.numbers) for value in weights.values])


def _flags(edges: list[Any], options: Options) -> Flags:
    flags = Flags(options)
    for place, (_, _, attributes) in enumerate(edges):
        for name in filter(flags.wants, attributes):
            flags.add(name, place, str(attributes[name]))
    return flags


def _exact(value: Any, kind: str) -> Any:
    token = _TOKEN.fullmatch(str(value))
    if not (token and token["real"]) or value[-1].isalpha():
        return value
    return Decimal(value) if kind == "decimal" else Fraction(value)


def _labels(network: Any, options: Options, where: str) -> Any:
    """igraph writes a node's `name`, and the other programs its `label`."""
    ids, nodes = list(network), network.nodes.values()
    if options.names not in (None, "id"):
        return as_names([node.get(options.names) for node in nodes], options.names, ids, where)
    names = [node.get("label", node.get("name")) for node in nodes]
    return own_labels([None if name is None else str(name) for name in names], ids, options, where)
