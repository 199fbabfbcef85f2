"""A set of vertices, as clique and independent-set solvers print it."""

from __future__ import annotations

import json
import re

from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs import lines as text

_CLIQUER = re.compile(r'[\s"]*size\s*=\s*(\d{1,10})[\s,;"]+weight\s*=\s*\d+\s*:(.*)', re.I | re.A)
_NONE_FOUND = re.compile(r"\s*no (such )?cliques? found", re.I)
_BOOLEANS = {"false": "0", "true": "1"}

_Row = tuple[int, list[str]]  # a line's number and its words


def parse_vertex_list(opened: Input, vertex_count: int) -> list[int]:
    """The vertices, from 0, in the order given and with any repeats.

    Cliquer's lines and ``v`` lines may stand among any other output. Without those, the file is
    plain numbers: a 0 or 1 for each vertex, or else vertices from 1, which a 0 may end.
    """
    lines = text.Lines(opened)
    rows, is_plain = _rows(lines, vertex_count)
    return (_plain if is_plain else _vertices)(lines, rows, vertex_count)


def parse_scores(opened: Input, vertex_count: int) -> list[float]:
    """A score for each vertex: those that the file gives, or 1 for the vertices that it lists."""
    lines = text.Lines(opened)
    rows, is_plain = _rows(lines, vertex_count)
    if is_plain and sum(len(words) == 2 for _, words in rows) >= vertex_count > 1:
        advice = "write one score, with a decimal point and no index"
        raise opened.error(f"the line for each vertex has two numbers: {advice}", rows[-1][0])
    if is_plain and _are_scores([word for _, words in rows for word in words], vertex_count):
        return _scores(lines, rows, vertex_count)
    listed = set((_plain if is_plain else _vertices)(lines, rows, vertex_count))
    return [vertex in listed for vertex in range(vertex_count)]


def _rows(lines: text.Lines, count: int) -> tuple[list[_Row], bool]:
    """The lines that hold the answer, and whether they are plain numbers."""
    opened = lines.source
    cliquer: _Row | None = None
    tagged: list[_Row] = []
    plain: list[_Row] = []
    for line in lines:
        if re.match(r'\s*\{\s*("|$)', line) and not (plain or tagged or cliquer):
            return [(lines.number, _from_json(lines, line))], False
        words = text.words_of(re.sub(r"[][(){}]", " ", line))
        tag = words[0].lower() if words else "c"
        if match := _CLIQUER.match(line):
            words = text.words_of(match[2])
            if len(words) != int(match[1]):
                opened.incomplete(
                    f"the line says size={match[1]}, but has {len(words)} vertices", lines.number
                )
            if cliquer is None or len(words) > len(cliquer[1]):
                cliquer = lines.number, words
        elif tag == "v":
            tagged.append((lines.number, words[1:]))
        elif _NONE_FOUND.match(line):
            cliquer = cliquer or (lines.number, [])
        elif tag not in ("c", "s"):
            plain.append((lines.number, words))
    if cliquer or tagged:
        return [cliquer] if cliquer else tagged, False
    if sum(word.lower() in _BOOLEANS for _, words in plain for word in words) == count > 0:
        plain = [(line, [_BOOLEANS.get(w.lower(), w) for w in words]) for line, words in plain]
    return _without_title(opened, plain), True


def _from_json(lines: text.Lines, line: str) -> list[str]:
    try:
        clique = json.loads("\n".join([line, *lines]))["clique"]
        return [str(vertex) for vertex in [] + (clique or [])]  # only a list adds to a list
    except (ValueError, KeyError, TypeError, RecursionError):
        raise lines.error('expected a JSON object with a list named "clique"') from None


def _without_title(source: Input, rows: list[_Row]) -> list[_Row]:
    start = next((i for i, (_, words) in enumerate(rows) if all(map(text.is_number, words))), 0)
    if start:
        source.warn("text above the vertices is skipped", rows[0][0])
    elif rows and not any(map(text.is_number, rows[0][1])):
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


def _scores(lines: text.Lines, rows: list[_Row], count: int) -> list[float]:
    scores = []
    for line, words in rows:
        for word in words:
            if not text.is_number(word) or "nan" in word.lower():
                raise lines.source.error(f"{quoted(word)} is not a score", line)
            # A spreadsheet may write 0,5 and Fortran 5d-1.
            scores.append(float(word.lower().replace(",", ".").replace("d", "e")))
    if len(scores) != count:
        raise lines.source.error(
            f"the file has {len(scores):,} scores, but the graph has {count:,} vertices"
        )
    return scores


def _plain(lines: text.Lines, rows: list[_Row], count: int) -> list[int]:
    source = lines.source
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
    return _vertices(lines, rows, count)


def _vertices(lines: text.Lines, rows: list[_Row], count: int) -> list[int]:
    vertices = []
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
