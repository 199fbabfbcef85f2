import pickle
import random
from xml.etree import ElementTree

import pytest
from hypothesis import given
from paper_examples import FIFTEEN, SMALLEST_MISS
from pysat.formula import Atom, IDPool
from pysat.formula import Formula as PySatFormula
from support import ROOT, SAMPLES, random_formula, small_formulas

from sat2clique import ArgumentError, CertificateError, Graph, LimitError, reduce_to_clique, solve
from sat2clique.cliques.largest import maximum_clique
from sat2clique.explaining.drawing import draw

SVG = "{http://www.w3.org/2000/svg}"


def groups(drawing, kind):
    root = ElementTree.fromstring(drawing.svg)
    return [g for g in root.iter(f"{SVG}g") if kind in g.get("class", "").split()]


def ends(drawing, paths):
    """Which vertices the lines join, told from their coordinates alone."""
    discs = [g.find(f"{SVG}circle") for g in groups(drawing, "vertex")]
    centres = [complex(float(disc.get("cx")), float(disc.get("cy"))) for disc in discs]

    def vertex_at(x, y):
        [vertex] = [v for v, c in enumerate(centres) if abs(c - complex(float(x), float(y))) < 1]
        return vertex

    curves = [path.get("d")[1:].replace("Q", " ").split() for path in paths]
    return [(vertex_at(*d[:2]), vertex_at(*d[-2:])) for d in curves]


def drawn_pairs(drawing, kind):
    return ends(drawing, groups(drawing, kind)[0])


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


def test_a_dense_graph_shows_its_non_edges():
    drawing = draw(reduce_to_clique(random_formula(random.Random(0), 6, 20)))
    assert groups(drawing, "conflicts")
    assert not groups(drawing, "edges")


def test_names_stay_text():
    names = ["<script>alert(1)</script>", 'a"&b', "bell\a\ud800"]
    drawing = draw(Graph(3, [(0, 1)], labels=names))
    titles = [g.find(f"{SVG}title").text for g in groups(drawing, "vertex")]
    assert titles == [*names[:2], "bell\\x07\\ud800"]


def captions(drawing):
    return ["".join(g.find(f"{SVG}text").itertext()) for g in groups(drawing, "vertex")]


def test_variables_are_named_by_a_mapping_or_a_pool():
    pool = IDPool()
    reduction = reduce_to_clique([[pool.id("rain"), -pool.id(("at", 2))], [pool.id(), -1]])
    for names in pool, {1: "rain", 2: ("at", 2), 9: "unused"}:
        assert captions(draw(reduction, names=names)) == ["rain", "¬('at', 2)", "x3", "¬rain"]


def test_named_atoms_bring_their_names():
    PySatFormula.set_context("draw")
    try:
        rain, wet, cold = map(Atom, ["rain", "wet", "cold"])
        reduction = reduce_to_clique((rain >> wet) & (cold | (rain & wet)))
        pool = PySatFormula.export_vpool()
        expected = captions(draw(reduce_to_clique(reduction.formula), names=pool))
        renamed = captions(draw(reduction, names={rain.name: "sun"}))
    finally:
        PySatFormula.cleanup("draw")
        PySatFormula.set_context()
    assert captions(draw(pickle.loads(pickle.dumps(reduction)))) == expected
    plain = {caption.lstrip("¬") for caption in expected}
    assert {name for name in plain if name[0] != "x"} == {"rain", "wet", "cold"}
    assert renamed == [caption.replace("rain", "sun") for caption in expected]


def test_names_of_variables_stay_text():
    names = {1: "<b>&amp;", 2: "a\0\ud800", 3: "</text><script>alert(1)</script>"}
    drawing = draw(reduce_to_clique([[1, -2, 3]]), [0, 2], names=names, mark_clashes=True)
    assert captions(drawing) == ["<b>&amp;", "¬a\\x00\\ud800", "</text><scrip…"]
    assert names[3] in groups(drawing, "vertex")[2].find(f"{SVG}title").text
    assert "<script" not in drawing.svg


@pytest.mark.parametrize(
    ("source", "names", "message"),
    [
        (reduce_to_clique([[1]]), ["rain"], "a mapping or an IDPool"),
        (reduce_to_clique([[1]]), {"rain": 1}, "variables, from 1, not 'rain'"),
        (reduce_to_clique([[1]]), dict(enumerate(["rain", "wet"])), "from 1, not 0"),
        (FIFTEEN, {1: "rain"}, "a Graph has its labels"),
    ],
)
def test_bad_names(source, names, message):
    with pytest.raises(ArgumentError, match=message):
        draw(source, names=names)


def test_the_pairs_that_clash_are_marked():
    drawing = draw(reduce_to_clique([[1, -2], [2, 3]]), [0, 1, 2], mark_clashes=True)
    assert drawn_pairs(drawing, "clique") == [(0, 2)]
    *marks, _in_the_key = groups(drawing, "clash")
    assert ends(drawing, [mark[0] for mark in marks]) == [(0, 1), (1, 2)]
    words = " ".join(" ".join(ElementTree.fromstring(drawing.svg).itertext()).split())
    assert "No clique, since 2 pairs clash" in words
    assert "-clique" not in words


def test_a_clique_has_no_clash_to_mark():
    reduction = reduce_to_clique([[1, -2], [2, 3]])
    assert draw(reduction, reduction.decode([1, 3]), mark_clashes=True) == draw(reduction, [1, 3])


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
        ((FIFTEEN, range(11, 16)), ArgumentError, "subtract 1 from each"),
        ((FIFTEEN, range(9, 14)), CertificateError, "add 1 to each.*mark_clashes=True"),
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
