"""Reading GraphML.

Expat does it, since NetworkX's reader expands entities, holds the whole tree, names no line, and
passes over a second graph.
"""

import re
from collections.abc import Iterator
from typing import NoReturn
from xml.parsers import expat

from sat2clique import limits
from sat2clique.errors import InputError
from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs.counts import skip_repeats, skip_weights
from sat2clique.formats.graphs.naming import relabelled
from sat2clique.formats.graphs.vertex_weights import Written
from sat2clique.graph import Graph
from sat2clique.interop.headings import WEIGHT

# The elements that make the graph, and those that each may lie in.
_PARENTS = {"graph": ("graphml", "node", "edge"), "node": ("graph",), "edge": ("graph",)}
_OWN_ENTITY = re.compile(rb"&(?!#|(lt|gt|amp|quot|apos);)\S")


def parse(source: Input) -> Graph:
    reader = _Reader(source)
    graph = Graph.from_edges(reader.read())
    if not reader.has_graph:
        raise source.error("the GraphML holds no <graph>")
    names = list(map(str, graph.labels))
    if stray := next((name for name in names if name not in reader.nodes), None):
        source.warn(f"an edge ends at {quoted(stray)}, which no <node> declares")
    skip_repeats(source, reader.edge_count, graph.edge_count)
    return relabelled(source, graph, names, reader.weights_of(names))


class _Reader:
    def __init__(self, source: Input) -> None:
        self.source = source
        self.path: list[tuple[str, str | None]] = []  # the open elements, each with its id
        self.pairs: list[tuple[str, str]] = []  # those of the last block. A node is a loop
        self.nodes: set[str] = set()
        self.edge_count = 0
        self.has_graph = self.has_outside_definitions = False
        self.weight_keys: set[str | None] = set()
        # The pieces of text and the line of each weight, by its node. None has the default.
        self.weights: dict[str | None, list[tuple[list[str], int]]] = {}
        next(source.preview(), None)  # which reads any byte-order mark
        self.parser = expat.ParserCreate("utf-8" if source.encoding else None)
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self.refuse_entity
        self.parser.AttlistDeclHandler = self.refuse_entity
        self.parser.NotStandaloneHandler = self.note_outside_definitions

    def read(self) -> Iterator[tuple[str, str]]:
        size = 0
        try:
            for block in self.source.text_blocks():
                self.parser.Parse(block if size else block.lstrip())
                # Under a DTD that it has not read, Expat drops an attribute's entities unseen.
                if self.has_outside_definitions and _OWN_ENTITY.search(block):
                    self.refuse_entity()
                size += len(block)
                if size - self.parser.CurrentByteIndex > limits.GRAPH_LINE_BYTES:
                    raise self.source.past_limit("too long a tag", limits.GRAPH_LINE_BYTES)
                yield from self.pairs
                self.pairs.clear()
            self.parser.Parse(b"", True)
            yield from self.pairs
        except expat.ExpatError as error:
            cause = f"the XML is damaged or cut short: {expat.ErrorString(error.code)}"
            raise self.source.error(cause, error.lineno) from None
        except InputError:
            raise
        except (LookupError, ValueError):
            raise self.error("the XML's encoding cannot be read as it is: use --encoding") from None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name, (parent, owner) = tag.rpartition(":")[2], self.path[-1] if self.path else ("", None)
        if not parent and name != "graphml":
            raise self.error(f"this XML starts with <{name[:40]}>, and GraphML with <graphml>")
        if len(self.path) >= limits.GRAPH_NESTING:
            line = self.parser.CurrentLineNumber
            raise self.source.past_limit("elements lie too deep", limits.GRAPH_NESTING, line)
        if (parent, name) == ("key", "default") and owner in self.weight_keys:
            self.open_weight(None)
        elif (parent, name) == ("node", "data") and attributes.get("key") in self.weight_keys:
            self.open_weight(owner)
        if parent in ("data", "key"):  # what lies in these is another program's own
            name = "data"
        self.path.append((name, attributes.get("id", "")))
        if name in _PARENTS and parent not in _PARENTS[name]:
            raise self.error(f"a <{name}> cannot lie in a <{parent[:40]}>")
        if name == "graph" and parent == "graphml":
            if self.has_graph:
                raise self.error("a second graph: a file may hold only one")
            self.has_graph = True
        elif name == "node":
            if (node := self.required(name, "id", attributes)) in self.nodes:
                raise self.error(f"a second node has the id {quoted(node)}")
            self.nodes.add(node)
            self.pairs.append((node, node))
        elif name == "edge":
            u, v = (self.required(name, end, attributes) for end in ("source", "target"))
            self.pairs.append((u, v))
            self.edge_count += 1
        elif name in ("hyperedge", "locator"):
            raise self.error(f"a <{name}> is not supported")
        elif name == "key":
            self.declare_key(attributes)

    def end(self, _: str) -> None:
        self.path.pop()
        if self.path and self.path[-1][0] != "data":  # any weight that was open has ended
            self.parser.CharacterDataHandler = None

    def declare_key(self, attributes: dict[str, str]) -> None:
        key, owner = attributes.get("id", ""), attributes.get("for", "all")
        title = attributes.get("attr.name", key)
        if title.lower() == "weight" and owner in ("node", "all"):
            self.weight_keys.add(key)
        if owner in ("edge", "all") and WEIGHT.fullmatch(title):
            skip_weights(self.source, self.parser.CurrentLineNumber)
        elif key not in self.weight_keys:
            self.source.skip("attributes")

    def open_weight(self, node: str | None) -> None:
        pieces: list[str] = []
        self.weights.setdefault(node, []).append((pieces, self.parser.CurrentLineNumber))
        self.parser.CharacterDataHandler = pieces.append

    def weights_of(self, names: list[str]) -> Iterator[Written]:
        for vertex, name in enumerate(names):
            for pieces, line in self.weights.get(name) or self.weights.get(None, []):
                yield vertex, "".join(pieces).strip(), line

    def required(self, element: str, name: str, attributes: dict[str, str]) -> str:
        if name not in attributes:
            raise self.error(f"this <{element}> has no {name}")
        return attributes[name]

    def note_outside_definitions(self) -> int:
        self.has_outside_definitions = True
        return 1

    def refuse_entity(self, *_: object) -> NoReturn:
        raise self.error("XML entities and defaults are never expanded: write their text in place")

    def error(self, cause: str) -> InputError:
        return self.source.error(cause, self.parser.CurrentLineNumber)
