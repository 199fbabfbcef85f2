"""A graph and its clique as one SVG figure."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, field
from html import escape
from itertools import combinations
from typing import Literal, SupportsIndex, get_args

from sat2clique.budget import whole_number
from sat2clique.cliques.largest import Clique
from sat2clique.decoding import Decoding
from sat2clique.errors import ArgumentError, CertificateError
from sat2clique.explaining import shapes
from sat2clique.explaining.ring import Point, Ring, literal_width
from sat2clique.explaining.shapes import BLUE, GREY, INK, VERMILION, WHITE, element, text
from sat2clique.explaining.subject import Subject
from sat2clique.formats.files.target import Target, open_output
from sat2clique.graph import Graph, require_vertex, shift_hint
from sat2clique.interop.protocols import Names
from sat2clique.reduction import Reduction
from sat2clique.solution import Solution
from sat2clique.wording import a_clique, counted

Lines = Literal["auto", "edges", "conflicts"]

_MOST_READABLE_EDGES = 200
_WIDEST_LISTED_CLAUSE = 8
_MARGIN, _ROW = 30, 40


@dataclass(frozen=True)
class Drawing:
    """The figure that ``draw`` returns. A notebook shows it, and ``svg`` is its text."""

    svg: str = field(repr=False)

    def save(self, target: Target) -> None:
        """Write the SVG to a path or an open file. Raises OutputError if that fails."""
        if str(target).lower().endswith((".png", ".pdf", ".jpg", ".jpeg", ".eps")):
            raise ArgumentError(f"{target}: a drawing is SVG, so its name should end in .svg")
        with open_output(target) as write:
            write(self.svg.encode())

    def _repr_svg_(self) -> str:
        return self.svg


def draw(
    reduction: Reduction | Graph,
    clique: Iterable[SupportsIndex] | Clique[int] | Solution | Decoding | None = None,
    *,
    lines: Lines = "auto",
    names: Names | None = None,
    mark_clashes: bool = False,
) -> Drawing:
    """Draw ``reduction``, a Reduction or a Graph, with a clique picked out.

    ``clique`` is a list of vertices from 0, or the result of a search, ``solve`` or ``decode``.
    ``lines`` is "edges", "conflicts" for the non-edges, or "auto", which shows the edges
    while they can be read. ``names`` says what to call a formula's variables: a mapping from their
    numbers, or a PySAT IDPool. The reduction of a PySAT formula of named atoms brings its own.

    Returns a Drawing, which a notebook shows. Raises LimitError past 120 vertices. Vertices that
    are no clique raise CertificateError, unless ``mark_clashes``: each pair of them that is not
    adjacent is then crossed out.

    >>> from sat2clique import reduce_to_clique
    >>> reduction = reduce_to_clique([[1, -2], [2, 3]])
    >>> draw(reduction, [0, 2], names={1: "rain"}).svg[:4]
    '<svg'
    >>> "1 pair clashes" in draw(reduction, [1, 2], mark_clashes=True).svg
    True
    """
    if not isinstance(reduction, Reduction | Graph):
        raise ArgumentError(
            f"draw takes sat2clique's Reduction or Graph, not {type(reduction).__name__}; "
            "first call reduce_to_clique on a formula, or Graph.from_networkx"
        )
    if not isinstance(lines, str) or lines not in get_args(Lines):
        raise ArgumentError(f"lines must be auto, edges or conflicts, not {lines!r}")
    subject = Subject(reduction, names=names)
    chosen = _vertices(subject.graph, clique)
    if not mark_clashes and (clashes := _clashes(subject, chosen)):
        u, v = clashes[0]
        hint = shift_hint(subject.graph, chosen) + ". To see such pairs, pass mark_clashes=True"
        raise CertificateError(f"not a clique: vertices {u} and {v} are not adjacent{hint}")
    return figure(subject, chosen, lines)


def figure(subject: Subject, clique: list[int], lines: str = "auto", note: str = "") -> Drawing:
    """The formula on the left, the graph on the right, and a key below.

    Any pairs of ``clique`` that are not adjacent are marked.
    """
    ring = Ring(subject, apart=clique if subject.graph.vertex_count > 12 else ())
    lines = readable_lines(subject) if lines == "auto" else lines
    listing, listing_width, listing_height = _listing(subject, clique, ring.height)
    width = max(listing_width + 2 * ring.extent + 2 * _MARGIN, 640)
    top = ring.height + _MARGIN
    key, key_height = _key(subject, clique, lines, note, width)
    height = top + key_height + _MARGIN / 2
    centre = (width + listing_width) / 2, _MARGIN / 2 + ring.extent
    marked = counted(len(clique), "vertex") if _clashes(subject, clique) else a_clique(len(clique))
    summary = subject.sizes() + (f", with {marked} marked" if clique else "")
    content = [
        element("title", summary),
        # An opaque card, so that the figure reads on a page of any colour.
        element("rect", width=width, height=height, rx=18, fill=WHITE),
        _moved(listing, _MARGIN, (top - listing_height) / 2),
        _moved(_graph(subject, ring, clique, lines), *centre),
        _moved(key, _MARGIN, top),
    ]
    svg = element(
        "svg",
        "\n".join(["", *content, ""]),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {width:.0f} {height:.0f}",
        width=round(0.8 * width),
        height=round(0.8 * height),
        font_family=shapes.FONT,
        role="img",
    )
    return Drawing(svg + "\n")


def readable_lines(subject: Subject) -> str:
    """The value of ``lines`` that "auto" stands for: the edges, unless they are too many."""
    edges = subject.graph.edge_count
    return "edges" if edges <= max(_MOST_READABLE_EDGES, len(non_edges(subject))) else "conflicts"


def non_edges(subject: Subject) -> list[tuple[int, int]]:
    """The non-edges, apart from those that a clause's band already shows."""
    clause_of = subject.clause_of or range(subject.graph.vertex_count)
    return [(u, v) for u, v in subject.graph.complement().edges() if clause_of[u] != clause_of[v]]


