"""What the text formats of graphs share: lines, numbers, declared counts and written bodies."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.budget import unlimited
from sat2clique.formats.files.source import Input, decode, quoted
from sat2clique.graph import Graph, kernel_graph
from sat2clique.wording import counted

COMMENT_MARKS = ("#", "%", "//")

# What editors and word processors add unseen.
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\x1a]")
_COMMENT = re.compile("[#%]|//")
_PARTED_OTHERWISE = re.compile(r"\d\s+\d|;")


class Lines:
    """The lines of a text, less those that ``scanner`` takes. It may be changed at any line."""

    def __init__(self, source: Input) -> None:
        self.source = source
        self.number = 0
        self.raw = b""  # the last line given out, before decoding
        self.scanner: native.LineScanner | None = None
        self._rest = self._read()

    def __iter__(self) -> Iterator[str]:
        return self._rest

    def rows(self) -> Iterator[list[str]]:
        """The words of each further line that has any."""
        return filter(None, map(words_of, self))

    def error(self, cause: str) -> Exception:
        return self.source.error(cause, self.number)

    def count(self, word: str, limit: int, what: str) -> int:
        """One of a header's counts. ``what`` reads as in "vertices"."""
        if not is_count(word):
            raise self.error(f"{quoted(word)} is not a number of {what}")
        if len(word) > 20 or int(word) > limit:
            shown = quoted(word) if len(word) > 20 else f"{int(word):,}"
            raise self.source.past_limit(f"the header declares {shown} {what}", limit, self.number)
        return int(word)

    def vertex(self, word: str, count: int, first: int = 1) -> int:
        """A vertex that the file counts from ``first``, counted from 0."""
        if not re.fullmatch("[-+]?[0-9]{1,20}", word):
            raise self.error(f"{quoted(word)} is not the number of a vertex")
        if not 0 <= int(word) - first < count:
            raise self.error(
                f"there is no vertex {int(word)}: the graph has {count:,}, counted from {first}"
            )
        return int(word) - first

    def _read(self) -> Iterator[str]:
        for block in self._whole_lines():
            offset = 0
            while offset < len(block):
                if self.scanner:
                    offset, taken = self.scanner.scan(block, offset)
                    self.number += taken
                    if offset == len(block):
                        break
                end = block.find(b"\n", offset) + 1 or len(block)
                self.number += 1
                self.source.budget.check()
                self.raw = block[offset:end].removesuffix(b"\n")
                yield visible(decode(self.raw))
                offset = end
            if self.scanner:
                require_few_edges(self.source, self.scanner, self.number)

    def _whole_lines(self) -> Iterator[bytes]:
        pending = bytearray()
        for block in self.source.text_blocks():
            pending += block
            if block.endswith(b"\n"):
                yield bytes(pending)
                pending.clear()
            elif len(pending) > limits.GRAPH_LINE_BYTES:
                raise self.source.past_limit(
                    "too many bytes in one line", limits.GRAPH_LINE_BYTES, self.number + 1
                )
        yield bytes(pending)


def visible(line: str) -> str:
    return _INVISIBLE.sub("", line)


def words_of(line: str) -> list[str]:
    """The words before any comment. A spreadsheet parts them by commas or semicolons."""
    text = _COMMENT.split(line, 1)[0].replace('"', " ")
    if "," in text:
        # Where something else parts the numbers, a comma between digits is inside one.
        text = re.sub(r"(?<!\d),|,(?!\d)" if _PARTED_OTHERWISE.search(text) else ",", " ", text)
    return text.replace(";", " ").split()


def is_count(word: str) -> bool:
    return word.isascii() and word.isdigit()


def is_number(word: str) -> bool:
    pattern = r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([ed][-+]?\d+)?|[-+]?(inf(inity)?|nan)"
    return re.fullmatch(pattern, word, re.I | re.A) is not None


def is_zero(number: str) -> bool:
    return re.fullmatch("[-+0.,]+([ed].*)?", number, re.I) is not None


def whole(word: str) -> str:
    """7 for 7.0 and 7.000e+00, as pandas and NumPy may write it. 7.000 may mean 7000, and stays."""
    pattern = r"\d{1,15}\.(0|00|0000+)|\d(\.\d+)?[eE]\+(0?\d|1[0-4])"
    if re.fullmatch(pattern, word, re.A) and float(word).is_integer():
        return str(int(float(word)))
    return word


def skip_title(source: Input, line: int, above: str = "header") -> None:
    source.skip(f"text above the {above}")
    source.warn(f"text above the {above} is skipped", line)


def skip_weights(source: Input, line: int | None = None) -> None:
    source.skip("weights")
    source.remark("edge weights are ignored: an edge counts whatever its weight", line)


def skip_repeats(source: Input, listed: int, graph: native.Graph) -> None:
    """For a format that lists each edge once."""
    if extra := listed - graph.edge_count:
        source.skip(counted(extra, "loop or repeated edge", "loops or repeated edges"))


def require_vertices_in_use(source: Input, vertex_count: int, edge_count: int) -> None:
    """A vertex costs memory, so a few bytes of header may not ask for a great many."""
    if vertex_count - 2 * edge_count > limits.ISOLATED_VERTICES:
        raise source.past_limit(
            f"the header declares {vertex_count:,} vertices, and too many of them have no edge",
            limits.ISOLATED_VERTICES,
        )


def require_few_edges(source: Input, scanner: native.LineScanner, line: int | None = None) -> None:
    if scanner.pair_count > limits.GRAPH_EDGES:
        raise source.past_limit("too many edges", limits.GRAPH_EDGES, line)


def take_graph(source: Input, scanner: native.LineScanner, vertex_count: int) -> native.Graph:
    require_vertices_in_use(source, vertex_count, scanner.pair_count)
    return scanner.take_graph(vertex_count, source.budget.control)


def compare_edge_counts(source: Input, declared: int, listed: int, distinct: int) -> None:
    """Set a header's count against the edges as they are listed, and less loops and repeats."""
    if declared in (listed, distinct):
        return
    counts = f"the header declares {counted(declared, 'edge')}, but the file holds {listed:,}"
    if declared == 2 * listed:
        source.warn(f"{counts}: either it counts each edge twice, or half of the file is missing")
    elif declared > listed:
        source.incomplete(f"{counts}, so it may be cut short")
    else:
        source.warn(f"{counts}; all are kept")


def comment_lines(mark: str, comments: Iterable[str]) -> Iterator[bytes]:
    """Comments in short lines, since some readers have a fixed buffer."""
    lines = (line for comment in comments for line in str(comment).splitlines() or [""])
    parts = (p for line in lines for p in ([line] if len(line) <= 76 else textwrap.wrap(line, 76)))
    while block := "".join(f"{mark} {part}".rstrip() + "\n" for part in islice(parts, 4096)):
        yield block.replace("\0", " ").encode(errors="backslashreplace")


def body(
    graph: Graph,
    layout: native.Layout,
    tag: str = "",
    separator: str = " ",
    names: Sequence[str] = (),
) -> Iterator[bytes]:
    """The edges of a graph, in blocks."""
    text = native.GraphText(kernel_graph(graph), layout, tag, separator, names)
    vertex, control = 0, unlimited()
    while vertex < graph.vertex_count:
        block, vertex = text.block(vertex, control)
        yield block
