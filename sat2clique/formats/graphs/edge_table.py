"""The shape of an edge list or CSV. Nothing in such a file declares it, so its first lines tell.

A heading names the ends (source and target, node1 and node2), also from a comment, or is words
above numbers. Any other first row whose names occur nowhere else is a heading if it is unlike the
rest (person,friend, or boss,worker above Ada,Bo), and otherwise an edge; both give a warning.
"""

import re
from dataclasses import dataclass
from statistics import median_high

from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs import konect
from sat2clique.formats.graphs import lines as text
from sat2clique.formats.graphs.cells import (
    TITLE_ROWS,
    declared_separator,
    has_numbers,
    is_comment,
    separator_of,
    split,
)
from sat2clique.formats.graphs.edge_columns import INDEX_HEADING, Columns, Sample, choose_columns
from sat2clique.formats.graphs.head import ROWS
from sat2clique.interop.headings import WEIGHT, named_ends, paired_ends, unlike_names

USUAL_HEADING = re.compile(r'"?source"?([ ,;])"?target\b', re.I)
# Right above a pair, this says that each line below is an edge. To other programs it is a comment.
PLAIN_PAIRS = "# source target"
_COMMENT_LABEL = re.compile(
    r"^\s*(#+|%+|//) *(\w+: +|(edges|links|arcs|format|columns|fields) +)?", re.I
)
_PROSE = re.compile(r"(^| )(and|the|of|is|are|from source) ", re.I)
_TITLE = re.compile(r"(?!(n/?a|nan|null|none|inf|infinity|unknown)$)[^\W\d].*", re.I)

_Rows = list[tuple[int, list[str]]]  # each with its line


@dataclass(frozen=True)
class Table:
    separator: str  # a blank stands for any run of blanks
    first_line: int  # of the edges
    width: int
    columns: tuple[int, int]
    chosen: bool  # by the caller
    heading: list[str] | None
    starts_surely: bool  # the first line cannot be a heading or counts
    numeric: bool
    konect: konect.Header | None
    marked_names: bool  # a name may start with a comment's mark
    names: frozenset[str]  # of the first edges


def is_remark(line: str, separator: str) -> bool:
    """Whether a line is a comment even where names start with a comment's mark."""
    if not is_comment(line):
        return False
    return bool(re.match(r"\s*(#+|%+|//)( |$)", line)) or len(split(line, separator) or "") < 2


def has_plain_pairs(head: list[str]) -> bool:
    at = next((at for at, line in enumerate(head) if not is_comment(line)), len(head))
    if not at or head[at - 1] != PLAIN_PAIRS:
        return False
    bare = [re.sub(r'"[^"]*"', "x", line) for line in head[at : at + TITLE_ROWS]]
    return all(re.fullmatch(r"[^\s,;|]+ [^\s,;|]+", line) for line in bare)


