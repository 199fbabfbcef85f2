"""Edge lists and CSV: two vertices a line, by number or by name.

Names are trimmed and put in NFC form. 7.0 is 7, but Ada and ADA, or 7 and 007, stay apart.
"""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from operator import countOf
from typing import cast

from sat2clique._kernel import native
from sat2clique.budget import in_time
from sat2clique.errors import OutputError, warn
from sat2clique.formats import lines as text
from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs import konect
from sat2clique.formats.graphs.counts import compare_edge_counts, skip_repeats
from sat2clique.formats.graphs.edge_table import HEADING_OR_EDGE, MISSING, Columns, EdgeTable
from sat2clique.formats.graphs.naming import INTEGER, normal, read_names
from sat2clique.formats.graphs.writing import body, comment_lines
from sat2clique.formats.tables import without_padding
from sat2clique.graph import Graph, kernel_graph, wrap_graph
from sat2clique.wording import counted

# A spreadsheet would run such a name as a formula. An apostrophe keeps it text.
_FORMULA = re.compile(r"'*[=+\-@\t]")
_AS_WRITTEN = "To take every name as it is written, give --columns"


def parse(
    source: Input, format: str | None = None, columns: Columns = (), heading: bool | None = None
) -> Graph:
    """The arguments are the caller's options. Each settles what would otherwise be an error."""
    table = EdgeTable(source, format, columns, heading)
    header, width = table.konect, len(table.titles)
    name = format or ("edgelist" if table.separator in " \t" else "csv")
    u, v = (quoted(table.titles[at]) if table.titles[at] else at + 1 for at in table.ends)
    source.read_as = f"{name}, columns {u} and {v}"

    data_cells = bool(table.edge_data) and table.separator != " "
    scanner = native.NameScanner(table.separator, width + data_cells, *table.ends)
    lone = rows = 0
    if header and not header.is_plain:
        lone, rows = konect.read(table, header, scanner)
    else:
        for cells in table:
            ends = _ends(cells, table)
            scanner.add(ends[0], ends[-1], table.lines.number)  # a vertex alone is kept by a loop
            lone += len(ends) == 1
            table.lines.scanner = scanner  # which takes the further rows of the usual shape
    rows, listed = rows or scanner.pair_count, scanner.pair_count - lone
    native_graph, numbers = scanner.take_numbered_graph(source.budget.control)
    graph = wrap_graph(native_graph, _labels(numbers, scanner.names()))
    if table.comments:
        source.skip(counted(len(table.comments), "comment line"))
    skip_repeats(source, listed, graph.edge_count)
    if header and header.counts:
        compare_edge_counts(source, header.counts[0], rows, graph.edge_count)
        return konect.with_declared_vertices(source, header, graph)

    if not (format or table.is_numeric):
        table.require_plain_comments(width)
    if (rows <= graph.vertex_count or rows == len(table.sample)) and table.may_number_rows():
        raise table.columns_error("column 1 may number the rows, and hold no vertices")
    if graph.vertex_count and isinstance(graph.labels[0], str):
        _doubt_first_row(table, graph)
        if not columns:
            _doubt_names(source, graph, scanner)
        _warn_of_lookalikes(source, cast(Sequence[str], graph.labels))
    elif width == 2 and rows > 1 and not (table.first_is_edge or format or columns):
        _doubt_counts(table, graph, rows - 1)
    return graph


def blocks(graph: Graph, comments: Iterable[str], separator: str = " ") -> Iterator[bytes]:
    labels = graph.labels
    default = labels == range(1, graph.vertex_count + 1)
    texts = [] if default else [str(label) for label in labels]
    names = [_cell(name, separator) for name in texts]
    if len({text.whole(normal(name)) for name in texts}) < len(texts):
        raise OutputError("two labels have the same text, so an edge list would merge them")
    if isolated := countOf(map(kernel_graph(graph).degree, range(graph.vertex_count)), 0):
        raise OutputError(
            f"the graph has {counted(isolated, 'isolated vertex', 'isolated vertices')}, which a "
            "list of edges cannot hold. These formats can: dimacs, metis, mtx, graphml"
        )
    if separator == ",":
        yield b"source,target\n"
    else:
        if odd := next((name for name in names if name.startswith('"')), None):
            warn(
                f"the name {quoted(odd)} is written in quotes, which NetworkX's read_edgelist "
                "does not take off: csv and graphml hold any name"
            )
        yield from comment_lines("#", comments)
        # Other programs want bare pairs, so the heading is there only where a reader needs it.
        if not graph.edge_count or not (default or _are_rising_counts(labels)):
            yield b"# source target\n"
    yield from body(graph, native.Layout.upper_pairs, "", separator, names)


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


