import itertools
import os
import random
import re
from xml.etree import ElementTree

import networkx as nx
import pytest
from click.testing import CliRunner
from hypothesis import given
from paper_examples import FIFTEEN, FIGURE_3A, FIGURE_4A, SMALLEST_MISS, planted
from support import (
    SAMPLES,
    literal_finds,
    pysat_says_sat,
    random_graph,
    run,
    satisfies,
    small_formulas,
)

from sat2clique import Graph, reduce_to_clique, solve, write_cnf
from sat2clique.budget import Budget
from sat2clique.cli import commands
from sat2clique.engines.two_phase.literal import Start, Trial, node_steps
from sat2clique.explaining.page import page
from sat2clique.explaining.subject import Subject
from sat2clique.explaining.text import explanation
from sat2clique.explaining.walkthrough import Walkthrough
from sat2clique.formats.graphs.any_format import write_graph

# Node, its 3-cliques, and each neighbour with the mutual ones.
FIGURE_3C = {
    "A": ("ABC ABD ACD", {"B": "CD", "C": "BD", "D": "BC"}),
    "B": ("ABC ABD BCD", {"A": "CD", "C": "AD", "D": "AC"}),
    "C": ("ABC ACD BCD CEF", {"A": "BD", "B": "AD", "D": "AB", "E": "F", "F": "E"}),
    "D": ("ABD ACD BCD", {"A": "BC", "B": "AC", "C": "AB"}),
    "E": ("CEF", {"C": "F", "F": "C"}),
    "F": ("CEF", {"C": "E", "E": "C"}),  # the figure's last cell reads F, a slip for C
}


def walk_of(source):
    source = source if isinstance(source, Graph) else reduce_to_clique(source)
    return Walkthrough(Subject(source), Budget())


def text_of(source, node=None):
    return "\n".join(explanation(walk_of(source), "title", node))


def explain(*arguments):
    return CliRunner().invoke(commands, ["explain", *map(str, arguments)], catch_exceptions=False)


def phase_1_table(text):
    table = {}
    for line in text.split("New 3-cliques\n")[1].split("\n\n")[0].splitlines():
        cells = re.sub(r"[][,]", "", line).split()
        if line[2] != " ":
            triangles, mutual = table[cells.pop(0)] = [], {}
        mutual[cells[0]] = cells[1]
        triangles += cells[2:]
    return {node: (" ".join(triangles), mutual) for node, (triangles, mutual) in table.items()}


def as_networkx(graph):
    other = nx.empty_graph(graph.vertex_count)
    other.add_edges_from(graph.edges())
    return other


def test_figure_3c():
    assert phase_1_table(text_of(FIGURE_3A)) == FIGURE_3C


def test_figure_4a():
    assert "Cliques found: [A,B,C,D,E] [A,C,E,F] [C,E,F,G]" in text_of(FIGURE_4A)
    node_c = text_of(FIGURE_4A, node=2)
    assert re.findall(r"found the \d-clique (.*)", node_c) == [
        "[A,B,C,D,E]",
        "[A,C,E,F]",
        "[C,E,F,G]",
    ]
    assert "F is rejected: there is no pair [B,F]" in node_c


@pytest.mark.parametrize("name", ["figure-3a", "figure-4a", "refutation-missed"])
def test_the_cliques_are_those_of_the_authors_program(shared, name):
    graphs = shared / "two-phase" / "graphs"
    listed = explain(graphs / f"{name}.clq").stdout.split("Cliques found:")[1].split("\n\n")[0]
    cliques = {c.replace(",", " ") for c in re.findall(r"\[(.*?)\]", listed)}
    assert cliques == set((graphs / f"{name}.cliques").read_text().splitlines())


@given(small_formulas)
def test_a_formula_is_told_truly(clauses):
    walk = walk_of(clauses)
    literal = list(literal_finds(walk.subject.graph, len(clauses)))
    assert [tuple(clique) for turn in walk.turns for clique in turn] == literal
    text = " ".join(text_of(clauses).split())
    assert ("formula is satisfiable" in text) == pysat_says_sat(clauses)
    assert ("formula is unsatisfiable" in text) != pysat_says_sat(clauses)
    if clauses and pysat_says_sat(clauses):
        true = text.split("True literals: ")[1].replace("x", "").split()
        assert satisfies([int(x) for x in true if x.lstrip("-").isdigit()], clauses)


def misses():
    rng = random.Random(0)
    formulas = (planted(rng, 7, 32) for _ in itertools.count())
    missed = (f for f in formulas if solve(f, engine="two-phase", threads=1).model is None)
    return [SMALLEST_MISS, *itertools.islice(missed, 3)]


