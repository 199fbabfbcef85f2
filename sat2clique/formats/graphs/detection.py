"""A graph file's format: by its header, then by its suffix if that reader takes it, or a guess."""

import re

from sat2clique.errors import InputError
from sat2clique.formats.files.names import split_suffix
from sat2clique.formats.files.source import Input
from sat2clique.formats.graphs import adjacency_matrix, counted, dimacs, edge_table, graph6, metis
from sat2clique.formats.graphs import lines as text
from sat2clique.formats.graphs.head import ROWS, peek_head
from sat2clique.formats.graphs.matrix_market import BANNER
from sat2clique.formats.graphs.registry import FORMATS, format_of_name

_THROUGH_NETWORKX = "which is not read. Load it with NetworkX, for Graph.from_networkx"
_OTHER_TEXTS = {
    r"(?s)<.*<gexf|<gexf": f"this is GEXF, {_THROUGH_NETWORKX}",
    r"<(!doctype html|html)": "this is a web page, not a graph: did its download fail?",
    r"version https://git-lfs": "this is a Git LFS pointer: fetch the graph with `git lfs pull`",
    r"(/\*.*\*/\s*)?(strict )?(di)?graph\b.*\s*\{\s": f"this is DOT, {_THROUGH_NETWORKX}",
    r"\*(vertices\s+\d|network)": f"this is Pajek, {_THROUGH_NETWORKX}",
    r"((>>digraph6<<)?&[?-~]*\s*)+$": "this is digraph6 (a directed graph), which is not read",
    r"""\{\s*"|\[\s*[\[{]\s*-?[\d"']""": f"this is JSON, {_THROUGH_NETWORKX}",
}
_HEADERS = {
    r"\A<(\?xml|!--|!doctype|(\w+:)?graphml)": "graphml",
    r'^(creator .* |(\w+ +("[^"]*"|[\d.]+) +)+)?[ \t]*graph\s*\[': "gml",
    r"^% *(a?sym|bip) +\w*(weighted|positive|signed|dynamic)\b": "edgelist",  # KONECT's
    f"^{BANNER.pattern}": "mtx",
}


def detect(source: Input) -> str:
    """The name of a format that can be parsed, or "cnf". Nothing is consumed."""
    for name, format in FORMATS.items():
        if format.recognises and format.recognises(source):
            return name
    if re.match(rb"\x80[\x02-\x05]", source.peek(2)):
        raise source.error(
            "this is a pickle, which is never read, since that can run any code. "
            "If you trust it, load it in Python, for Graph.from_networkx"
        )
    head, rows, whole = peek_head(source)
    if edge_table.has_plain_pairs(head):
        return "edgelist"
    named, opening = format_of_name(source.name), "\n".join(head[:20]).lstrip()
    for pattern, cause in _OTHER_TEXTS.items():
        if re.match(pattern, opening[:1000], re.I):
            raise source.error(cause)
    is_table = len(set(map(len, rows if whole else rows[:-1]))) == 1 and len(rows[0]) > 1
    if heading := edge_table.USUAL_HEADING.match(opening):
        is_sif = named == "sif" and heading[1] == " " and len(rows[0]) > 2
        if not is_sif and (is_table or named not in ("adjlist", "sif")):
            return "edgelist"
    for pattern, name in _HEADERS.items():
        if re.search(pattern, opening[:4000], re.I | re.M):
            return name
    by_suffix = named if named and FORMATS[named].by_suffix else None
    header = next(filter(dimacs.is_header, rows[:50]), None)
    if header and (not by_suffix or (header[1].lower() in dimacs.KINDS and header[3:])):
        return "cnf" if header[1].lower() in dimacs.FORMULA_KINDS else "dimacs"
    guess = _guess(source, head, rows, whole)
    if by_suffix:
        # These readers would take nearly any text, and nauty's code for the name of a vertex.
        is_name = by_suffix != "lad" and re.fullmatch(r"[\w\s]+", opening)
        return guess if guess in ("graph6", "sparse6") and not is_name else by_suffix
    # The suffixes of edge lists and CSV are given to tables of any kind.
    if named in (None, guess, "edgelist", "csv") or not (parse := FORMATS[named].parse):
        return guess
    try:
        parse(source.copy())
    except InputError:
        # Nearly any damaged file would pass for an edge list.
        return named if guess == "edgelist" and not is_table and named != "binary" else guess
    return named


