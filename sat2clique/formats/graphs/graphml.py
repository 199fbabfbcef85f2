"""GraphML. NetworkX writes it.

Expat reads it, since NetworkX's reader expands entities, holds the whole tree, names no line, and
passes over a second graph.
"""

import io
import re
from collections.abc import Iterable, Iterator
from typing import Any, NoReturn
from xml.parsers import expat

from sat2clique import limits
from sat2clique.errors import InputError, OutputError
from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs.counts import skip_weights
from sat2clique.formats.graphs.naming import NamedGraph
from sat2clique.graph import Graph
from sat2clique.interop.headings import WEIGHT

# The elements that make the graph, and those that each may lie in.
_PARENTS = {
    "graph": ("graphml", "node", "edge"),
    "node": ("graph",),
    "edge": ("graph",),
    "hyperedge": ("graph",),
    "locator": ("graph", "node"),
}


def parse(source: Input) -> Graph:
    return _Reader(source).read()


def blocks(graph: Graph, comments: Iterable[str]) -> Iterator[bytes]:
    names = [str(label) for label in graph.labels]
    if len(set(names)) < len(names):
        raise OutputError("two labels have the same text, so GraphML would merge them")
    for name in names:
        if re.search("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", name):
            raise OutputError(f"GraphML cannot hold the label {quoted(name)}")
    yield dumps(graph.to_networkx(labels=True))


def dumps(graph: Any) -> bytes:
    """The file of a NetworkX graph, with all its attributes."""
    import networkx

    networkx.write_graphml(graph, file := io.BytesIO())
    return file.getvalue()


class _Reader:
    def __init__(self, source: Input) -> None:
        self.source = source
        self.graph = NamedGraph(source)
        self.declared: set[str] = set()
        self.path: list[str] = []
        self.has_graph = False
        self.nodes: list[str] = []  # those that are open
        self.weight_keys: set[str] = set()
        self.in_weight_key = False
        self.default_weight: tuple[str, int] | None = None
        self.weight: list[str] = []  # the text of the weight that is open,
        self.weight_depth = 0  # and how deep that lies
        next(source.preview(), None)  # which reads any byte-order mark
        self.parser = expat.ParserCreate("utf-8" if source.encoding else None)
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self.refuse_entity
        self.parser.AttlistDeclHandler = self.refuse_entity
        self.parser.NotStandaloneHandler = self.note_outside_definitions
        self.has_outside_definitions = False

    def read(self) -> Graph:
        size = 0
        try:
            for block in self.source.text_blocks():
                self.parser.Parse(block if size else block.lstrip())
                self.require_known_entities(block)
                size += len(block)
                if size - self.parser.CurrentByteIndex > limits.GRAPH_LINE_BYTES:
                    raise self.source.past_limit("too long a tag", limits.GRAPH_LINE_BYTES)
            self.parser.Parse(b"", True)
        except expat.ExpatError as error:
            cause = f"the XML is damaged or cut short: {expat.ErrorString(error.code)}"
            raise self.source.error(cause, error.lineno) from None
        except InputError:
            raise
        except (LookupError, ValueError):
            raise self.error("the XML's encoding cannot be read as it is: use --encoding") from None
        if not self.has_graph:
            raise self.source.error("the GraphML holds no <graph>")
        if stray := next((name for name in self.graph.vertices if name not in self.declared), None):
            self.source.warn(f"an edge ends at {quoted(stray)}, which no <node> declares")
        if self.default_weight:
            for name, vertex in self.graph.vertices.items():
                if vertex not in self.graph.weights.values:
                    self.graph.weights.add(vertex, name, *self.default_weight)
        return self.graph.finish()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name, parent = tag.rpartition(":")[2], self.path[-1] if self.path else None
        if parent is None and name != "graphml":
            raise self.error(f"this XML starts with <{name[:40]}>, and GraphML with <graphml>")
        if len(self.path) >= limits.GRAPH_NESTING:
            line = self.parser.CurrentLineNumber
            raise self.source.past_limit("elements lie too deep", limits.GRAPH_NESTING, line)
        if (parent, name) == ("key", "default") and self.in_weight_key:
            self.open_weight()
        if parent in ("data", "key"):  # what lies in these is another program's own
            self.path.append(parent)
            return
        if (parent, name) == ("node", "data") and attributes.get("key") in self.weight_keys:
            self.open_weight()
        self.path.append(name)
        if name in _PARENTS and parent not in _PARENTS[name]:
            raise self.error(f"a <{name}> cannot lie in a <{str(parent)[:40]}>")
        if name == "graph" and parent == "graphml":
            if self.has_graph:
                raise self.error("a second graph: a file may hold only one")
            self.has_graph = True
        elif name == "node":
            if (node := self.required(name, "id", attributes)) in self.declared:
                raise self.error(f"a second node has the id {quoted(node)}")
            self.declared.add(node)
            self.nodes.append(node)
            self.graph.add_vertex(node)
        elif name == "edge":
            u, v = (self.required(name, end, attributes) for end in ("source", "target"))
            self.graph.add_edges(u, [v])
        elif name in ("hyperedge", "locator"):
            raise self.error(f"a <{name}> is not supported")
        elif name == "key":
            self.declare_key(attributes)

    def end(self, _: str) -> None:
        name = self.path.pop()
        if name == "node":
            self.nodes.pop()
        elif len(self.path) + 1 == self.weight_depth:
            self.parser.CharacterDataHandler, self.weight_depth = None, 0
            weight = "".join(self.weight).strip(), self.parser.CurrentLineNumber
            if name == "key":
                self.default_weight = weight
            else:
                self.graph.weights.add(self.graph.vertices[self.nodes[-1]], self.nodes[-1], *weight)

    def declare_key(self, attributes: dict[str, str]) -> None:
        key, owner = attributes.get("id", ""), attributes.get("for", "all")
        title = attributes.get("attr.name", key)
        self.in_weight_key = title.lower() == "weight" and owner in ("node", "all")
        if self.in_weight_key:
            self.weight_keys.add(key)
        if owner in ("edge", "all") and WEIGHT.fullmatch(title):
            skip_weights(self.source, self.parser.CurrentLineNumber)
        elif not self.in_weight_key:
            self.source.skip("attributes")

    def open_weight(self) -> None:
        self.weight, self.weight_depth = [], len(self.path) + 1
        self.parser.CharacterDataHandler = self.weight.append

    def required(self, element: str, name: str, attributes: dict[str, str]) -> str:
        if name not in attributes:
            raise self.error(f"this <{element}> has no {name}")
        return attributes[name]

    def note_outside_definitions(self) -> int:
        self.has_outside_definitions = True
        return 1

    def require_known_entities(self, block: bytes) -> None:
        """Under a DTD that it has not read, Expat drops an attribute's entities without a word."""
        if self.has_outside_definitions and re.search(rb"&(?!#|(lt|gt|amp|quot|apos);)\S", block):
            self.refuse_entity()

    def refuse_entity(self, *_: object) -> NoReturn:
        raise self.error("XML entities and defaults are never expanded: write their text in place")

    def error(self, cause: str) -> InputError:
        return self.source.error(cause, self.parser.CurrentLineNumber)