def _ends(cells: list[str], table: EdgeTable) -> list[str]:
    """The two ends of a row's edge, or one if the cell of the other is empty."""
    width, filled = len(table.titles), without_padding(cells)
    if len(filled) > width:
        are_numbers = all(map(text.is_number, filled[width:]))
        fits = table.may_be_ragged and not table.heading and are_numbers
    else:
        fits = len(filled) == width or width == 2 or table.may_be_ragged
    ends = [cells[at] for at in table.ends if at < len(cells)]
    if not (fits and len(ends) == 2 and any(ends)):
        raise table.lines.error(
            f"{quoted(table.separator.join(filled))} is no edge in a table of {width} columns. Put "
            "quotes around a name that holds the separator, or give --columns or --format"
        )
    if not all(ends):
        cause = "a cell is empty, so its row is a vertex and no edge"
        table.source.warn(cause, table.lines.number)
    ends = read_names(table.lines, list(filter(None, ends)))
    if table.is_numeric:
        return list(map(text.whole, ends))
    if table.separator == ",":
        return [end.removeprefix("'") if _FORMULA.match(end) else end for end in ends]
    return ends


def _labels(rising: native.IntArray, names: list[str]) -> Sequence[Hashable]:
    if not names and (count := len(rising)) and rising[count - 1] - rising[0] == count - 1:
        return range(rising[0], rising[0] + count)
    numbers = rising.tolist()
    if all(map(INTEGER.fullmatch, names)):
        return (*numbers, *map(int, names))
    return (*map(str, numbers), *names)


def _warn_of_lookalikes(source: Input, names: Sequence[str]) -> None:
    """Names are taken as they are written, but these may be typing errors."""
    seen: dict[str, str] = {}
    for name in in_time(names, source.budget):
        key = unicodedata.normalize("NFKC", name).casefold().rstrip(".").lstrip("0")
        if (other := seen.setdefault(key, name)) != name:
            source.warn(f"{quoted(other)} and {quoted(name)} look alike, but are two vertices")
            break


def _doubt_first_row(table: EdgeTable, graph: Graph) -> None:
    """A heading may have been taken for vertices: the first row, or one that stands again below."""
    cells, labels = (table.heading or table.sample[0]).cells, graph.labels
    ends = [normal(cells[at]) for at in table.ends if cells[at:]]
    vertices = [labels.index(end) for end in ends if end in labels]
    is_edge = len(vertices) == 2 and graph.has_edge(*vertices)
    if is_edge and not table.first_is_edge:
        has_weight = any(text.is_number(cell) and cell != "0" for cell in cells)  # pandas' heading
        # Its ends may also be in other rows that give the same edge, in the other direction.
        recurs = any(row != cells and cells[table.ends[0]] in row for row in table.rows)
        is_alone = graph.edge_count > 1 and all(len(graph.neighbors(v)) == 1 for v in vertices)
        if is_alone and not (has_weight or recurs):
            raise table.error(HEADING_OR_EDGE)
    if is_edge and table.heading and not table.columns:
        cause = "the heading is also a row below: if two tables are joined, delete that row"
        raise table.error(f"{cause}. {_AS_WRITTEN}")
    if re.fullmatch(r"[(\[][^)\]]*", cells[0]) and not table.columns:
        cause = f"the bracket in {quoted(cells[0])} may be no part of a name: if so, delete all"
        raise table.error(f"{cause}. {_AS_WRITTEN}")


def _doubt_names(source: Input, graph: Graph, scanner: native.NameScanner) -> None:
    """A missing value, a stray word or a row of totals may have been taken for vertices."""
    names = enumerate(cast(Sequence[str], graph.labels))
    words = [(v, name) for v, name in names if not text.is_count(name.removeprefix("-"))]
    are_few = 2 * len(words) < graph.vertex_count
    for vertex, word in words:
        is_unlike = are_few or word in ("Total", "TOTAL", "Sum")
        if MISSING.fullmatch(word):
            cause = "may mark a missing value: if it does, delete its rows"
        elif is_unlike and (word == "-" or len(graph.neighbors(vertex)) < 2):
            cause = "is unlike the other names: if it is no vertex, delete its row"
        else:
            continue
        raise source.error(f"{quoted(word)} {cause}. {_AS_WRITTEN}", scanner.first_line(word))


def _doubt_counts(table: EdgeTable, graph: Graph, further_rows: int) -> None:
    """The first row was read as an edge, but may count the vertices and the edges."""
    cells = table.sample[0].cells
    if len(cells) != 2 or not all(map(INTEGER.fullmatch, cells)):
        return
    vertex_count, edge_count = map(int, cells)
    labels = cast(Sequence[int], graph.labels)
    beyond = (v for v, label in enumerate(labels) if label > vertex_count)
    if not all(labels[v] == edge_count and len(graph.neighbors(v)) == 1 for v in beyond):
        return
    both_ways = 2 * edge_count == further_rows and edge_count == graph.edge_count - 1
    is_cut = edge_count > max(vertex_count, further_rows)
    if edge_count == further_rows or both_ways or is_cut:
        raise table.error(
            "this line may be an edge, or the counts of vertices and edges. If it is an edge, give "
            "--format edgelist. If not, give --format counted or --format metis"
        )
