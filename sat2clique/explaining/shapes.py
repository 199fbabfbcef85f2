"""The SVG that a figure and the explain page share.

Looks are given as attributes, which slide programs understand and which cannot leak into a
notebook. The page's style sheet overrides them by class.
"""

import math
from collections.abc import Collection
from html import escape

from sat2clique.explaining.ring import Point, Ring, at, shortened
from sat2clique.explaining.subject import Subject

# Blue and vermilion stay apart under every common kind of colour blindness.
BLUE, VERMILION = "#0067a5", "#c84f00"
INK, GREY, BAND, WHITE = "#1b2430", "#66707d", "#e9edf2", "#ffffff"
FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif"


def element(tag: str, content: str = "", /, **attributes: object) -> str:
    """``content`` is markup. In an attribute's name, _ stands for -."""
    pairs = "".join(
        f' {name.rstrip("_").replace("_", "-")}="{_attribute(value)}"'
        for name, value in attributes.items()
    )
    return f"<{tag}{pairs}>{content}</{tag}>" if content else f"<{tag}{pairs}/>"


def text(content: str, point: Point, size: float, anchor: str = "middle", **more: object) -> str:
    """Text whose middle, in height, is at the point."""
    x, y = point
    attributes = {"font_size": size, "text_anchor": anchor, "fill": INK, **more}
    return element("text", content, x=x, y=y + 0.34 * size, **attributes)


def literal_markup(subject: Subject, literal: int, size: float) -> str:
    if name := subject.variable_names.get(abs(literal)):
        return "¬" * (literal < 0) + escape(shortened(name))
    index = element("tspan", str(abs(literal)), dy=0.2 * size, font_size=0.76 * size)
    return "¬" * (literal < 0) + element("tspan", "x", font_style="italic") + index


def clause_bands(subject: Subject, ring: Ring) -> str:
    """A band behind each clause's vertices, with the clause's number beside it."""
    shapes = []
    for index in range(len(subject.parts)):
        look = {"stroke": BAND, "stroke_width": 2 * ring.band, "stroke_linecap": "round"}
        shapes.append(element("path", d=ring.arc(index), fill="none", **look))
        point = at(sum(ring.spans[index]) / 2, ring.caption_radius)
        shapes.append(text(f"C{index + 1}", point, 19, fill=GREY))
    return "".join(shapes)


def vertices(subject: Subject, ring: Ring, chosen: Collection[int] = ()) -> str:
    return "".join(_vertex(subject, ring, v, v in chosen) for v in range(len(ring.points)))


def _vertex(subject: Subject, ring: Ring, vertex: int, chosen: bool) -> str:
    size, label = 21, subject.labels[vertex]
    if subject.is_formula:
        markup = literal_markup(subject, subject.literals[vertex], size)
        title = f"vertex {label}: {subject.name(vertex)}"
    else:
        markup, title = escape(shortened(label)), label
    weight = "bold" if chosen else "normal"
    x, y = ring.points[vertex]
    if ring.roomy:
        caption = text(markup, (x, y), size, fill=WHITE if chosen else INK, font_weight=weight)
    else:
        degrees = math.degrees(ring.angles[vertex]) % 360
        side = 1 if degrees < 180 else -1  # on the left, turned so as not to be upside down
        caption = text(
            markup,
            (side * ring.label_radius, 0),
            size,
            "start" if side > 0 else "end",
            fill=BLUE if chosen else INK,
            font_weight=weight,
            transform=f"rotate({degrees - 90 * side:.1f})",
        )
    look = {"fill": BLUE if chosen else WHITE, "stroke": BLUE if chosen else GREY}
    disc = element("circle", cx=x, cy=y, r=ring.dot, stroke_width=1.6, **look)
    content = element("title", escape(title)) + disc + caption
    return element("g", content, class_="vertex chosen" if chosen else "vertex")


def _attribute(value: object) -> str:
    return f"{round(value, 2):g}" if isinstance(value, float) else escape(str(value))
