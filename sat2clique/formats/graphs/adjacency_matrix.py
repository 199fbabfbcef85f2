"""An adjacency matrix as a table, with or without the names of its rows and columns."""

from sat2clique._kernel import native
from sat2clique.formats import lines as text
from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs.counts import skip_weights, take_graph
from sat2clique.formats.graphs.naming import labels_of, read_names
from sat2clique.formats.tables import SAMPLE_ROWS, SPACED_COMMENT, Table
from sat2clique.graph import Graph, wrap_graph
from sat2clique.interop.headings import end_columns


def is_one(source: Input) -> bool:
    """Whether a table is square, and has the same names on both sides or else only 0s and 1s."""
    table = Table(source, None, SPACED_COMMENT)
    rows = [row.cells for row in table.sample]
    if len(rows) < 3 or len(rows[0]) < 2 or end_columns(rows[0]):
        return False
    names, has_row_names = _layout(rows[0], rows[1])
    body = rows[bool(names) :]
    count = len(names) or len(rows[0]) - has_row_names
    if len(body) != count and not (len(rows) == SAMPLE_ROWS and count > len(body)):
        return False
    values = {cell for row in body for cell in row[has_row_names:]}
    if has_row_names and {row[0] for row in body} <= set(names) and all(map(_is_value, values)):
        return count > 3 or all(map(_is_bit, values)) or not any(map(text.is_number, names))
    return count > 2 and all(map(_is_bit, values))


def parse(source: Input) -> Graph:
    table = Table(source, None, SPACED_COMMENT)
    if not table.sample:
        raise source.error("the file is empty: it has no row")
    first, second = table.sample[0].cells, table.sample[:2][-1].cells
    names, has_row_names = _layout(first, second)
    count = len(names) or len(first) - has_row_names
    if names:
        table.take_first_row()
    # Under names, the rows may be numbered. If they are named, they may be in another order.
    by_name = has_row_names and second[0] in names
    vertices = {name: vertex for vertex, name in enumerate(names)}
    pairs, row_names = native.PairScanner(), dict[int, str]()
    empty_sides, empty_line, has_zero = set[bool](), 0, False
    for cells in table:
        values = cells[has_row_names:]
        if len(values) < count or any(values[count:]) or len(row_names) == count:
            raise table.lines.error(
                f"an adjacency matrix is square, and this one has {count:,} columns"
            )
        u = vertices.get(cells[0], -1) if by_name else len(row_names)
        if u < 0 or u in row_names:
            raise table.lines.error(f"the row {quoted(cells[0])} is repeated, or has no column")
        row_names[u] = cells[0] if has_row_names else str(u)
        for v, cell in enumerate(values[:count]):
            if u != v and not cell:
                empty_sides.add(u < v)
                empty_line = empty_line or table.lines.number
            elif u != v and _is_edge(table.lines, cell):
                pairs.add(u, v)
            elif u != v:
                has_zero = True
    if has_zero and len(empty_sides) > 1:
        raise source.error("among zeros, an empty cell may be an edge or none: fill it", empty_line)
    if len(row_names) < count:
        raise source.error(f"{count:,} columns have {len(row_names):,} rows: is it cut short?")
    names = read_names(table.lines, names or list(row_names.values()))
    if len(set(names) - {""}) < count:
        raise source.error("each vertex of a matrix needs a name of its own")
    return wrap_graph(take_graph(source, pairs, count), labels_of(names))


def _layout(first: list[str], second: list[str]) -> tuple[list[str], bool]:
    """The names in the first row, if it has any, and whether each other row starts with its own."""
    if len(second) == len(first) + 1:  # R leaves out the corner
        return first, True
    is_corner = not first[0] or (second[0] in first[1:] and not text.is_number(first[0]))
    if is_corner and len(set(first)) == len(first):
        return first[1:], True
    if all(map(_is_value, first[1:])) and not (len(first) > 2 and text.counts_up(first)):
        return [], not _is_value(first[0])
    return first, False


def _is_edge(lines: text.Lines, cell: str) -> bool:
    if cell == "0" or _is_bit(cell):
        return text.whole(cell).lower() in ("1", "true")
    # A table of distances has -1 or inf where there is no edge.
    if not text.is_number(cell) or cell[0] == "-" or not cell[-1].isdigit():
        raise lines.error(f"{quoted(cell)} may be an edge or none: write 1 or 0 in its place")
    if not text.is_zero(cell):
        skip_weights(lines.source, lines.number)
    return not text.is_zero(cell)


def _is_bit(cell: str) -> bool:
    return text.whole(cell).lower() in ("0", "1", "true", "false")


def _is_value(cell: str) -> bool:
    return text.is_number(cell) or cell.lower() in ("", "true", "false")
