"""Where a picture puts things: the vertices on a ring around the origin, clause by clause."""

import math
from collections.abc import Sequence
from unicodedata import east_asian_width

from sat2clique.explaining.subject import Subject

Point = tuple[float, float]

_LABEL_LETTERS = 14  # a longer name is cut, and shown whole on hover
_LEAST_RADIUS = 215
_MOST_ROOMY_VERTICES = 36


class Ring:
    """Angles run clockwise from the top.

    A ring with few vertices and short labels is ``roomy``: each label fits in its vertex. In any
    other the vertices are dots, and the labels point outward like spokes.

    A bare graph's vertices go round in order, except that those in ``apart`` are spaced evenly.
    """

    def __init__(self, subject: Subject, apart: Sequence[int] = ()) -> None:
        count, parts = subject.graph.vertex_count, subject.parts
        if subject.is_formula:
            letters = max((literal_width(subject, x) for x in subject.literals), default=1)
        else:
            letters = min(max(map(len, subject.labels), default=1), _LABEL_LETTERS)
        self.roomy = count <= _MOST_ROOMY_VERTICES and letters < 4
        self.dot = 25 if self.roomy else 12
        self.band = self.dot + (7 if self.roomy else 5)  # half the width of a clause's band
        # Straight lines between nearby vertices would run through those between them.
        self.bend = 0.75 if count > 15 else 0.45 if subject.is_formula or count > 12 else 0.0

        groups = parts if subject.is_formula else [range(v, v + 1) for v in range(count)]
        step: float = 2 * self.dot + (8 if self.roomy else 4)
        least_gap = 18 if subject.is_formula else 8
        places = sum(len(group) or 1 for group in groups)
        step = max(step, min(90, 0.6 * math.tau * _LEAST_RADIUS / max(places, 1)))
        filled = step * places
        self.radius = max(_LEAST_RADIUS, (filled + least_gap * len(groups)) / math.tau)
        gap = (math.tau * self.radius - filled) / max(len(groups), 1)

        self.angles: list[float] = []
        self.spans: list[tuple[float, float]] = []  # each group's first and last angle
        along = -step * max(len(groups[0]) - 1, 0) / 2 if groups else 0.0
        for group in groups:
            slots = [(along + step * i) / self.radius for i in range(len(group) or 1)]
            self.angles += slots[: len(group)]
            self.spans.append((slots[0], slots[-1]))
            along += step * len(slots) + gap

        if apart and not subject.is_formula:
            order = [v for v in range(count) if v not in apart]
            for i, vertex in enumerate(apart):
                order.insert(i * count // len(apart), vertex)
            self.angles = [self.angles[order.index(v)] for v in range(count)]

        self.label_radius = self.radius + self.band + 4
        self.caption_radius = self.label_radius + (0 if self.roomy else 13 * letters) + 24
        self.extent = self.caption_radius + (26 if subject.is_formula else 0)
        self.points = [at(angle, self.radius) for angle in self.angles]
        # Three clauses make a triangle, which leaves the bottom of the ring empty.
        lowest = max((at(a, self.radius)[1] for span in self.spans for a in span), default=0)
        self.height = 2 * self.extent - min(self.radius - lowest, 0.3 * self.radius)

    def line(self, u: int, v: int, marked: bool = False) -> tuple[str, Point]:
        """SVG path data, and its middle. The nearer two vertices are, the more it bends inward.

        A ``marked`` line keeps far enough inside the ring to bear a cross.
        """
        (x1, y1), (x2, y2) = self.points[u], self.points[v]
        share = 1 - self.bend * min(1, 0.25 + math.hypot(x2 - x1, y2 - y1) / self.radius / 2)
        reach = 1 - 170 / self.radius if marked and self.bend else 1
        x, y, pull = x1 + x2, y1 + y2, min(share, reach) / 2
        path = f"M{x1:.0f} {y1:.0f}Q{x * pull:.0f} {y * pull:.0f} {x2:.0f} {y2:.0f}"
        return path, (x * (0.25 + pull / 2), y * (0.25 + pull / 2))

    def arc(self, group: int) -> str:
        """SVG path data along the ring, through a clause's vertices."""
        first, last = self.spans[group]
        (x1, y1), (x2, y2), r = at(first, self.radius), at(last + 1e-3, self.radius), self.radius
        return (
            f"M{x1:.1f} {y1:.1f}A{r:.1f} {r:.1f} 0 {last - first > math.pi:d} 1 {x2:.1f} {y2:.1f}"
        )


def shortened(label: str) -> str:
    return label if len(label) <= _LABEL_LETTERS else label[: _LABEL_LETTERS - 1] + "…"


def literal_width(subject: Subject, literal: int) -> float:
    """In letters of average width, with room for a sign."""
    if name := subject.variable_names.get(abs(literal)):
        wide = (c.isupper() or c in "mw" or east_asian_width(c) == "W" for c in shortened(name))
        return 1 + sum(1.6 if is_wide else 1 for is_wide in wide)
    return 2.3 + 0.7 * len(str(abs(literal)))


def at(angle: float, radius: float) -> Point:
    return radius * math.sin(angle), -radius * math.cos(angle)