def survey(source: Input, head: list[str], format: str | None, asked: Columns | None) -> Table:
    """``head`` holds the first lines. ``format`` and ``asked`` are what the caller has said."""
    numbered = [(n, line) for n, line in enumerate(head, 1) if line.strip()]
    plain = has_plain_pairs(head)
    separator, numbered = (" ", numbered) if plain else _find_separator(numbered)
    marked = format == "csv" or (format is None and _marked_names_recur(numbered, separator))
    kept = [
        (n, line)
        for n, line in numbered
        if not (is_remark(line, separator) if marked else is_comment(line))
    ][:ROWS]
    rows = [(n, cells) for n, line in kept if (cells := split(line, separator))]
    # A row with an empty end says nothing of the shape. At the top, though, words may be a title.
    if top := next((n for n, cells in rows if len(cells) > 1), 0):
        rows = [(n, r) for n, r in rows if len(r) > 1 or (n < top and not text.is_number(r[0]))]
    above = [line for n, line in numbered if is_comment(line) and (not kept or n < kept[0][0])]
    header = konect.header_of(above)
    plain |= bool(header and header.counts and not rows)
    if not rows and not plain:
        hint = ". If its lines are edges and no comments, use --format csv" if above else ""
        raise source.error(f"the file is empty: it has no header and no edge{hint}")

    start, headed = (0, False) if plain else _find_edges([cells for _, cells in rows], asked)
    spaced = separator == " " and not any("\t" in line for _, line in kept)
    if not (start or plain) and _is_unknown_heading(source, rows, asked, not (spaced or above)):
        start, headed = 1, True
    if start > headed:
        text.skip_title(source, rows[0][0], "edges")
    edges = [cells for _, cells in rows[start:]]
    heading = rows[start - 1][1] if headed else None
    if plain:
        heading = PLAIN_PAIRS.split()[1:]
    elif not start:
        heading = _commented_heading(source, above, separator, len(edges[0]), asked)
    sample = Sample(
        line=rows[start - headed][0] if rows else 1,
        heading=heading,
        rows=edges,
        width=_width(heading, edges, separator),
        spaced=spaced,
        quoted=all(line.lstrip().startswith('"') for _, line in kept[start - headed :]),
        commented=not headed,
        ends_first=bool(header),
    )
    # R heads a matrix V1, V2, ... as well.
    is_known = heading and (named_ends(heading) or (paired_ends(heading) and sample.width < 4))
    if not (format or asked or is_known or header):
        _refuse_other_tables(source, rows[start - headed :])
    is_log = header and header.is_dynamic and not asked  # whose further columns are no weights
    columns, heading = ((0, 1), heading) if is_log else choose_columns(source, sample, asked)
    if headed:
        source.skip("the heading")
    if weighted := [n for n, line in kept if re.search(r"\s\{.*weight", line)]:
        text.skip_weights(source, weighted[0])
    names = frozenset(cells[c] for cells in edges for c in columns if c < len(cells)) - {""}
    return Table(
        separator,
        first_line=rows[start - 1][0] + 1 if start else kept[0][0] if kept else 1,
        width=sample.width,
        columns=columns,
        chosen=asked is not None,
        heading=heading,
        starts_surely=plain or headed or bool(header),
        numeric=bool(names) and all(map(text.is_number, names)),
        konect=header,
        marked_names=marked,
        names=names,
    )


def _find_separator(numbered: list[tuple[int, str]]) -> tuple[str, list[tuple[int, str]]]:
    """The separator, and the lines less one that declares it."""
    sample = ([entry for entry in numbered if not is_comment(entry[1])] or numbered)[:ROWS]
    if sample and (declared := declared_separator(sample[0][1])):
        return declared, [entry for entry in numbered if entry != sample[0]]
    if sample and (heading := USUAL_HEADING.match(sample[0][1])):
        return heading[1], numbered
    return separator_of([line for _, line in sample]), numbered


def _marked_names_recur(numbered: list[tuple[int, str]], separator: str) -> bool:
    """Whether a word that would start a comment is also the far end of an edge, as a hashtag is."""
    lines = [line for _, line in numbered if not is_remark(line, separator)]
    starts = {(split(line, separator) or [""])[0] for line in lines if is_comment(line)}
    marked = {name for name in starts if re.search(r"\w", name)}
    later = (cell for line in lines for cell in (split(line, separator) or [])[1:2])
    return bool(marked) and not marked.isdisjoint(later)


def _width(heading: list[str] | None, edges: list[list[str]], separator: str) -> int:
    if edges and separator == " ":
        return len(edges[0])
    usual = median_high(map(len, edges)) if edges else 0
    if heading:
        return usual if usual == len(heading) + 1 else len(heading)
    return max(len(edges[0]), usual)


