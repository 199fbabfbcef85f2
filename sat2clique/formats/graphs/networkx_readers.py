"""GML, graph6, sparse6 and adjacency lists, which NetworkX parses. It is imported on use."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sat2clique import limits
from sat2clique.budget import TimeUp, in_time
from sat2clique.errors import InputError
from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs.counts import skip_weights
from sat2clique.formats.graphs.naming import read_names, relabelled
from sat2clique.formats.lines import Lines
from sat2clique.formats.tables import SPACED_COMMENT
from sat2clique.graph import Graph
from sat2clique.interop.headings import WEIGHT
from sat2clique.wording import printable

_GML_VALUE = re.compile(r'"[^"]*"|#.*|(\bweight[ \t]+|[ \t](?=-?(?:Inf|NaN)\b))([^\s"\[\]]+)')


def parse_gml(source: Input) -> Graph:
    lines = Lines(source)
    # Other programs repeat edges, which NetworkX takes only in a multigraph.
    text = re.sub(r"(?m)(^|\s)graph\s*\[", r"\g<0> multigraph 1 ", "\n".join(lines), count=1)
    # It rounds a large weight, reads 1e+15 as 1 and refuses igraph's Inf, so it gets those as text.
    text = _GML_VALUE.sub(lambda match: f'{match[1]}"{match[2]}"' if match[1] else match[0], text)
    with _networkx(source, "GML") as networkx:
        graph = networkx.parse_gml(in_time(text.split("\n"), source.budget, every=1), label=None)
    nodes = list(graph.nodes.values())
    choices = [[node[key] for node in nodes if key in node] for key in ("label", "name")]
    texts = next(t for t in [*choices, list(graph)] if len(set(map(str, t))) == len(nodes))
    lines.number = 0  # NetworkX does not tell the line of a node
    names = read_names(lines, texts := list(map(str, texts)))
    weights = [(v, str(n["weight"]).strip(), None) for v, n in enumerate(nodes) if "weight" in n]
    if any(WEIGHT.fullmatch(key) for _, _, data in graph.edges(data=True) for key in data):
        skip_weights(source)
    are_apart = len(set(names)) == len(names)
    return relabelled(source, Graph.from_networkx(graph), names if are_apart else texts, weights)


def parse_graph6(source: Input) -> Graph:
    code = _only_line(source, "graph6", "")
    if sum(code.count(63 + bits) * bits.bit_count() for bits in range(64)) > limits.NETWORKX_EDGES:
        raise source.past_limit("too many edges for graph6", limits.NETWORKX_EDGES)
    with _networkx(source, "graph6") as networkx:
        return Graph.from_networkx(networkx.from_graph6_bytes(code))


def parse_sparse6(source: Input) -> Graph:
    code = _only_line(source, "sparse6", ":")
    with _networkx(source, "sparse6") as networkx:
        count, _ = networkx.readwrite.graph6.data_to_n([byte - 63 for byte in code[1:9]])
        # NetworkX would make them all, whatever follows.
        source.within(str(count), limits.SPARSE6_VERTICES, "the header declares {} vertices", 1)
        return Graph.from_networkx(networkx.from_sparse6_bytes(code))


def parse_adjlist(source: Input) -> Graph:
    """As in NetworkX, a # starts a comment wherever it stands."""
    lines, rows = Lines(source), list[str]()
    for line in lines:
        if SPACED_COMMENT.match(line):
            continue
        if re.search(r'^[^#]*([^\s#]#|(^|[\s,;])("|\{[}\']))|^\s*\S+:\s', line):
            raise lines.error(
                f"{quoted(line)} is more than names: one has quotes, braces, a # or a colon"
            )
        rows += filter(None, read_names(lines, [line.partition("#")[0].strip()]))
    if not rows:
        raise source.error("the file is empty: it has no vertex")
    delimiter = _delimiter(source, rows)
    if delimiter:
        rows = [delimiter.join(filter(None, map(str.strip, row.split(delimiter)))) for row in rows]
    with _networkx(source, "an adjacency list") as networkx:
        graph = networkx.parse_adjlist(in_time(rows, source.budget, every=1), delimiter=delimiter)
    return relabelled(source, Graph.from_networkx(graph), list(graph))


def _delimiter(source: Input, rows: list[str]) -> str | None:
    """The only one in the file, or the one under which each neighbour has a line of its own."""
    patterns = {None: r"[^\s,;] +[^\s,;]", "\t": r"[^,;]\t", ";": ";", ",": ","}
    present = [mark for mark, p in patterns.items() if any(map(re.compile(p).search, rows))]
    if len(present) < 2:
        return next(iter(present), None)
    for mark in present:
        names = [[name.strip() for name in row.split(mark)] for row in rows]
        neighbors = {name for row in names for name in row[1:] if name}
        if neighbors and neighbors <= {row[0] for row in names}:
            return mark
    raise source.error(
        "the lines have several separators, and which one parts the names is not clear: "
        "use one alone, or give each vertex a line"
    )


def _only_line(source: Input, format: str, mark: str) -> bytes:
    lines = Lines(source)
    codes = filter(None, (line.strip().removeprefix(f">>{format}<<") for line in lines))
    if not (code := next(codes, "")):
        raise source.error("the file is empty: it has no graph")
    if not re.fullmatch(f"{mark}[?-~]+", code):
        raise lines.error(f"{quoted(code)} is not {format}")
    if next(codes, ""):
        raise lines.error("a second graph: a file may hold only one, so give one line at a time")
    return code.encode()


@contextmanager
def _networkx(source: Input, format: str) -> Iterator[Any]:
    """The library, whose failures become errors of the file. On bad text they are of any class."""
    import networkx

    try:
        yield networkx
    except (InputError, TimeUp, MemoryError):
        raise
    except Exception as error:
        place = re.search(r" at \((\d+), \d+\)$", cause := str(error))
        cause = printable(cause[: place.start() if place else None][:200])
        raise source.error(
            f"this cannot be read as {format}: {cause}", place and int(place[1])
        ) from None
