"""nauty's graph6 and sparse6: a graph on one line, six bits to a character.

NetworkX's readers do not serve: they make each vertex that a header declares, and heed no timeout.
"""

import re
from collections.abc import Iterator

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs import lines as text
from sat2clique.graph import Graph, wrap_graph

_HEADER = re.compile(r">>(graph|sparse)6<<")
_SIZE = re.compile(r"~~(.{6})|~([^~]..)|([^~])")
_BITS = {63 + value: f"{value:06b}" for value in range(64)}
_CHUNK = 1 << 14


def format_of(line: str, whole: bool) -> str | None:
    """Which of the two formats a first line has, if either. Unless ``whole``, it may be cut."""
    header = _HEADER.match(line)
    code = line[header.end() :] if header else line
    if re.fullmatch(":[?-~]+", code):
        return "sparse6"
    if header:
        return f"{header[1]}6"
    if re.fullmatch("[?-~]+", code) and (size := _SIZE.match(code)):
        length = size.end() + _triangle_characters(_number(size))
        if len(code) == length or (not whole and _CHUNK < len(code) < length):
            return "graph6"
    return None


def parse_graph6(source: Input) -> Graph:
    lines, count, code = _read_line(source, "")
    if len(code) != (length := _triangle_characters(count)):
        raise lines.error(
            f"{count:,} vertices take {length:,} characters of graph6, not {len(code):,}"
        )
    pairs, v, before = native.PairScanner(count, "", 0), 1, 0  # `before` bits precede column v
    for offset, bits in _chunks(source, code, pairs):
        for one in re.finditer("1", bits):
            at = offset + one.start()
            while at >= before + v:
                v, before = v + 1, before + v
            if v >= count:
                raise lines.error("the bits that fill the last character of graph6 must be 0")
            pairs.add(at - before, v)
    return _finish(lines, pairs, count)


def parse_sparse6(source: Input) -> Graph:
    """Each step is a bit that moves to the next vertex, and a vertex to jump or be joined to."""
    lines, count, code = _read_line(source, ":")
    pairs, v, rest = native.PairScanner(count, "", 0), 0, ""
    step = 1 + max(count - 1, 1).bit_length()
    for _, more in _chunks(source, code, pairs):
        bits = rest + more
        end = len(bits) - len(bits) % step
        for at in range(0, end, step):
            v += bits[at] == "1"
            u = int(bits[at + 1 : at + step], 2)
            if u > v:
                v = u
            elif v < count:
                pairs.add(u, v)
        rest = bits[end:]
    return _finish(lines, pairs, count)


def _read_line(source: Input, mark: str) -> tuple[text.Lines, int, str]:
    """The number of vertices, and the characters after it."""
    lines = text.Lines(source)
    code = next(filter(None, (_HEADER.sub("", line, count=1).strip() for line in lines)), "")
    if not code:
        raise source.error("the file is empty: it has no graph")
    size = _SIZE.match(code, len(mark))
    if not (size and re.fullmatch(f"{mark}[?-~]+", code)):
        raise lines.error(f"{quoted(code)} is not {'sparse6' if mark else 'graph6'}")
    count = lines.count(str(_number(size)), limits.GRAPH_VERTICES, "vertices")
    return lines, count, code[size.end() :]


def _number(size: re.Match[str]) -> int:
    return int((size[1] or size[2] or size[3]).translate(_BITS), 2)


def _triangle_characters(count: int) -> int:
    return (count * (count - 1) // 2 + 5) // 6


def _chunks(source: Input, code: str, pairs: native.PairScanner) -> Iterator[tuple[int, str]]:
    """The bits, some at a time, with the number of bits before them."""
    for start in range(0, len(code), _CHUNK):
        source.budget.check()
        yield 6 * start, code[start : start + _CHUNK].translate(_BITS)
        text.require_few_edges(source, pairs)


def _finish(lines: text.Lines, pairs: native.PairScanner, count: int) -> Graph:
    if any(line.strip() for line in lines):
        raise lines.error("a second graph: a file may hold only one, so give one line at a time")
    listed = pairs.pair_count
    graph = text.take_graph(lines.source, pairs, count)
    text.skip_repeats(lines.source, listed, graph)
    return wrap_graph(graph, range(count))
