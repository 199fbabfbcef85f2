"""A set of vertices, as clique and independent-set solvers print it."""

import json
import re
from itertools import pairwise, takewhile

from sat2clique.formats import lines as text
from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.tables import SPREADSHEET_ERROR, Table
from sat2clique.interop.headings import ROW_NAMES

_CLIQUER = re.compile(r'[\s"]*size\s*=\s*(\d{1,10})[\s,;"]+weight\s*=\s*\d+\s*:(.*)', re.I | re.A)
_NONE_FOUND = re.compile(r"\s*no (such )?cliques? found", re.I)
_COMMENT = re.compile(rf"\s*((?!{SPREADSHEET_ERROR})[#%]|//|```|[cs](\s|$))", re.I)
_VALUES = re.compile(r'[\s,;"]*v(?![^\s,;"[({])', re.I)
# Brackets, and the position such as [1] that R prints before each line of a vector.
_BRACKETS = re.compile(r"^ *\[\d+\](?= +\S)|[][(){}]")
_TAGS = ("c", "C", "s", "S")  # of lines that hold no answer
_BOOLEANS = {"false": "0", "true": "1"}

_Row = tuple[int, list[str]]  # a line's number and its words


def parse_vertex_list(opened: Input, vertex_count: int, heading: bool | None = None) -> list[int]:
    """The vertices, from 0, in the order given and with any repeats.

    Cliquer's lines and ``v`` lines may stand among any other output. Without those, the file is
    plain numbers: a 0 or 1 for each vertex, or else vertices from 1, which a 0 may end. They may be
    a column of a table, and ``heading`` says whether its first row is a heading.
    """
    rows, is_plain = _rows(opened, vertex_count, heading)
    return (_plain if is_plain else _vertices)(opened, rows, vertex_count)


def parse_scores(opened: Input, vertex_count: int, heading: bool | None = None) -> list[float]:
    """A score for each vertex: those that the file gives, or 1 for the vertices that it lists."""
    rows, is_plain = _rows(opened, vertex_count, heading)
    if is_plain and sum(len(words) == 2 for _, words in rows) >= vertex_count > 1:
        advice = "write one score, with a decimal point and no index"
        raise opened.error(f"the line for each vertex has two numbers: {advice}", rows[-1][0])
    if is_plain and _are_scores([word for _, words in rows for word in words], vertex_count):
        return _scores(opened, rows, vertex_count)
    listed = set((_plain if is_plain else _vertices)(opened, rows, vertex_count))
    return [vertex in listed for vertex in range(vertex_count)]


def _rows(opened: Input, count: int, heading: bool | None) -> tuple[list[_Row], bool]:
    """The lines that hold the answer, and whether they are plain numbers."""
    lines = text.Lines(opened, preview=True)
    cliquer: _Row | None = None
    tagged: list[_Row] = []
    others: dict[int, str] = {}
    for line in lines:
        if re.match(r'\s*\{\s*("|$)', line) and not (others or tagged or cliquer):
            return [(lines.number, _from_json(lines, line))], False
        if match := _CLIQUER.match(line):
            words = text.words_of(match[2])
            if len(words) != int(match[1]):
                opened.incomplete(
                    f"the line says size={match[1]}, but has {len(words)} vertices", lines.number
                )
            if cliquer is None or len(words) > len(cliquer[1]):
                cliquer = lines.number, words
        elif _VALUES.match(line):
            tagged.append((lines.number, _words(line)[1:]))
        elif _NONE_FOUND.match(line):
            cliquer = cliquer or (lines.number, [])
        elif line.strip() and not _COMMENT.match(line):
            others[lines.number] = line
    if cliquer or any(words for _, words in tagged) or (tagged and not others):
        return [cliquer] if cliquer else tagged, False
    return _plain_rows(opened, others, count, heading), True


def _words(line: str) -> list[str]:
    return text.words_of(_BRACKETS.sub(" ", line))


def _plain_rows(
    opened: Input, lines: dict[int, str], count: int, heading: bool | None
) -> list[_Row]:
    plain = _column(opened, lines, heading) or _without_title(opened, lines)
    values = [word for _, words in plain for word in words]
    is_vector = len(values) == count or (len(values) < count and {"0", "1"}.issuperset(values))
    if heading is None and plain[:1] == [(1, ["0"])] and not is_vector:
        raise opened.error(
            "this 0 may be the heading that pandas writes, and then give --heading; or a vertex, "
            "and then add 1 to each, since they are counted from 1",
            1,
        )
    if sum(word.lower() in _BOOLEANS for word in values) == count > 0:
        plain = [(line, [_BOOLEANS.get(w.lower(), w) for w in words]) for line, words in plain]
    return plain


