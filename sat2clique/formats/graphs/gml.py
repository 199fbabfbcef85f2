"""GML: nested lists of keys and values.

NetworkX's reader does not serve: it refuses repeated edges, nodes with no label and any letter
outside ASCII, all of which other programs write.
"""

import re
from collections.abc import Iterator

from sat2clique import limits
from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs import lines as text
from sat2clique.formats.graphs.naming import NamedGraph, read_names
from sat2clique.graph import Graph
from sat2clique.interop.headings import WEIGHT

_TOKEN = re.compile(r'"[^"]*"?|[][]|#.*|[^][\s"]+')
_KEY = re.compile(r"[^\W\d]\S*")
_CHARACTER = re.compile(r"&(#\d{1,7}|#x[0-9a-f]{1,6}|[a-z0-9]{1,10});", re.I | re.A)
_FIELDS = {"node": ("id", "label", "name"), "edge": ("source", "target")}


def parse(source: Input) -> Graph:
    lines, graph = text.Lines(source), NamedGraph(source)
    nodes: dict[str, dict[str, str]] = {}
    for kind, fields, weights in _items(lines):
        needed = ["id"] if kind == "node" else ["source", "target"]
        if missing := [key for key in needed if key not in fields]:
            raise lines.error(f"this {kind} has no {missing[0]}")
        if kind == "edge":
            graph.add_edges(fields["source"], [fields["target"]])
        elif nodes.setdefault(fields["id"], fields) is fields:
            vertex = graph.add_vertex(fields["id"])
            for word, line in weights:
                graph.weights.add(vertex, fields.get("label", fields["id"]), word, line)
        else:
            raise lines.error(f"a second node has the id {quoted(fields['id'])}")
    if strays := [name for name in graph.vertices if name not in nodes]:
        raise source.error(f"an edge ends at {quoted(strays[0])}, which is the id of no node")
    for key in "label", "name":
        names = [nodes[name][key] for name in graph.vertices if key in nodes[name]]
        if len(set(names)) == len(nodes):
            return graph.finish(names)
        if names:
            source.warn(f"not every node has a {key} of its own, so no vertex is called by it")
    return graph.finish()


def _items(lines: text.Lines) -> Iterator[tuple[str, dict[str, str], list[tuple[str, int]]]]:
    """Each node and edge of the one graph, the fields that matter, and weights with their lines."""
    path: list[str] = []
    fields: dict[str, str] = {}
    weights: dict[str, list[tuple[str, int]]] = {}
    has_graph, tokens = False, _tokens(lines)
    for token in tokens:
        key = token.lower()
        kind = path[1] if len(path) == 2 and path[0] == "graph" and path[1] in _FIELDS else None
        if key == "]" and path:
            path.pop()
            if kind:
                # Case matters in a key, so ID stands for id only where that is missing.
                folded = {name.lower(): each for name, each in fields.items()} | fields
                yield kind, folded, weights.get("weight") or next(iter(weights.values()), [])
                fields, weights = {}, {}
        elif not _KEY.fullmatch(key) or (value := next(tokens, "]")) == "]":
            raise lines.error(f"GML has a key and a value here, not {quoted(token)}")
        elif value == "[":
            path.append(key)
            if len(path) > limits.GRAPH_NESTING:
                cause = "lists lie too deep"
                raise lines.source.past_limit(cause, limits.GRAPH_NESTING, lines.number)
            if path == ["graph"] and has_graph:
                raise lines.error("a second graph: a file may hold only one")
            if key in _FIELDS and path[:-1] != ["graph"] and path[-2:-1] in ([], ["graph"]):
                raise lines.error(f"this {key} lies outside the file's graph")
            has_graph = has_graph or path == ["graph"]
        elif kind and key in _FIELDS[kind]:
            if token in fields and token in ("id", "source", "target"):
                raise lines.error(f"this {kind} has a second {key}")
            fields.setdefault(token, _value(lines, value))
        elif kind == "node" and key == "weight":
            weights.setdefault(token, []).append((value.strip('" '), lines.number))
        elif kind == "edge" and WEIGHT.fullmatch(key):
            text.skip_weights(lines.source, lines.number)
        elif kind:
            lines.source.skip("attributes")
    if path:
        raise lines.source.error("a [ is never closed: the file is cut short")
    if not has_graph:
        raise lines.source.error("the file has no 'graph [', so it is not GML")


def _tokens(lines: text.Lines) -> Iterator[str]:
    opened: list[str] = []  # a string that goes on over several lines
    start = 0
    for line in lines:
        if opened:
            end = line.find('"') + 1
            opened.append(line[:end] if end else line)
            if not end:
                continue
            yield " ".join(opened)
            opened, line = [], line[end:]
        for match in _TOKEN.finditer(line):
            if match[0].count('"') == 1 and match[0][0] == '"':
                opened, start = [match[0]], lines.number
            elif match[0][0] != "#":
                yield match[0]
    if opened:
        raise lines.source.error("a quote is never closed", start)


def _value(lines: text.Lines, token: str) -> str:
    if token[0] != '"':
        return text.whole(token)
    from html import unescape

    return _CHARACTER.sub(lambda match: unescape(match[0]), read_names(lines, [token[1:-1]])[0])
