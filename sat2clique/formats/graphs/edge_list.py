"""Edge lists and CSV: two vertices a line, by number or by name.

Names are trimmed and put in NFC form; 7.0 is 7, but Ada and ADA, or 7 and 007, stay apart. A line
that starts with a name such as #rust is an edge if such a name also ends an edge.
"""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import cast

from sat2clique._kernel import native
from sat2clique.budget import unlimited
from sat2clique.errors import OutputError, warn
from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs import konect
from sat2clique.formats.graphs import lines as text
from sat2clique.formats.graphs.cells import is_comment, split
from sat2clique.formats.graphs.edge_columns import Columns
from sat2clique.formats.graphs.edge_table import PLAIN_PAIRS, Table, is_remark, survey
from sat2clique.formats.graphs.head import peek_head
from sat2clique.formats.graphs.naming import INTEGER, normal, read_names
from sat2clique.graph import Graph, kernel_graph, wrap_graph
from sat2clique.interop.headings import named_ends, paired_ends
from sat2clique.wording import counted

_QUOTED_LINES = 100
_THIRD_MARKED = re.compile(r"\s*\S+\s+\S+\s+#\w")

# A spreadsheet would run such a name as a formula. An apostrophe keeps it text.
_FORMULA = re.compile(r"'*[=+\-@\t]")


def parse(source: Input, format: str | None = None, columns: Columns | None = None) -> Graph:
    """With no ``format`` and no ``columns``, the caller has not said that this is an edge list."""
    table = survey(source, peek_head(source)[0], format, columns)
    source.read_as = _account(table, format)
    lines = text.Lines(source)
    scanner = native.NameScanner(table.separator, table.width, *table.columns)
    first: list[str] = []
    comments = lone = rows = 0
    header = table.konect
    events: dict[tuple[str, ...], tuple[float, int, bool]] = {}
    for line in lines:
        if is_remark(line, table.separator) if table.marked_names else is_comment(line):
            _doubt_comment(lines, line, table, format)
            comments += 1
            continue
        if lines.number < table.first_line:
            continue
        lines.scanner = None
        if cells := _read_cells(lines, line, table.separator):
            ends = _ends(lines, line, cells, table)
            if table.marked_names and _THIRD_MARKED.match(line) and table.separator == " ":
                source.warn("a third name is skipped as a comment", lines.number)
            if format and is_comment(line):
                source.remark("a line with a comment's mark is read as an edge", lines.number)
            if header and header.is_dynamic:
                pair, rows = tuple(sorted(ends) if header.kind == "sym" else ends), rows + 1
                events[pair] = max(event := konect.event(lines, cells), events.get(pair, event))
                continue
            scanner.add(ends[0], ends[-1])  # a vertex alone is kept by a loop
            lone += len(ends) == 1
            first = first or ends
        lines.scanner = scanner if first and not (header and header.kind == "bip") else None
    rows += scanner.pair_count
    for pair, (_, _, is_added) in events.items():
        for u, v in [(pair[0], pair[-1])] if is_added else zip(pair, pair, strict=True):
            scanner.add(u, v)
            lone += not is_added

    listed = scanner.pair_count - lone
    graph, codes = scanner.take_coded_graph(source.budget.control)
    result = wrap_graph(graph, _labels(source, scanner, codes))
    if comments:
        source.skip(counted(comments, "comment line"))
    text.skip_repeats(source, listed, graph)
    if header and header.counts:
        text.compare_edge_counts(source, header.counts[0], rows, graph.edge_count)
        return konect.with_declared_vertices(source, header, result)
    if len(first) == 2 and listed > 1 and not table.starts_surely:
        if not isinstance(result.labels[0], int):
            _doubt_heading(source, table, first, result)
        elif table.width == 2 and not (format or columns):
            _doubt_counts(source, table, first, result, listed)
    return result


