"""Reading and writing graphs, in whichever format."""

import os
import re
from collections.abc import Hashable, Iterable, Sequence
from numbers import Integral
from typing import Any

from sat2clique import limits
from sat2clique.errors import ArgumentError, InputError, LimitError, OutputError
from sat2clique.formats.files.names import split_suffix
from sat2clique.formats.files.source import Input, Source, open_input
from sat2clique.formats.files.target import Target, open_output, target_name
from sat2clique.formats.graphs import dimacs, edge_list, registry
from sat2clique.formats.graphs.detection import detect
from sat2clique.formats.graphs.edge_table import Columns
from sat2clique.formats.graphs.registry import FORMATS, format_of_name, readable, writable
from sat2clique.formats.tables import split
from sat2clique.graph import Graph, is_networkx, kept_weights
from sat2clique.interop.protocols import NetworkXGraph


def read_graph(
    source: Source,
    *,
    format: str | None = None,
    columns: Sequence[int | str] | None = None,
    heading: bool | None = None,
    encoding: str | None = None,
    lenient: bool = False,
    strict: bool = False,
) -> Graph:
    """Read a graph file, compressed or not, as a Graph.

    ``source`` is a path, "-" for standard input, or an open file. Its header, suffix or content
    tells the format, unless ``format`` names it as ``sat2clique clique --format`` does. ``columns``
    are the two ends of an edge in a table, by heading or by position from 1, and ``heading`` says
    whether its first row names the columns. ``encoding`` is that of the text, by any name that
    Python knows. Directions, loops, repeats and the weights of edges are dropped; those of vertices
    are kept.

    A bad file is an InputError, and so is one with two readings: its message names the argument
    that settles it. Too large a file is a LimitError. ``lenient`` accepts a file that may be cut
    short; ``strict`` refuses one that breaks its format.

    >>> import io
    >>> read_graph(io.StringIO("source,target\\nAda,Bo\\nBo,Cy\\n")).labels
    ('Ada', 'Bo', 'Cy')
    >>> read_graph(io.StringIO("day,host,guest\\n1,Ada,Bo\\n"), columns=("host", "guest")).labels
    ('Ada', 'Bo')
    """
    with open_input(source, lenient=lenient, strict=strict, encoding=encoding) as opened:
        graph = parse_graph(opened, format, columns, heading, weighted=True)
        if isinstance(fault := kept_weights(graph), InputError):
            opened.remark(f"vertex weights are ignored, since {fault.cause}", fault.line)
        return graph


def parse_graph(
    opened: Input,
    format: str | None = None,
    columns: Sequence[int | str] | None = None,
    heading: bool | None = None,
    *,
    weighted: bool = False,
) -> Graph:
    """``weighted`` says that the caller has a use for the weights of vertices."""
    if format is not None and format not in readable():
        raise ArgumentError(f"format must be one of {', '.join(readable())}, not {format!r}")
    if heading not in (None, True, False):
        raise ArgumentError(f"heading must be True, False or None, not {heading!r}")
    told = format or ("edgelist" if columns is not None else detect(opened))
    if told == "cnf":
        raise opened.error(dimacs.IS_A_FORMULA)
    if told in ("edgelist", "csv"):
        ends = () if columns is None else _checked_columns(columns)
        return edge_list.parse(opened, format, ends, heading)
    if columns is not None or heading is not None:
        option = "--heading" if columns is None else "--columns"
        raise ArgumentError(f"{option} is for a table of edges, and this is read as {told}")
    opened.read_as, parse = told, FORMATS[told].parse
    assert parse
    try:
        graph = parse(opened)
    except InputError as error:
        if format or told not in ("metis", "lad", "counted", "matrix"):  # which have no header
            raise
        cause = f"{error.cause}. The file is read as {told}: if it is not that, give --format"
        raise type(error)(cause, error.file, error.line) from None
    if kept_weights(graph) and not weighted:
        opened.skip("vertex weights")
        opened.remark("vertex weights are ignored: only `clique --weighted` uses them")
    return graph


def _checked_columns(columns: object) -> Columns:
    def checked(column: Any) -> int | str | None:
        if isinstance(column, str):
            name = column.strip()
            return (int(name) if re.fullmatch("[0-9]{1,9}", name) else name) or None
        return int(column) if isinstance(column, Integral) and int(column) > 0 else None

    parts = split(columns, ",") if isinstance(columns, str) else columns
    pair = list(map(checked, parts)) if isinstance(parts, Iterable) else []
    if len(pair) != 2 or pair[0] is None or pair[1] is None or pair[0] == pair[1]:
        raise ArgumentError(
            f"columns must be two different headings or positions from 1, not {columns!r}"
        )
    return pair[0], pair[1]