def _guess(source: Input, head: list[str], rows: list[list[str]], whole: bool) -> str:
    """``rows`` holds the words of the first lines that are neither empty nor comments."""
    filled = [line.strip() for line in head if line.strip()]
    codes = {graph6.format_of(line, whole) for line in filled[: max(len(filled) - (not whole), 1)]}
    if len(codes) == 1 and (code := codes.pop()):
        return code
    tagged = [r for r in rows if r[0].lower() in ("e", "n") and len(r) > 2 and text.is_count(r[1])]
    if 2 * len(tagged) > len(rows) and any(r[0].lower() == "e" for r in tagged):
        return "dimacs"
    ended = all(row[-1] == "0" for row in rows[:-1] or rows)
    has_literals = ended and any(re.fullmatch(r"-\d+", word) for row in rows for word in row)
    if has_literals or split_suffix(source.name)[1] == ".cnf":
        return "cnf"
    if not (rows or whole) and any(line[:1] == "c" for line in head):
        return "dimacs"
    if adjacency_matrix.is_plainly_one(head, whole):
        return "matrix"
    if with_counts := counted.format_of(rows, whole and len(rows) < ROWS):
        return with_counts
    # Text above numbers may be a title.
    start = next((i for i, row in enumerate(rows[:10]) if all(map(text.is_count, row))), None)
    if start is not None and all(text.is_number(word) for row in rows[start:] for word in row):
        return _numbers_format(source.name, head, rows[start:], whole, titled=start > 0)
    return "edgelist"


def _numbers_format(
    name: str, head: list[str], rows: list[list[str]], whole: bool, titled: bool
) -> str:
    """Bare numbers are METIS, an edge list, or Matrix Market that has lost its banner."""
    named, first, widths = format_of_name(name), rows[0], set(map(len, rows))
    if len(widths) == 1 and len(first) > 1:
        # Only here can a file be right in two formats: in METIS, a cycle has two numbers a line.
        is_list = titled or (named in ("edgelist", "csv") and split_suffix(name)[1] != ".txt")
        if not is_list and _fits_metis(head, first, whole, exactly=named != "metis"):
            return "metis"
    elif _fits_metis(head, first, whole, exactly=False):
        return "metis"
    is_square = len(first) == 3 and first[0] == first[1]
    if is_square and (named == "mtx" or set(map(len, rows[1:])) == {2}):
        return "mtx"
    return "metis" if metis.shape_of(first) and len(widths) > 2 else "edgelist"


def _fits_metis(head: list[str], header: list[str], whole: bool, exactly: bool) -> bool:
    """Whether the lines list each other as neighbours; if ``exactly``, in the declared numbers."""
    shape = metis.shape_of(header)
    if shape is None or max(map(len, header)) > 20:
        return False
    count, declared = int(header[0]), int(header[1])
    rows = [text.words_of(line) for line in head if not line.lstrip().startswith("%")]
    rows = rows[rows.index(header) + 1 :]
    if any(rows[count:]):
        return False
    pairs = set()
    for u, row in enumerate(rows, 1):
        for word in shape.neighbors(row):
            if not (text.is_count(word) and len(word) < 20 and 1 <= int(word) <= count):
                return False
            pairs.add((u, int(word)))
    # The last line may be cut, so it answers for no one.
    inner = [(u, v) for u, v in pairs if v < len(rows)]
    if not all((v, u) in pairs for u, v in inner):
        return False
    if not exactly:
        return True
    if whole:
        return len(rows) >= count and len(pairs) == 2 * declared
    return len(inner) > 1 or len(pairs) * count == 2 * declared * len(rows)