def _column(source: Input, lines: dict[int, str], heading: bool | None) -> list[_Row]:
    """The column of a table that holds the answer, or no rows if the file is a plain list."""
    table = Table(source, None, _COMMENT)
    rows = [row.cells for row in table.sample]
    worded = len(list(takewhile(lambda row: not all(map(_is_value, row)), rows)))
    for upper, row in reversed(list(pairwise(rows[:worded]))):
        is_indexed = len(upper) == len(row) and ROW_NAMES.fullmatch(upper[0])
        if not is_indexed or row[0] or not all(map(_is_value, row[1:])):
            break
        worded -= 1  # below a heading, this is a row that has lost its index
    above = 0 if heading is False else worded or int(bool(heading and rows))
    titles, widths = rows[above - 1] if above else [], set(map(len, rows[above:]))
    padded = {len(table.split(table.texts[row.line]) or ()) for row in table.sample[above:]}
    if titles and ROW_NAMES.fullmatch(titles[0]) and padded == {len(titles)}:
        widths = padded  # an empty cell beside an index is a missing value
    if len(widths) != 1:
        return []
    [width], line = widths, table.sample[max(above - 1, 0)].line
    if table.starts_with_quotes and len(titles) == width - 1 > 0:  # R gives row names no heading
        titles = ["", *titles]
    if len(titles) != width or (len(rows) == above + 1 and table.separator == " " and width > 1):
        firsts = [row[0] for row in rows[above:]]
        if width == 2 and firsts[1:] and text.counts_up(firsts):
            raise source.error("column 1 may number the rows: write the other column alone", line)
        return []
    columns = [at for at in range(width) if width == 1 or not ROW_NAMES.fullmatch(titles[at])]
    if len(columns) != 1:
        raise source.error("which column is the answer is not clear: write that one alone", line)
    body = ((n, table.cells(n, row)) for n, row in lines.items() if n > line)
    return [(n, cells[columns[0] :][:1] or [""]) for n, cells in body if any(cells)]


def _is_value(word: str) -> bool:
    """A spreadsheet's error stands where a value was."""
    is_error = re.fullmatch(SPREADSHEET_ERROR, word) is not None
    return is_error or text.is_number(word.strip("[](){}")) or word.lower() in _BOOLEANS


def _from_json(lines: text.Lines, line: str) -> list[str]:
    try:
        clique = json.loads("\n".join([line, *lines]))["clique"]
        return [str(vertex) for vertex in [] + (clique or [])]  # only a list adds to a list
    except (ValueError, KeyError, TypeError, RecursionError):
        raise lines.error('expected a JSON object with a list named "clique"') from None


def _without_title(source: Input, lines: dict[int, str]) -> list[_Row]:
    worded = ((number, _words(line)) for number, line in lines.items())
    rows = [(number, words) for number, words in worded if words and words[0] not in _TAGS]
    start = next((i for i, (_, words) in enumerate(rows) if all(map(_is_value, words))), 0)
    if start:
        source.warn("text above the vertices is skipped", rows[0][0])
    elif rows and not any(map(_is_value, rows[0][1])):
        shown = quoted(" ".join(rows[0][1]))
        raise source.error(f"{shown} is not a list of vertices, and none follows", rows[0][0])
    return rows[start:]


def _are_scores(words: list[str], count: int) -> bool:
    """Scores are fractions, spins, or ``count`` whole numbers that are not distinct vertices."""
    values = set(map(text.whole, set(words)))
    unsigned = {text.whole(value.lstrip("+-")) for value in values}
    are_spins = unsigned == {"1"} and any(value[0] == "-" for value in values)
    if are_spins or not all(map(text.is_count, unsigned)):
        return True
    return len(words) == count > len(values.intersection(map(str, range(count + 1))))


def _scores(source: Input, rows: list[_Row], count: int) -> list[float]:
    scores = []
    for line, words in rows:
        for word in words:
            if not text.is_number(word) or "nan" in word.lower():
                raise source.error(f"{quoted(word)} is not a score", line)
            # A spreadsheet may write 0,5 and Fortran 5d-1.
            scores.append(float(word.lower().replace(",", ".").replace("d", "e")))
    if len(scores) != count:
        raise source.error(
            f"the file has {len(scores):,} scores, but the graph has {count:,} vertices"
        )
    return scores


def _plain(source: Input, rows: list[_Row], count: int) -> list[int]:
    values = [text.whole(word) for _, words in rows for word in words]
    if {"0", "1"}.issuperset(values):
        # Where both readings fit ("1" of one vertex, "1 0" of two), they give the same vertices.
        if len(values) == count:
            return [vertex for vertex, value in enumerate(values) if value == "1"]
        if len(values) > 2:
            raise source.error(
                f"the file has {len(values):,} values of 0 or 1, "
                f"but the graph has {count:,} vertices"
            )
    return _vertices(source, rows, count)


def _vertices(source: Input, rows: list[_Row], count: int) -> list[int]:
    lines, vertices = text.Lines(source), []
    for index, (line, words) in enumerate(rows, 1):
        lines.number = line
        if any(re.fullmatch(r"-\d+", word) for word in words):
            raise lines.error("negative numbers are no vertices: is this a model already?")
        ended = index == len(rows) and words[-1:] == ["0"]
        if "0" in (listed := words[: len(words) - ended]):
            raise lines.error(
                "there is no vertex 0: they are counted from 1, so add 1 to each of yours"
            )
        vertices += [lines.vertex(text.whole(word), count) for word in listed]
    return vertices