def _vertices(graph: Graph, clique: object) -> list[int]:
    clique = getattr(clique, "clique", getattr(clique, "vertices", clique))  # of a result
    if clique is None:
        return []
    if not isinstance(clique, Iterable):
        raise ArgumentError(f"clique must be a list of vertices, not {type(clique).__name__}")
    chosen = sorted({whole_number("a vertex", v) for v in clique})
    try:
        return [require_vertex(graph, v) for v in chosen]
    except ArgumentError as error:
        raise ArgumentError(f"{error}{shift_hint(graph, chosen)}") from None


def _clashes(subject: Subject, chosen: list[int]) -> list[tuple[int, int]]:
    return [pair for pair in combinations(chosen, 2) if not subject.graph.has_edge(*pair)]


def _graph(subject: Subject, ring: Ring, clique: list[int], lines: str) -> str:
    pairs = list(subject.graph.edges()) if lines == "edges" else non_edges(subject)
    joined = [pair for pair in combinations(clique, 2) if subject.graph.has_edge(*pair)]
    clashes = [_clash(*ring.line(u, v, marked=True)) for u, v in _clashes(subject, clique)]

    def strokes(pairs: list[tuple[int, int]], look: dict[str, object], kind: str) -> str:
        paths = "".join(element("path", d=ring.line(u, v)[0]) for u, v in pairs)
        return element("g", paths, class_=kind, fill="none", **look)

    return "\n".join(
        [
            shapes.clause_bands(subject, ring),
            strokes(pairs, _line_look(lines, len(pairs) * (4 if len(clique) > 6 else 1)), lines),
            strokes(joined, _line_look("clique", len(joined)), "clique"),
            *clashes,
            shapes.vertices(subject, ring, set(clique)),
        ]
    )


def _clash(path: str, middle: Point) -> str:
    """A heavy line with a cross on it."""
    line = element("path", d=path, fill="none", stroke=VERMILION, stroke_width=5)
    disc = element("circle", r=13, fill=VERMILION, stroke=WHITE, stroke_width=2)
    cross = element("path", d="M-5 -5l10 10m0 -10l-10 10", stroke=WHITE, stroke_width=2.5)
    return element("g", line + _moved(disc + cross, *middle), class_="clash")