def _account(table: Table, format: str | None) -> str:
    name = format or ("edgelist" if table.separator in " \t" else "csv")
    titles = dict(enumerate(table.heading or []))
    u, v = (quoted(titles[at]) if titles.get(at) else at + 1 for at in table.columns)
    two_sided = bool(table.konect and table.konect.kind == "bip")
    return f"{name}, columns {u} and {v}" + " as the sides L and R" * two_sided


def blocks(graph: Graph, comments: Iterable[str], separator: str = " ") -> Iterator[bytes]:
    labels, is_csv = graph.labels, separator == ","
    default = labels == range(1, graph.vertex_count + 1)
    texts = [] if default else [str(label) for label in labels]
    names = [_cell(name, separator) for name in texts]
    if len({text.whole(normal(name)) for name in texts}) < len(texts):
        raise OutputError("two labels have the same text, so an edge list would merge them")
    if isolated := native.isolated_count(kernel_graph(graph), unlimited()):
        warn(f"an edge list cannot hold isolated vertices, so it leaves out {isolated:,}")
    if is_csv:
        yield b"source,target\n"
    else:
        if odd := next((name for name in names if name.startswith('"')), None):
            warn(
                f"the name {quoted(odd)} is written in quotes, which NetworkX's read_edgelist "
                "does not take off: csv and graphml hold any name"
            )
        yield from text.comment_lines("#", comments)
        # Other programs want bare pairs, so the heading is there only where a reader needs it.
        if not graph.edge_count or not (default or _are_rising_counts(labels)):
            yield f"{PLAIN_PAIRS}\n".encode()
    yield from text.body(graph, native.Layout.upper_pairs, "", separator, names)


def _are_rising_counts(labels: Sequence[Hashable]) -> bool:
    numbers = [label for label in labels if type(label) is int]
    return len(numbers) == len(labels) and all(a < b for a, b in pairwise([-1, *numbers]))


def _cell(name: str, separator: str) -> str:
    if name.isalnum():
        return name
    if not normal(name) or re.search("[\0\n\r\ud800-\udfff]", name):
        raise OutputError(f"an edge list cannot hold the label {quoted(name)}")
    if separator == "," and _FORMULA.match(name) and not INTEGER.fullmatch(name):
        name = "'" + name
    plain = re.fullmatch(r"[\w.+:-]+( [\w.+:-]+)*" if separator == "," else r"[\w.+:-]+", name)
    return name if plain else '"' + name.replace('"', '""') + '"'


def _read_cells(lines: text.Lines, line: str, separator: str) -> list[str]:
    start = lines.number
    while (cells := split(line, separator)) is None:
        more = next(iter(lines), None)
        if more is None or lines.number - start > _QUOTED_LINES:
            raise lines.source.error("a quote is not closed, or text follows it in its cell", start)
        line += "\n" + more
    return cells


def _ends(lines: text.Lines, line: str, cells: list[str], table: Table) -> list[str]:
    """The two ends of a row's edge, or one if the cell of the other is empty."""
    ends = [cells[column] if column < len(cells) else "" for column in table.columns]
    has_cells = line.count(table.separator.replace(" ", "\t")) >= max(table.columns)
    if not all(ends) and any(ends) and has_cells:
        lines.source.warn("a cell is empty, so its row is a vertex and no edge", lines.number)
    elif not all(ends):
        raise lines.error(
            f"an edge is two vertices, not {quoted(table.separator.join(cells))}. "
            "If this is no edge list, use --format"
        )
    ends = read_names(lines, ends)
    if table.separator == " ":
        words = len(cells) > 2 and not all(map(text.is_number, cells[2:]))
        explained = table.heading or table.numeric or table.chosen
        uneven = all(ends) and (len(cells) != table.width or (words and not explained))
    else:
        uneven = len(cells) > table.width
    if uneven:
        raise lines.error(
            f"{quoted(table.separator.join(cells))} does not fit an edge list of {table.width} "
            "columns. Put quotes around a name that holds a blank or a separator, or use --format"
        )
    if table.konect and table.konect.kind == "bip":
        return [side + text.whole(end) for side, end in zip("LR", ends, strict=True) if end]
    ends = list(filter(None, ends))
    if table.numeric:
        return [text.whole(end) for end in ends]
    if table.separator == ",":
        return [end.removeprefix("'") if _FORMULA.match(end) else end for end in ends]
    return ends


