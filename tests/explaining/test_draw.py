import pickle
import random
from xml.etree import ElementTree

import pytest
from hypothesis import given
from paper_examples import FIFTEEN, SMALLEST_MISS
from support import ROOT, SAMPLES, random_formula, small_formulas

from sat2clique import ArgumentError, CertificateError, Graph, LimitError, reduce_to_clique, solve
from sat2clique.cliques import maximum_clique
from sat2clique.explaining.drawing import draw

SVG = "{http://www.w3.org/2000/svg}"


def groups(drawing, kind):
    root = ElementTree.fromstring(drawing.svg)
    return [g for g in root.iter(f"{SVG}g") if kind in g.get("class", "").split()]


def drawn_pairs(drawing, kind):
    """Which vertices the lines join, told from their coordinates alone."""
    discs = [g.find(f"{SVG}circle") for g in groups(drawing, "vertex")]
    centres = [complex(float(disc.get("cx")), float(disc.get("cy"))) for disc in discs]

    def vertex_at(x, y):
        [vertex] = [v for v, c in enumerate(centres) if abs(c - complex(float(x), float(y))) < 1]
        return vertex

    paths = [path.get("d")[1:].replace("Q", " ").split() for path in groups(drawing, kind)[0]]
    return [(vertex_at(*d[:2]), vertex_at(*d[-2:])) for d in paths]


@given(small_formulas)
def test_lines_are_the_edges_or_the_opposite_literals(clauses):
    reduction = reduce_to_clique(clauses)
    places = [(i, x) for i, clause in enumerate(clauses) for x in clause]
    across = [
        (u, v, x == -y)
        for u, (i, x) in enumerate(places)
        for v, (j, y) in enumerate(places)
        if i < j
    ]
    for lines, opposite in ("edges", False), ("conflicts", True):
        expected = [(u, v) for u, v, clash in across if clash == opposite]
        assert drawn_pairs(draw(reduction, lines=lines), lines) == expected


def test_a_graph_keeps_its_edges_when_the_clique_is_spread_out():
    drawing = draw(FIFTEEN, maximum_clique(FIFTEEN))
    assert drawn_pairs(drawing, "edges") == list(FIFTEEN.edges())
    assert {v for pair in drawn_pairs(drawing, "clique") for v in pair} == set(range(10, 15))


def test_the_clique_is_marked_and_vertices_are_labelled_by_literal():
    drawing = draw(reduce_to_clique([[1, -2], [2, -13]]), [1, 3])
    labels = ["".join(g.find(f"{SVG}text").itertext()) for g in groups(drawing, "chosen")]
    assert labels == ["¬x2", "¬x13"]


def test_a_dense_graph_shows_its_conflicts():
    drawing = draw(reduce_to_clique(random_formula(random.Random(0), 6, 20)))
    assert groups(drawing, "conflicts")
    assert not groups(drawing, "edges")


def test_names_stay_text():
    names = ["<script>alert(1)</script>", 'a"&b', "bell\a\ud800"]
    drawing = draw(Graph(3, [(0, 1)], labels=names))
    titles = [g.find(f"{SVG}title").text for g in groups(drawing, "vertex")]
    assert titles == [*names[:2], "bell\\x07\\ud800"]


def test_a_drawing_is_shown_saved_and_pickled(tmp_path):
    drawing = draw(Graph(0))
    drawing.save(tmp_path / "figure.svg")
    assert (tmp_path / "figure.svg").read_text(encoding="utf-8") == drawing._repr_svg_()
    assert pickle.loads(pickle.dumps(drawing)) == drawing


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (([[1, 2]],), ArgumentError, "reduce_to_clique"),
        ((FIFTEEN, [0, 1]), CertificateError, "0 and 1 are not adjacent"),
        ((FIFTEEN, [15]), ArgumentError, "no vertex 15"),
        ((FIFTEEN, 3), ArgumentError, "list of vertices"),
        ((FIFTEEN, "ab"), ArgumentError, "integer"),
        ((Graph(121),), LimitError, "the limit is 120"),
        ((reduce_to_clique([[]] * 121),), LimitError, "121 clauses"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        draw(*arguments)


def test_the_pictures_in_the_docs_are_current():
    tiny = SAMPLES / "tiny.cnf"
    pictures = {
        "reduction": draw(reduce_to_clique(tiny), solve(tiny).clique),
        "fifteen-vertices": draw(FIFTEEN, range(10, 15)),
        "smallest-miss": draw(reduce_to_clique(SMALLEST_MISS), solve(SMALLEST_MISS).clique),
    }
    for name, drawing in pictures.items():
        assert (ROOT / "docs" / "images" / f"{name}.svg").read_text("utf-8") == drawing.svg
