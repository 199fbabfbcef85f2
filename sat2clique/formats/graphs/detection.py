"""A graph file's format: by its header, then by its suffix, and last by the shape of its rows."""

import re
from itertools import islice

from sat2clique.formats.files.names import names_a_formula, split_suffix
from sat2clique.formats.files.source import Input
from sat2clique.formats.graphs import adjacency_matrix, dimacs, metis
from sat2clique.formats.graphs.matrix_market import BANNER
from sat2clique.formats.graphs.registry import format_of_name
from sat2clique.formats.lines import Lines, is_count, words_of
from sat2clique.formats.tables import SAMPLE_ROWS

_THROUGH_NETWORKX = "which is not read. Load it with NetworkX, for Graph.from_networkx"
_OTHER_TEXTS = {
    r"(?s)<.*<gexf|<gexf": f"this is GEXF, {_THROUGH_NETWORKX}",
    r"<(!doctype html|html)": "this is a web page, not a graph: did its download fail?",
    r"version https://git-lfs": "this is a Git LFS pointer: fetch the graph with `git lfs pull`",
    r"(/\*.*\*/\s*)?(strict )?(di)?graph\b.*\s*\{\s": f"this is DOT, {_THROUGH_NETWORKX}",
    r"\*(vertices\s+\d|network)": f"this is Pajek, {_THROUGH_NETWORKX}",
    r"((>>digraph6<<)?&[?-~]*(\n|$))+$": "this is digraph6 (a directed graph), which is not read",
    r"""\{\s*"|\[\s*[\[{]\s*-?[\d"']""": f"this is JSON, {_THROUGH_NETWORKX}",
}
_HEADERS = {
    r"\A<(\?xml|!--|!doctype|(\w+:)?graphml)": "graphml",
    r'^(creator .* |(\w+ +("[^"]*"|[\d.]+) +)+)?[ \t]*graph\s*\[': "gml",
    f"^{BANNER.pattern}": "mtx",
    r"\A(>>sparse6<<|:[?-~]+$)": "sparse6",
    r"\A>>graph6<<": "graph6",
    r"^# source target$|^% *(a?sym|bip) +\w": "edgelist",  # ours, and KONECT's
}


def detect(source: Input) -> str:
    """The name of a format that can be parsed, or "cnf". Nothing is consumed."""
    if dimacs.BINARY_START.match(source.peek(64)):
        return "binary"
    if re.match(rb"\x80[\x02-\x05]", source.peek(2)):
        raise source.error(
            "this is a pickle, which is never read, since that can run any code. "
            "If you trust it, load it in Python, for Graph.from_networkx"
        )
    if split_suffix(source.name)[1] == ".lgl":  # whose vertices look like comments
        raise source.error(
            "this is LGL, which is not read. Load it with igraph, for Graph.from_edges"
        )
    filled = (line[:4000] for line in Lines(source, preview=True) if line.strip())
    opening = "\n".join(islice(filled, 20)).strip()
    for pattern, cause in _OTHER_TEXTS.items():
        if re.match(pattern, opening[:1000], re.I):
            raise source.error(cause)
    for pattern, name in _HEADERS.items():
        if re.search(pattern, opening[:4000], re.I | re.M):
            return name
    worded = map(words_of, islice(Lines(source, preview=True), 10 * SAMPLE_ROWS))
    rows = list(islice((row for row in worded if row and row[0] != "c"), SAMPLE_ROWS))
    named = format_of_name(source.name)
    header = next(filter(dimacs.is_header, rows[:50]), None)
    if header and (named not in ("adjlist", "sif") or header[1].lower() in dimacs.KINDS):
        return "cnf" if header[1].lower() in dimacs.FORMULA_KINDS else "dimacs"
    if named and named not in ("edgelist", "csv", "dimacs", "binary", "gpickle"):
        return named  # but those suffixes are also given to other tables
    if re.fullmatch("[?-~]+", opening):
        return "graph6"
    is_tagged = all(row[0] in ("e", "n") and row[2:] and is_count(row[1]) for row in rows)
    if is_tagged and (rows or opening.count("\nc") > 9):  # its header is missing, or far below
        return "dimacs"
    has_literals = names_a_formula(source.name) or any(
        word[0] == "-" for row in rows for word in row
    )
    if rows and has_literals and all(row[-1] == "0" for row in rows):
        return "cnf"
    return "matrix" if adjacency_matrix.is_one(source) else _by_shape(source, rows)


def _by_shape(source: Input, rows: list[list[str]]) -> str:
    """The formats of bare numbers that no edge list looks like. Their readers check the counts."""
    if len(rows) < 2 or not all(is_count(word) and len(word) < 20 for word in rows[0]):
        return "edgelist"
    first, *body = rows
    count, widths, shape = int(first[0]), set(map(len, rows)), metis.shape_of(first)
    if len(first) == 1:
        has_degrees = all(row[0] == str(len(row) - 1) for row in body)
        only_pairs = set(map(len, body[len(body[0]) == 1 :])) <= {2}
        return "lad" if has_degrees and (len(body) == count or not only_pairs) else "counted"
    if not shape or len(body) > count:
        return "edgelist"
    is_regular = count * len(shape.neighbors(body[0])) == 2 * int(first[1])
    if widths == {len(first)} != {2} and is_regular and len(body) in (count, SAMPLE_ROWS - 1):
        raise source.error("this may be METIS or edges: give --format metis or --format edgelist")
    return "metis" if len(widths) > 1 else "edgelist"
