"""GraphML, streamed through Expat: only ids, names, ends and the weight are kept.

Labels are the nodes' ids, as text, unless `names=` chooses an attribute. The weight may be declared
with any type, since OSMnx types its numbers as strings. A key need not be declared, since Neo4j
leaves some out, and yEd's captions count as the attribute "label". Nested graphs are flattened;
ports, and other elements of other namespaces, are passed over.

A document that declares an entity is refused before anything is expanded.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any
from xml.parsers import expat

from splab.core.errors import InputError
from splab.core.graph import Graph
from splab.io.adapters.attributes import (
    UNWEIGHTED,
    Weights,
    from_vector,
    is_vector,
    no_such_attribute,
)
from splab.io.adapters.edges import Edges, as_names, ends_of
from splab.io.formats.attributed import SAMPLE, Flags, warn_of_numbers
from splab.io.options import Options
from splab.io.tables.columns import Column, choose_weight
from splab.io.tables.flags import flag_of
from splab.io.tables.names import may_be_weight
from splab.io.text.lines import Text, shown
from splab.io.text.numerals import WeightColumn

_PARENTS = {
    "key": ("graphml",),
    "default": ("key",),
    "graph": ("graphml", "node", "edge"),
    "node": ("graph",),
    "edge": ("graph",),
}
_USUAL_NAMES = "name", "label", "Name", "Label", "title"
_NUMERIC_TYPES = ("int", "integer", "long", "float", "double")
_TRUTH = {
    "true": True,
    "1": True,
    "directed": True,
    "false": False,
    "0": False,
    "undirected": False,
}


def read(text: Text, options: Options) -> Graph:
    options.allow_only(text.name, "a GraphML file", "weight", "labels", "names")
    parser = expat.ParserCreate("utf-8", namespace_separator=" ")
    document = _Document(text, options, parser)
    fed = 0
    try:
        for block in text.blocks:
            block = block if fed else block.lstrip()
            parser.Parse(block)
            fed += len(block)
            # Expat holds a tag in memory until it is complete.
            unparsed = fed - parser.CurrentByteIndex
            text.limits.check("line_length", unparsed, text.where(parser.CurrentLineNumber))
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if cause in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN):
            cause = "it is cut off before its end"
        elif cause == expat.errors.XML_ERROR_INVALID_TOKEN:
            cause = "a character is out of place; if the file is not UTF-8, pass its encoding="
        raise text.error(f"the XML is not well formed: {cause}", error.lineno) from None
    return document.graph()


@dataclass(slots=True)
class _Node:
    name: str | None = None


@dataclass(slots=True)
class _Edge:
    tail: str
    head: str
    directed: bool
    key: str | None
    place: int
    line: int
    weight: str | None = None


class _Document:
    """Expat's handlers, and what they have gathered."""

    def __init__(self, text: Text, options: Options, parser: Any) -> None:
        self._text, self._options, self._parser = text, options, parser
        self._open: list[str] = []  # the enclosing elements; "" for one that is passed over
        self._namespace = ""
        self._attributes: dict[str, Column] = {}  # those of edges, by their key's id
        self._of_nodes: dict[str, str] = {}  # the names of theirs, likewise
        self._drawings: set[str] = set()  # yEd's keys for shapes and captions
        self._samples: dict[str, list[str]] = {}  # of each attribute, if none is the weight
        self._defaults: dict[str, str] = {}
        self._flags = Flags(options)
        self._key = ""
        self._weight_keys: set[str] | None = None  # settled when the graph opens
        self._directed: list[bool] = []  # of each enclosing graph
        self._nodes: dict[str, _Node] = {}
        self._edges: list[_Edge] = []
        self._owners: list[_Node | _Edge] = []  # the enclosing nodes and edges
        self._keep: Callable[[str], object] | None = None
        self._depth, self._content = 0, ""  # of the element whose text is wanted
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity

    def _error(self, cause: str) -> InputError:
        return self._text.error(cause, self._parser.CurrentLineNumber)

    def _within(self, limit: str, amount: int) -> None:
        if amount > getattr(self._text.limits, limit):
            self._text.limits.check(limit, amount, self._text.where(self._parser.CurrentLineNumber))

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise self._error(f"the XML has the entity {shown(name)}; entities are not accepted")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        namespace, _, tag = name.rpartition(" ")
        if not self._open:
            if tag != "graphml":
                raise self._error(f"the XML is not GraphML: its root is {shown(tag)}")
            self._namespace = namespace
        elif namespace != self._namespace or self._open[-1] in ("", "data", "default"):
            if tag in ("NodeLabel", "EdgeLabel") and self._owners and self._keep is None:
                self._enter_data("label", self._owners[-1])
            tag = ""
        elif tag in _PARENTS and self._open[-1] not in _PARENTS[tag]:
            raise self._error(f"<{tag}> cannot stand inside <{self._open[-1]}>")
        try:
            self._enter(tag, attributes)
        except KeyError as error:
            raise self._error(f"<{tag}> lacks the attribute {error}") from None
        self._open.append(tag)
        self._within("xml_depth", len(self._open))

    def _enter(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "data":
            if self._open[-1] in ("node", "edge"):
                self._enter_data(attributes["key"], self._owners[-1])
        elif tag == "edge":
            directed = self._truth(attributes.get("directed"), self._directed[-1])
            ends = attributes["source"], attributes["target"]
            place, line = len(self._edges), self._parser.CurrentLineNumber
            edge = _Edge(*ends, directed, attributes.get("id"), place, line)
            self._edges.append(edge)
            self._owners.append(edge)
            self._within("arcs", len(self._edges))
        elif tag == "node":
            if attributes["id"] in self._nodes:
                raise self._error(f"a second node has the id {shown(attributes['id'])}")
            self._nodes[attributes["id"]] = node = _Node()
            self._owners.append(node)
            self._within("nodes", len(self._nodes))
        elif tag == "graph":
            if self._weight_keys is None:
                self._weight_keys = self._choose_weight()
            elif not self._directed:
                raise self._error("a second <graph>; a file must hold one graph")
            self._directed.append(self._truth(attributes.get("edgedefault"), None))
        elif tag == "key":
            self._key = attributes["id"]
            name, owner = attributes.get("attr.name", self._key), attributes.get("for", "all")
            if "yfiles.type" in attributes:
                self._drawings.add(self._key)
            if owner in ("node", "all"):
                self._of_nodes[self._key] = name
            if owner in ("edge", "all"):
                numeric = attributes.get("attr.type") in _NUMERIC_TYPES or may_be_weight(name)
                self._attributes[self._key] = Column(name, "numbers" if numeric else "words")
        elif tag == "default":
            self._capture(lambda value: self._defaults.update({self._key: value}))
        elif tag in ("hyperedge", "locator"):
            raise self._error(f"<{tag}> has no meaning for shortest paths")

    def _truth(self, value: str | None, default: bool | None) -> bool:
        truth = default if value is None else _TRUTH.get(value.strip().lower())
        truth = truth if self._options.directed is None else self._options.directed
        if truth is None:
            said = "no edgedefault" if value is None else shown(value)
            raise self._error(f"{said} for a direction; pass directed=True or directed=False")
        return truth

    def _enter_data(self, key: str, owner: _Node | _Edge) -> None:
        """Decide what becomes of the text of this element: most is not wanted."""
        wanted = self._options.weight
        if isinstance(owner, _Node):
            if self._of_nodes.setdefault(key, key) == self._options.names:
                self._capture(lambda text: setattr(owner, "name", text.strip() or None))
        elif key in (self._weight_keys or ()):
            self._capture(lambda weight: self._set_weight(owner, weight))
        elif self._flags.wants(name := self._name_of(key)):
            self._capture(partial(self._flags.add, name, owner.place))
        elif wanted is None and not self._weight_keys and key not in self._drawings:
            if key not in self._attributes and may_be_weight(key):
                raise self._error(
                    f"no <key> for edges has the id {shown(key)}; "
                    f'use it with weight="{key}", or pass weight=False'
                )
            sample = self._samples.setdefault(name, [])
            if len(sample) < SAMPLE:
                self._capture(sample.append)

    def _set_weight(self, edge: _Edge, weight: str) -> None:
        if edge.weight is not None:
            raise self._error("the edge has a second weight")
        edge.weight = weight

    def _name_of(self, key: str) -> str:
        return str(self._attributes[key].name) if key in self._attributes else key

    def _capture(self, keep: Callable[[str], object]) -> None:
        """Hand the text of the element that opens now to `keep`, once it closes."""
        self._keep, self._depth, self._content = keep, len(self._open), ""

    def _characters(self, data: str) -> None:
        if self._keep is not None:
            self._content += data
            self._within("line_length", len(self._content))

    def _end(self, name: str) -> None:
        tag = self._open.pop()
        if tag == "graph":
            self._directed.pop()
        elif tag in ("node", "edge"):
            self._owners.pop()
        elif self._keep is not None and len(self._open) == self._depth:
            self._keep(self._content)
            self._keep = None

    def _choose_weight(self) -> set[str]:
        """Its keys' ids. NetworkX writes one key for each type that an attribute has."""
        wanted, where = self._options.weight, self._text.name
        if wanted is None:
            distinct = list({column.name: column for column in self._attributes.values()}.values())
            distinct = [column for column in distinct if not flag_of(column.name, ())]
            chosen = choose_weight(dict(enumerate(distinct)), where, sole=False)
            wanted = False if chosen is None else distinct[chosen].name
        if wanted is False or is_vector(wanted):
            return set()
        return {key for key, c in self._attributes.items() if c.name == wanted} or {str(wanted)}

    def graph(self) -> Graph:
        text, edges, options = self._text, self._edges, self._options
        if self._weight_keys is None:
            raise InputError(f"{text.name} has no <graph>")
        for edge in edges:
            for end in edge.tail, edge.head:
                if end not in self._nodes:
                    cause = f"the edge ends at {shown(end)}, which no <node> declares"
                    raise text.error(cause, edge.line)
        ids = list(self._nodes)
        labels, hint, naming = ids, "", "nodes by id"
        if options.names not in (None, "id"):
            names = [node.name for node in self._nodes.values()]
            labels = as_names(names, options.names, ids, text.name)
            naming = f"nodes by {options.names!r}"
        elif usual := [name for name in _USUAL_NAMES if name in self._of_nodes.values()]:
            hint = f'nodes go by their ids; to go by their {usual[0]}, read with names="{usual[0]}"'
        weights = self._weights(self._weight_keys)
        listed = Edges(
            *ends_of(((edge.tail, edge.head) for edge in edges), ids),
            weights.values,
            labels,
            [edge.directed for edge in edges],
            [edge.place if edge.key is None else edge.key for edge in edges],
            hint,
        )
        of_edges = (self._defaults.keys() & self._attributes.keys()) - self._weight_keys
        defaults = {self._name_of(key): self._defaults[key] for key in sorted(of_edges)}
        self._flags.check(listed, defaults, text.name)
        return listed.graph(options, "GraphML", naming, weights.origin)

    def _weights(self, keys: set[str]) -> Weights:
        text, wanted = self._text, self._options.weight
        if is_vector(wanted):
            return from_vector(wanted, len(self._edges))
        default = next((self._defaults[key] for key in self._defaults if key in keys), None)
        if default is None and all(edge.weight is None for edge in self._edges):
            if wanted is None:
                warn_of_numbers(self._samples, text.name)
            if wanted is None or wanted is False:
                return UNWEIGHTED
            if not keys & self._attributes.keys():
                present = (column.name for column in self._attributes.values())
                raise no_such_attribute(wanted, present, f"{text.name}: ")
        weights = WeightColumn(text, self._options)
        for edge in self._edges:
            text.line = edge.line
            weights.add((default or "") if edge.weight is None else edge.weight)
        return Weights(weights.finish(), f"weight {self._name_of(min(keys))!r}")