def _find_edges(rows: list[list[str]], asked: Columns | None) -> tuple[int, bool]:
    """The first row of edges, and whether a heading is right above it."""
    wanted = {column for column in asked or () if isinstance(column, str)}
    for index, cells in enumerate(rows[:TITLE_ROWS]):
        if wanted and wanted <= set(cells):
            return index + 1, True
        if index == 0 or _look_like_titles(rows[:index], cells):
            later = {cell for row in rows[index + 1 :] for cell in row}
            pair = paired_ends(cells)
            if named_ends(cells) or (pair and later and later.isdisjoint(cells[c] for c in pair)):
                return index + 1, True
            under_titles = all(len(row) != len(cells) for row in rows[:index])
            if under_titles and _heads_an_index(cells, rows[index + 1 :], later):
                return index + 1, True
    # Rows of words above rows of numbers are a title or a heading.
    u, v = (column - 1 if isinstance(column, int) else 0 for column in asked or (1, 2))
    start = next((i for i, cells in enumerate(rows) if has_numbers(cells, (u, v))), 0)
    if 0 < start <= TITLE_ROWS and all(len(r) < 2 or has_numbers(r, (u, v)) for r in rows[start:]):
        later = {cell for row in rows[start:] for cell in row[u : u + 1] + row[v : v + 1]}
        if all(later.isdisjoint(row[:2]) or len(row) != len(rows[start]) for row in rows[:start]):
            headed = len(rows[start - 1]) == len(rows[start])
            if start == 1 or _look_like_titles(rows[: start - headed], rows[start]):
                return start, headed
    return 0, False


def _is_unknown_heading(source: Input, rows: _Rows, asked: Columns | None, as_pandas: bool) -> bool:
    """Whether the first row is unlike those below. ``as_pandas``: it may have written the file.

    pandas' 0,1 is a heading above names or floats. Above whole numbers it is an edge.
    """
    (line, first), below = rows[0], [cells for _, cells in rows[1:]]
    columns = [[row[at] for row in below if at < len(row)] for at in range(len(first))]
    ends = [column - 1 for column in asked or (1, 2) if isinstance(column, int)]
    if len(ends) < 2 or max(ends) >= len(first) or not all(columns):
        return False
    titles, names = [first[at] for at in ends], {name for at in ends for name in columns[at]}
    if as_pandas and first == list(map(str, range(len(first)))):
        # So pandas heads columns that have no names. Each float that it writes has a point.
        floats = len(below) > 3 and all(re.match(r"-?\d+\.", cell) for cell in columns[-1])
        is_heading = floats or not any(map(text.is_number, names))
        is_odd = columns[0][:2] != ["1", "2"] if len(first) > 2 else "0" not in names
        if is_odd and not is_heading:
            cause = "this line is read as an edge. If it is the heading from pandas, take it out"
            source.remark(cause, line)
    elif not names.isdisjoint(titles) or any(map(text.is_number, titles)):
        return False
    elif any(
        _TITLE.fullmatch(title) and all(re.match(r"[-+.]?\d", cell) for cell in column)
        for title, column in zip(first, columns, strict=True)
        if title not in titles
    ):
        return True
    else:
        is_heading = len(below) > 1 and unlike_names(titles, names)
    if is_heading:
        source.warn(
            f"{quoted(titles[0])} and {quoted(titles[1])} are read as headings, being unlike the "
            "rows below. If they are an edge, head their columns 'source' and 'target'",
            line,
        )
    return is_heading


def _heads_an_index(cells: list[str], below: list[list[str]], later: set[str]) -> bool:
    """Whether a row is a heading above row names, whose own heading is empty or missing."""
    firsts = [row[0] for row in below]
    if len(cells) < 2 or not below or len(set(firsts)) < len(firsts):
        return False
    extra = median_high(map(len, below)) - len(cells)
    if extra == 0 and len(cells) > 2 and cells[0] in ("", "Unnamed: 0", "index", "level_0"):
        return True
    is_new = later.isdisjoint(cells) and not any(map(text.is_number, cells))
    if extra == 0:
        return is_new and len(cells) > 2 and all(map(text.is_count, firsts))
    # Above names and their weights, a row of two names is an edge that has none.
    is_edge = all(text.is_number(row[-1]) for row in below) and not any(
        text.is_number(cell) for row in below for cell in row[:2]
    )
    # So it is above names that occur in both of the first columns.
    is_edge |= not any(map(text.is_number, firsts)) and any(
        set(r[1:2]) & set(firsts) for r in below
    )
    return is_new and not is_edge and all(len(row) == len(cells) + 1 for row in below)