def _line_look(kind: str, count: int) -> dict[str, object]:
    """The more lines there are, the lighter each is."""
    weight = min(1.0, (20 / max(count, 1)) ** 0.33)
    if kind == "clique":
        return {"stroke": BLUE, "stroke_width": 4.5 * weight**1.6, "stroke_opacity": weight**0.5}
    look: dict[str, object] = {"stroke_width": 1.6, "stroke_opacity": 0.7 * weight}
    if kind == "edges":
        return {**look, "stroke": GREY}
    return {**look, "stroke": VERMILION, "stroke_dasharray": "7 5", "stroke_opacity": weight}


def _listing(subject: Subject, clique: list[int], room: float) -> tuple[str, float, float]:
    """The clauses in columns, with the clique's literals filled in; and the size of that."""
    widest = max(map(len, subject.parts), default=0)
    if not subject.parts or widest > _WIDEST_LISTED_CLAUSE:
        return "", 0, 0
    size = 22
    cell = 42 + 10 * max((len(str(abs(x))) for x in subject.literals), default=1)
    if subject.variable_names:
        cell = round(14 + 13 * max(literal_width(subject, x) for x in subject.literals))
    pitch, indent = cell + 24, 54
    column_width = indent + pitch * max(widest, 1)
    columns = -(-len(subject.parts) // int(room // _ROW))
    rows = -(-len(subject.parts) // columns)
    row_height = min(room / rows, 1.3 * _ROW)
    drawn = []
    for index, part in enumerate(subject.parts):
        left, y = column_width * (index // rows), row_height * (index % rows + 0.5)
        drawn.append(text(f"C{index + 1}", (left, y), 19, "start", fill=GREY))
        if not part:
            drawn.append(text("empty", (left + indent, y), size, "start", fill=GREY))
        for place, vertex in enumerate(part):
            x, chosen = left + indent + pitch * place, vertex in clique
            if place:
                drawn.append(text("\N{LOGICAL OR}", (x - 12, y), 18, fill=GREY))
            if chosen:
                drawn.append(element("rect", x=x, y=y - 16, width=cell, height=34, rx=9, fill=BLUE))
            look = {"fill": WHITE, "font_weight": "bold"} if chosen else {"fill": INK}
            markup = shapes.literal_markup(subject, subject.literals[vertex], size)
            drawn.append(text(markup, (x + cell / 2, y), size, "middle", **look))
    return "".join(drawn), columns * column_width, rows * row_height


def _key(
    subject: Subject, clique: list[int], lines: str, note: str, width: float
) -> tuple[str, float]:
    """A sample of each kind of line with its meaning, and then the note; and their height."""
    meanings = {
        ("edges", True): "Edge: literals of different clauses that can both be true",
        ("edges", False): "Edge",
        ("conflicts", True): "Non-edge: opposite literals. Other pairs across clauses are edges",
        ("conflicts", False): "Non-edge. All other pairs are edges",
    }
    entries = [(lines, meanings[lines, subject.is_formula])]
    if clashes := _clashes(subject, clique):
        pairs = counted(len(clashes), "pair clashes", "pairs clash")
        why = "in one clause, or opposite literals" if subject.is_formula else "not adjacent"
        entries.append(("clash", f"No clique, since {pairs}: {why}"))
    elif clique:
        meaning = f"{len(clique)}-clique"
        if len(clique) == subject.k:
            meaning += ": one literal of each clause. Making them true satisfies the formula"
        elif subject.is_formula:
            meaning += f", short of k = {subject.k}"
        entries.append(("clique", meaning))
    entries += [("", note)] if note else []
    size = max(19.0, width / 58)
    drawn, y = [], 0.6 * size
    for kind, meaning in entries:
        if kind == "clash":
            drawn.append(_clash(f"M0 {y:.0f}h40", (20, y)))
        elif kind:
            drawn.append(element("path", d=f"M0 {y:.0f}h40", **_line_look(kind, 1)))
        for line in textwrap.wrap(meaning, int((width - 2 * _MARGIN - 54) / (0.48 * size))):
            drawn.append(text(escape(line), (54, y), size, "start"))
            y += 1.5 * size
    return "".join(drawn), y - 0.5 * size


def _moved(content: str, x: float, y: float) -> str:
    return element("g", content, transform=f"translate({x:.0f} {y:.0f})")