def _doubt_comment(lines: text.Lines, line: str, table: Table, format: str | None) -> None:
    """A row of hashtags starts as a comment does."""
    cells = split(line, table.separator) or []
    if is_remark(line, table.separator) or len(cells) != table.width:
        return
    above = lines.number < table.first_line
    if above and (table.starts_surely or named_ends(cells) or paired_ends(cells)):
        return
    cause = "a comment that looks like an edge is skipped"
    if table.numeric or format:
        ends = [cells[column].lstrip("#%/") for column in table.columns]
        if not table.numeric or all(map(text.is_number, ends)):
            lines.source.remark(cause, lines.number)
        return
    choice = "--format csv reads such a line as an edge, and --format edgelist skips it"
    in_headed_csv = table.starts_surely and table.separator != " "
    if in_headed_csv or any(cell in table.names or is_comment(cell) for cell in cells[1:]):
        raise lines.error(f"{quoted(line)} may be a comment or an edge: {choice}")
    lines.source.warn(f"{cause}: {choice}", lines.number)


def _labels(
    source: Input, scanner: native.NameScanner, codes: native.IntArray
) -> Sequence[Hashable]:
    count = len(codes)
    if count and codes[count - 1] >= 0 and codes[count - 1] - codes[0] == count - 1:
        return range(codes[0], codes[0] + count)
    numbers = codes.tolist()
    names = [scanner.name(code) for code in numbers if code < 0]
    del numbers[count - len(names) :]
    words = [name for name in names if not INTEGER.fullmatch(name)]
    if not words:
        return (*numbers, *map(int, names))
    labels = (*map(str, numbers), *names)
    if 2 * len(words) < count and not text.is_count(words[0]):
        source.warn(f"most vertices are numbers, but {quoted(words[0])} is read as a name")
    seen: dict[str, str] = {}
    for label in labels:
        source.budget.check()
        key = unicodedata.normalize("NFKC", label).casefold().rstrip(".").lstrip("0")
        if (other := seen.setdefault(key, label)) != label:
            source.warn(f"{quoted(other)} and {quoted(label)} look alike, but are two vertices")
            break
    return labels


def _doubt_heading(source: Input, table: Table, ends: list[str], graph: Graph) -> None:
    """The first line was read as an edge, but may be a heading."""
    u, v = (graph.labels.index(end) for end in ends)
    if not table.heading and graph.neighbors(u) == [v] and graph.neighbors(v) == [u]:
        source.warn(
            f"{quoted(ends[0])} and {quoted(ends[1])} are read as an edge, though no other "
            "line has them. If they are headings, give them to --columns",
            table.first_line,
        )


def _doubt_counts(source: Input, table: Table, ends: list[str], graph: Graph, listed: int) -> None:
    vertex_count, edge_count = map(int, ends)
    labels = cast(Sequence[int], graph.labels)
    beyond = (v for v, label in enumerate(labels) if label > vertex_count)
    if not all(labels[v] == edge_count and len(graph.neighbors(v)) == 1 for v in beyond):
        return
    cause = (
        "this line may be an edge, or the counts of vertices and edges. If it is an edge, "
        "use --format edgelist; if not, --format counted"
    )
    both_ways = 2 * edge_count == listed - 1 and edge_count == graph.edge_count - 1
    if edge_count == listed - 1 or both_ways:
        raise source.error(f"{cause}. For METIS, use --format metis", table.first_line)
    if edge_count > max(vertex_count, listed):  # then the file would be cut short
        source.warn(cause, table.first_line)