def _look_like_titles(rows: list[list[str]], table_row: list[str]) -> bool:
    """Whether rows above a table are too few or too uneven to be edges."""
    return not any(map(has_numbers, rows)) and (
        len(rows) == 1 or any(len(row) != len(table_row) for row in rows)
    )


def _commented_heading(
    source: Input, comments: list[str], separator: str, width: int, asked: Columns | None
) -> list[str] | None:
    """The last comment above the edges that names their columns."""
    wanted = {column for column in asked or () if isinstance(column, str)}
    for comment in reversed(comments):
        bare = _COMMENT_LABEL.sub("", comment)
        if not wanted and _PROSE.search(bare):
            continue
        for mark in separator, " ", ",":
            cells = split(bare, mark) or []
            if len(cells) > width and not cells[0]:
                del cells[0]
            if wanted and wanted <= set(cells):
                return cells
            if len(cells) > width or any(map(text.is_number, cells)):
                continue
            if paired_ends(cells) == (0, 1) and min(named_ends(cells) or (0,)) > 1:
                cells = cells[:2]  # as in "i j from to", where the last two are times
            if ends := named_ends(cells) or paired_ends(cells):
                # A comment moves the ends only past columns that are plainly no ends.
                others = [cell for at, cell in enumerate(cells[: max(ends)]) if at not in ends]
                if not others or (len(cells) >= width - 1 and all(map(_is_no_end, others))):
                    return cells[:width] + [""] * (width - len(cells) > 1) * (width - len(cells))
                if len(cells) >= width - 1 and not asked:
                    raise source.error(
                        f"the comment {quoted(comment)} may be the heading: say which columns "
                        f"hold the vertices, as in --columns {ends[0] + 1},{ends[1] + 1}"
                    )
    return None


def _is_no_end(title: str) -> bool:
    known = INDEX_HEADING.fullmatch(title) or WEIGHT.fullmatch(title)
    return bool(known) or title.lower() in ("id", "time", "timestamp")


def _refuse_other_tables(source: Input, rows: _Rows) -> None:
    """Without known headings, the first two columns of other tables would pass for edges."""
    line, first = rows[0]
    body = [cells for _, cells in rows[1:]]
    bits = all(re.fullmatch(r"[01](\.0*(e\+00)?)?", cell) for row in body for cell in row[1:])
    square = len(body) > 1 and len(body[0]) - len(body) in (0, 1) and len(body[0]) > 2
    if (bits and square) or _is_weight_matrix([first, *body]):
        raise source.error(
            "this may be an adjacency matrix, for --format matrix, or edges, for --columns 1,2",
            line,
        )
    if body and all(row[0].count("(") > row[0].count(")") for row in body):
        raise source.error("a name that holds a blank or a separator must be in quotes", line)
    counts = len(first) == 2 and all(map(text.is_count, first))
    if counts and len(body) > 1 and all(len(row) == 3 and has_numbers(row) for row in body):
        raise source.error("if this line counts vertices and edges, use --format counted", line)


def _is_weight_matrix(rows: list[list[str]]) -> bool:
    """Whether the table, less any row and column of names, has a zero diagonal, and is symmetric
    or has zeros below that.
    """
    for size in len(rows), len(rows) - 1:
        block = [row[-size:] for row in rows[-size:]]
        if size > 2 and all(len(row) - size in (0, 1) for row in rows[-size:]):
            zero = [[bool(re.fullmatch(r"0(\.0*(e\+00)?)?", c)) for c in row] for row in block]
            symmetric = block == [list(column) for column in zip(*block, strict=True)]
            upper = size > 3 and all(all(zero[i][:i]) for i in range(size))
            if all(zero[i][i] for i in range(size)) and (symmetric or upper):
                return True
    return False