def test_the_step_blamed_for_a_miss_is_the_one_that_rules_out_every_model():
    for clauses in misses():
        walk = walk_of(clauses)
        step, literals = walk.loss.step, walk.subject.literals
        assert satisfies(walk.subject.assignment(walk.clique), clauses)
        assert list(walk.steps(step.node))[walk.loss.index] == step
        if isinstance(step, Trial):
            held = [step.node, *step.members]
            assert step.missing is None
            assert set(held) <= set(walk.clique)
            assert not pysat_says_sat(clauses + [[literals[v]] for v in [*held, step.candidate]])
        else:
            assert_no_list_starts_inside(walk)


def assert_no_list_starts_inside(walk):
    clique = set(walk.clique)
    turns = (node_steps(walk.subject.graph, node) for node in clique)
    assert not any(isinstance(s, Start) and set(s.pair) <= clique for t in turns for s in t)


def test_a_clique_can_be_lost_with_no_list_starting_in_it():
    walk = walk_of(FIFTEEN)
    assert (len(walk.found), walk.clique) == (4, [10, 11, 12, 13, 14])
    assert_no_list_starts_inside(walk)
    assert "no list ever starts inside it" in text_of(FIFTEEN)


def test_a_graph_ends_on_a_maximum_clique():
    rng = random.Random(1)
    for _ in range(60):
        graph = random_graph(rng, rng.randint(1, 25), rng.random())
        assert len(walk_of(graph).clique) == max(map(len, nx.find_cliques(as_networkx(graph))))
        assert "Result" in text_of(graph, node=rng.choice([None, 0]))


def test_the_short_form_and_the_page_stay_small():
    walk = walk_of(misses()[1])
    lines = list(explanation(walk, "title"))
    assert len(lines) < 90
    assert max(map(len, lines)) <= 110
    assert len(page(walk, "title").encode()) < 600_000


def test_node_shows_every_step(tmp_path):
    write_cnf(SMALLEST_MISS, path := tmp_path / "f.cnf")
    text = explain(path, "--node", 5).stdout
    expected = list(node_steps(reduce_to_clique(SMALLEST_MISS).graph, 4))
    trials = re.findall(r"^    (\d+) (joins|is rejected)", text, re.MULTILINE)
    assert [(int(v) - 1, what == "joins") for v, what in trials] == [
        (s.candidate, s.missing is None) for s in expected if isinstance(s, Trial)
    ]


def test_a_node_after_the_stop_is_said_to_have_no_turn():
    assert "stops before this node's turn" in text_of([[1, 2], [3]], node=2)
    assert "stops before" not in text_of([[1, 2], [3]], node=0)


def test_a_huge_variable_number_costs_nothing():
    assert "True literals: x1 x900000000" in text_of([[900_000_000], [1]])


def test_a_figure_of_an_unsatisfiable_formula_says_so(tmp_path):
    assert explain(SAMPLES / "pigeonhole-4.cnf", "-o", tmp_path / "F.SVG").exit_code == 0
    assert "unsatisfiable" in "".join(ElementTree.parse(tmp_path / "F.SVG").getroot().itertext())


def test_names_cannot_drive_the_terminal():
    assert "\x1b" not in text_of(Graph(2, [(0, 1)], labels=["\x1b[2J", "b"]))


def test_standard_input_and_a_terminal_that_only_knows_ascii():
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = run(
        "explain", "-", "--node", "b", input="é b\nb c\n".encode(), text=False, env=environment
    )
    assert done.returncode == 0
    assert rb"[\xe9,b]" in done.stdout or rb"[b,\xe9]" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ([SAMPLES / "random-50.cnf", "-o", "p.html"], 1, "the limit is 120. Use `sat2clique solve"),
        (["big.clq"], 1, "the limit is 120. Use `sat2clique clique`"),
        (["absent.cnf"], 1, "absent.cnf: cannot read"),
        ([SAMPLES / "tiny.cnf", "--node", "0"], 2, "no node '0': the vertices are [1, 2, 3, ..."),
        ([SAMPLES / "tiny.cnf", "-o", "p.png"], 2, ".html or .svg"),
        ([SAMPLES / "tiny.cnf", "-o", "p.svg", "--node", "1"], 2, "shows no steps"),
        ([SAMPLES / "tiny.cnf", "-o", "absent/p.html"], 1, "cannot write"),
        ([SAMPLES / "tiny.cnf", "-o", "p.html", "--timeout", "0"], 3, "time limit"),
    ],
)
def test_refusals_leave_no_file(tmp_path, monkeypatch, arguments, code, message):
    monkeypatch.chdir(tmp_path)
    write_graph(Graph(121, [(0, 1)]), "big.clq")
    done = explain(*arguments)
    assert (done.exit_code, done.stdout) == (code, "")
    assert message in done.stderr
    assert os.listdir() == ["big.clq"]