def holds_formula(opened: Input) -> bool:
    """Whether an input is a formula rather than a graph. Nothing is consumed."""
    return detect(opened) == "cnf"


def write_graph(
    graph: Graph | NetworkXGraph[Hashable],
    target: Target,
    *,
    format: str | None = None,
    comments: Iterable[str] = (),
) -> None:
    """Write ``graph``, a Graph or a NetworkX graph, to ``target``: a path, "-" or an open file.

    ``format`` is a name that ``sat2clique reduce --format`` takes, such as "metis" or "csv". By
    default a path's suffix tells, and with no suffix it is "dimacs". The vertices are written as
    their labels if the format has names, or else from 1. ``comments`` go where it has room. A path
    is replaced atomically, and compressed if it ends in .gz, .bz2, .xz, .lzma or .zst.

    Raises OutputError if it cannot be written, or if the format cannot hold the graph's weights or
    its isolated vertices. Raises LimitError if it would be too large.

    >>> import sys
    >>> write_graph(Graph(3, [(0, 1), (1, 2)]), sys.stdout, format="metis")
    3 2
    2
    1 3
    2
    """
    if is_networkx(graph):
        graph = Graph.from_networkx(graph)
    if not isinstance(graph, Graph):
        raise InputError(f"expected a Graph or a NetworkX graph, not {type(graph).__name__}")
    if not isinstance(comments, Iterable):
        raise ArgumentError(f"comments must be strings, not {comments!r}")
    texts = [comments] if isinstance(comments, str) else comments
    format = choose_format(target, format)
    require_writable_size(graph, format)
    if graph.weights and format not in registry.WITH_WEIGHTS:
        holders = ", ".join(registry.WITH_WEIGHTS)
        raise OutputError(
            f"the graph has weights, which {format} cannot hold. These can: {holders}"
        )
    blocks, dumps = FORMATS[format].blocks, FORMATS[format].dumps
    with open_output(target) as write:
        if dumps:
            write(dumps(graph.to_networkx(labels=True)))
        for block in blocks(graph, texts) if blocks else ():
            write(block)


def choose_format(target: object, format: str | None) -> str:
    if format is not None:
        if format not in writable():
            raise ArgumentError(f"format must be one of {', '.join(writable())}, not {format!r}")
        return format
    name = target_name(target)
    if (named := format_of_name(name)) and named in writable():
        return named
    if isinstance(target, str | os.PathLike) and (suffix := split_suffix(name)[1]):
        known = ", ".join(FORMATS[each].suffixes[0] for each in writable())
        raise ArgumentError(
            f"{name}: the suffix {suffix} names no graph format that is written. "
            f"Use --format, or one of {known}"
        )
    return "dimacs"


def require_writable_size(graph: Graph, format: str, flip: str = "its complement()") -> None:
    """Refuse output past a limit, and name the smaller choices. ``flip`` gives the complement."""
    if _fits(graph, format):
        return
    size = _estimated_bytes(graph, format)
    limit = _in_units(limits.OUTPUT_BYTES)
    if size <= limits.OUTPUT_BYTES:
        limit = f"{limits.NETWORKX_EDGES:,} edges for NetworkX"
    choices = [
        f"{choice} (about {_in_units(_estimated_bytes(other, other_format))})"
        for choice, other, other_format in [
            (flip, graph.complement(), format),
            ("--format binary", graph, "binary"),
        ]
        if _fits(other, other_format)
    ]
    raise LimitError(
        f"{graph.edge_count:,} edges would take about {_in_units(size)} as {format}, "
        f"past the limit of {limit}" + (f". Smaller: {' or '.join(choices)}" if choices else "")
    )


def _fits(graph: Graph, format: str) -> bool:
    if FORMATS[format].dumps and graph.edge_count > limits.NETWORKX_EDGES:
        return False
    return _estimated_bytes(graph, format) <= limits.OUTPUT_BYTES


def _estimated_bytes(graph: Graph, format: str) -> int:
    count = graph.vertex_count
    if format == "binary":
        return dimacs.triangle_bytes(count)
    labels = graph.labels if format in registry.WITH_LABELS else range(1, count + 1)
    sample = [len(str(label)) for label in labels[:: count // 1000 + 1]] or [0]
    return int(graph.edge_count * (2 * sum(sample) / len(sample) + FORMATS[format].bytes_an_edge))


def _in_units(size: float) -> str:
    for unit in ("bytes", "KiB", "MiB", "GiB"):
        if size < 1000:
            return f"{size:.3g} {unit}"
        size /= 1024
    return f"{size:,.1f} TiB"
