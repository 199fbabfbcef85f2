"""The commands that hand a graph to another solver, and take its answer back."""

import csv
import io
import itertools
import pickle
import random
import shutil
import subprocess

import networkx as nx
import pandas as pd
import pytest
from click.testing import CliRunner
from support import SAMPLES, pysat_says_sat, random_formula, run, satisfies

from sat2clique import InputError, read_cnf, write_cnf
from sat2clique.cli import commands
from sat2clique.formats.files.source import open_input
from sat2clique.formats.graphs.any_format import read_graph
from sat2clique.formats.vertex_list import parse_vertex_list

CLAUSES = [[1, 2, -3], [-1, 2, 3], [-1, -2, 3]]


@pytest.fixture
def formula(tmp_path):
    write_cnf(CLAUSES, tmp_path / "f.cnf")
    return tmp_path / "f.cnf"


def call(*arguments, input=None):
    return CliRunner().invoke(commands, list(map(str, arguments)), input, catch_exceptions=False)


def model_of(output):
    return [int(x) for line in output.splitlines() if line[0] == "v" for x in line.split()[1:]][:-1]


def complement_of(clauses):
    """The complement by its definition, with vertices from 0."""
    places = [(index, literal) for index, clause in enumerate(clauses) for literal in clause]
    graph = nx.empty_graph(len(places))
    for (u, a), (v, b) in itertools.combinations(enumerate(places), 2):
        if a[0] == b[0] or a[1] == -b[1]:
            graph.add_edge(u, v)
    return graph


def annotated(graph, clauses):
    places = [(index, literal) for index, clause in enumerate(clauses) for literal in clause]
    graph.graph["k"] = len(clauses)
    graph.add_nodes_from((v, {"clause": i, "literal": x}) for v, (i, x) in enumerate(places))
    return graph


def parse(text, count=9):
    with open_input(io.BytesIO(text.encode() if isinstance(text, str) else text)) as opened:
        return parse_vertex_list(opened, count)


@pytest.mark.parametrize("format", ["dimacs", "binary", "metis", "mtx", "edgelist", "csv"])
def test_reduce_writes_the_graph_or_its_complement(formula, format):
    for flags, expected in [
        (["--complement"], complement_of(CLAUSES)),
        ([], nx.complement(complement_of(CLAUSES))),
    ]:
        output = call("reduce", formula, "--format", format, *flags).stdout_bytes
        assert list(read_graph(io.BytesIO(output), strict=True).edges()) == sorted(expected.edges)


def test_gpickle_and_graphml_carry_clauses_literals_and_k(formula):
    expected = annotated(nx.complement(complement_of(CLAUSES)), CLAUSES)
    pickled = call("reduce", formula, "--format", "gpickle").stdout_bytes
    assert nx.utils.graphs_equal(pickle.loads(pickled), expected)
    xml = call("reduce", formula, "--format", "graphml").stdout_bytes
    graph = nx.read_graphml(io.BytesIO(xml), node_type=lambda name: int(name) - 1)
    assert (graph.graph["k"], graph.nodes, graph.edges) == (3, expected.nodes, expected.edges)
    assert list(read_graph(io.BytesIO(xml), strict=True).edges()) == sorted(expected.edges)


def test_dimacs_comments_give_k_and_each_vertex():
    lines = call("reduce", "-", input="p cnf 2 2\n1 -2 0\n2 0\n").stdout.splitlines()
    assert lines[1:] == [
        "c k = 2",
        "c vertex 1 clause 1 literal 1",
        "c vertex 2 clause 1 literal -2",
        "c vertex 3 clause 2 literal 2",
        "p edge 3 1",
        "e 1 3",
    ]


def test_a_folder_becomes_labelled_complements(tmp_path):
    rng, formulas = random.Random(3), {}
    (tmp_path / "in" / "deep").mkdir(parents=True)
    (tmp_path / "in" / "notes.txt").write_text("not a formula")
    for index, (name, suffix) in enumerate([("a", ".cnf"), ("b.1", ".CNF"), ("deep/a", ".cnf.xz")]):
        formulas[name] = random_formula(rng, 3, 4 + 4 * index, width=2)
        write_cnf(formulas[name], tmp_path / "in" / (name + suffix))
    assert {pysat_says_sat(clauses) for clauses in formulas.values()} == {True, False}

    options = ["--complement", "--labels", "--format", "gpickle"]
    assert call("reduce", tmp_path / "in", "-o", tmp_path / "out", *options).exit_code == 0
    assert len(list((tmp_path / "out").rglob("*.*"))) == 9
    for name, clauses in formulas.items():
        graph = pickle.loads((tmp_path / "out" / f"{name}.gpickle").read_bytes())
        labels = (tmp_path / "out" / f"{name}.result").read_text().splitlines()
        # DIFUSCO's loader takes either of these.
        assert (tmp_path / "out" / f"{name}_unweighted.result").read_text().splitlines() == labels
        assert [data.pop("label") for data in graph.nodes.values()] == list(map(int, labels))
        assert nx.utils.graphs_equal(graph, annotated(complement_of(clauses), clauses))
        chosen = [v for v in graph if labels[v] == "1"]
        assert len(labels) == len(graph)
        assert not graph.subgraph(chosen).edges
        assert len(chosen) == nx.max_weight_clique(nx.complement(graph), None)[1]


def test_no_labels_without_a_proof(tmp_path):
    source = SAMPLES / "random-100-unsat.cnf"
    result = call("reduce", source, "-o", tmp_path / "g.clq.b", "--labels", "--timeout", 0)
    assert result.exit_code == 3
    assert "g.result: not written: no optimum was proved" in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["g.clq.b"]


def test_no_labels_of_a_former_graph_lie_beside_a_new_one(formula, tmp_path):
    graph, other = tmp_path / "g.clq", SAMPLES / "random-100-unsat.cnf"
    assert call("reduce", formula, "-o", graph, "--labels").exit_code == 0
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    refused = call("reduce", other, "-o", graph)
    assert (refused.exit_code, "g.result: these labels" in refused.stderr) == (1, True)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    assert call("reduce", other, "-o", graph, "--labels", "--timeout", 0).exit_code == 3
    assert not (tmp_path / "g.result").exists()


def test_a_folder_gives_each_formula_or_names_what_it_left_out(formula, tmp_path):
    (tmp_path / "w.wcnf").write_text("h 1 0\n3 -1 0\n")
    (tmp_path / "third.txt").write_text("p cnf 0 0\n")
    result = call("reduce", tmp_path, "-o", tmp_path / "out")
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["f.clq", "w.clq"]
    assert f"left out 1 entry, such as {tmp_path / 'third.txt'}" in result.stderr


def test_a_bad_formula_does_not_stop_a_folder(formula, tmp_path):
    (tmp_path / "bad.cnf").write_text("p cnf 1 1\n1 x 0\n")
    result = call("reduce", tmp_path, "-o", tmp_path / "out")
    assert result.exit_code == 1
    assert "bad.cnf, line 2" in result.stderr
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["f.clq"]


def test_outputs_never_replace_inputs_or_each_other(formula, tmp_path):
    write_cnf(CLAUSES, tmp_path / "f.cnf.gz")
    write_cnf(CLAUSES, tmp_path / "g.result")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for arguments, cause in [
        ([formula, "-o", formula, "--format", "dimacs"], "also an input"),
        ([tmp_path / "g.result", "-o", tmp_path / "g.clq", "--labels"], "also an input"),
        ([formula, "-o", tmp_path / "h.result", "--format", "metis", "--labels"], "both go here"),
        ([tmp_path, "-o", tmp_path / "out"], "would go here"),
        ([tmp_path, "-o", formula], "need a folder"),
    ]:
        result = call("reduce", *arguments)
        assert (result.exit_code, cause in result.stderr) == (1, True)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_bad_usage(formula, tmp_path):
    assert call("reduce", tmp_path).exit_code == 2
    assert call("reduce", formula, "--labels").exit_code == 2
    assert call("reduce", formula, "-o", tmp_path / "g.png").exit_code == 2
    assert call("lift", "-", "-").exit_code == 2


def test_huge_output_is_refused_before_it_starts(tmp_path):
    write_cnf([[v, v + 1, v + 2] for v in range(1, 30_000)], tmp_path / "f.cnf")
    result = call("reduce", tmp_path / "f.cnf")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "Smaller: --complement (about" in result.stderr


@pytest.mark.skipif(not shutil.which("cliquer"), reason="cliquer is not installed")
@pytest.mark.parametrize("name", ["g.clq", "g.clq.b"])
@pytest.mark.parametrize(("sample", "code"), [("two-phase-misses", 10), ("all-eight-clauses", 0)])
def test_cliquer_solves_the_graph_and_lift_takes_its_answer(name, sample, code, tmp_path):
    source = SAMPLES / f"{sample}.cnf"
    assert call("reduce", source, "-o", tmp_path / name).exit_code == 0
    found = subprocess.check_output(["cliquer", tmp_path / name], stderr=subprocess.STDOUT)
    result = run("lift", source, "-", input=found.decode())
    assert result.returncode == code
    assert satisfies(model_of(result.stdout), read_cnf(source).clauses) == (code == 10)


@pytest.mark.parametrize(
    "text",
    [
        "2 5 9",
        "2\n5\n9\n0\n",
        "[2, 5, 9]\n",
        "{2,5,9}",
        "[1] 2 5\n[3] 9\n",
        "index\n2\n5\n9\n",
        "2;5;9\r\n",
        "2 5 9\n".encode("utf-16"),
        "# found\n2\t5 9 % three\n",
        "size=3, weight=3:   2 5 9\n",
        "Reading...OK\n  9/9 (max  3)  0.00 s\nsize=1, weight=1: 4\nsize=3, weight=3: 2 5 9\n",
        "c 3 vertices\ns cqu 3\nv 2\nv 5\nv 9\n",
        "solver 1.0\nV 2 5\nV 9 0\n",
        "0\n1\n0\n0\n1\n0\n0\n0\n1\n",
        '"","x"\n"1",2\n"2",5\n"3",9\n',
        '"x"\n"1" 2\n"2" 5\n"3" 9\n',
        "0 1 0 0 1 0 0 0 1",
        "0.0\n1.0\n0.0\n0.0\n1.0\n0.0\n0.0\n0.0\n1.0\n",
        '{"size": 3, "clique": [2, 5, 9]}\n',
        '{\n  "size": 3,\n  "clique": [\n    2,\n    5,\n    9\n  ]\n}\n',
    ],
)
def test_forms_of_a_solution(text):
    assert parse(text) == [1, 4, 8]


@pytest.mark.parametrize(
    ("text", "count", "vertices"),
    [
        ("", 9, []),
        ("0", 9, []),
        ("c nothing\ns UNKNOWN\nv\n", 9, []),
        ("Searching for a single clique...\nNo such clique found.\n", 9, []),
        ("1", 9, [0]),
        ("1 0", 9, [0]),
        ("1", 1, [0]),
        ("0", 1, []),
        ("1 0", 2, [0]),
        ("0 1", 2, [1]),
        ("1 1", 2, [0, 1]),
    ],
)
def test_short_solutions(text, count, vertices):
    assert parse(text, count) == vertices


@pytest.mark.parametrize(
    "options", [{}, {"index": False}, {"sep": ";"}, {"quoting": csv.QUOTE_ALL}]
)
@pytest.mark.parametrize("name", ["vertex", "v", None])
def test_a_column_as_pandas_writes_it(name, options):
    text = pd.Series([2, 5, 9], name=name).to_csv(**options)
    if text.startswith("0"):
        with pytest.raises(InputError, match=r"line 1: .*--heading"):
            parse(text)
    else:
        assert parse(text) == [1, 4, 8]
    assert call("lift", SAMPLES / "tiny.cnf", "-", "--heading", input=text).exit_code == 10


def test_a_title_of_two_cells_is_no_heading_and_an_empty_answer_needs_none():
    tiny, titled = SAMPLES / "tiny.cnf", "Results, run 3\n,0\n0,2\n1,5\n2,9\n"
    assert call("lift", tiny, "-", "--heading", input=titled).exit_code == 10
    assert "s UNKNOWN" in call("lift", tiny, "-", "--heading", input="c no clique\n").output


@pytest.mark.parametrize("lost", ["", "#REF!"])
@pytest.mark.parametrize("heading", [",vertex", "index,vertex"])
@pytest.mark.parametrize("rows", ["{0},2\n1,5\n2,9", "{0},2\n{0},5\n2,9", "0,2\n{0},5\n2,9"])
def test_a_row_that_has_lost_its_index_is_kept(heading, rows, lost):
    assert parse(f"{heading}\n{rows.format(lost)}\n") == [1, 4, 8]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2\n10\n", "line 2: there is no vertex 10"),
        ("1,2\n2,5\n3,9\n", "line 1: column 1 may number the rows"),
        ("rank,vertex\n1,2\n2,5\n", "line 1: which column"),
        (",vertex\n1,2\n2,\n3,9\n", "line 3: '' is not the number of a vertex"),
        (",vertex\n1,\n2,\n3,\n", "line 2: '' is not the number of a vertex"),
        ("0 4 8", "no vertex 0.*counted from 1"),
        ("0\n1\n0\n1\n", "4 values of 0 or 1, but the graph has 9"),
        ("v 1 -2 3 0", "a model already"),
        ("2\n5\nx\n9\n", "line 3: 'x' is not"),
        ("2 5 x", "'x' is not the number of a vertex"),
        ("Segmentation fault", "not a list of vertices"),
        ("size=3, weight=3: 2 5", "size=3, but has 2"),
        ('{"model": [1]}', "JSON"),
    ],
)
def test_bad_solutions(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


@pytest.mark.parametrize(
    ("solution", "code", "output"),
    [
        ("2 5 9", 10, "s SATISFIABLE\nv -1 2 3 0\n"),
        ("2 5", 0, "s UNKNOWN\n"),
        ("", 0, "s UNKNOWN\n"),
        ("1 4 9", 1, "vertices 1 and 4 are the opposite literals 1 and -1"),
        ("1 2", 1, "vertices 1 and 2 are both in clause 1"),
        ("1 4 8", 1, "Shifted by one they are a clique: add 1 to each, to count from 1"),
        ("2 2 9", 1, "vertex 2 is given twice"),
    ],
)
def test_lift(formula, solution, code, output):
    result = call("lift", formula, "-", input=solution)
    assert result.exit_code == code
    assert output in (result.stderr if code == 1 else result.stdout)


@pytest.mark.parametrize(
    "solution",
    [
        "2 4 9",
        "2 2 4 9 9",
        "size=3, weight=3: 2 4 9",
        "0 1 0 1 0 0 0 0 1",
        "-1 +1 -1 1 -1 -1 -1 -1 1",
        "score\n.1\n.9\n0\n8e-1\n.2\n.3\n.1\n.1\n1\n",
        "0,1;0,9;0;0,8;0,2;0,3;0,1;0,1;1",
        "[-3.5, -0.1, -inf, -0.2, -2, -2, -4, -4, -0.3]",
        pd.Series([0.1, 0.9, 0, 0.8, 0.2, 0.3, 0.1, 0.1, 1]).to_csv(),
        "10 90 10 10 80 10 10 10 70",
        "1 3 1 1 3 1 1 1 3",
        "-4 2 -4 -3 5 -2 -2 -1 7",
        "[False  True False False  True False False False  True]",
        "mask\nFALSE\nTRUE\nFALSE\nFALSE\nTRUE\nFALSE\nFALSE\nFALSE\nTRUE\n",
    ],
)
def test_partial_takes_vertices_or_scores(formula, solution):
    result = call("lift", formula, "-", "--partial", input=solution)
    assert result.exit_code == 10
    assert result.stdout == "c false clauses: 0 of 3\ns SATISFIABLE\nv -1 2 3 0\n"


@pytest.mark.parametrize("solution", ["", "1 2 3 4 5 6", "1 5 9 24"])
def test_partial_prints_an_assignment_that_is_no_model(solution):
    source = SAMPLES / "all-eight-clauses.cnf"
    result = call("lift", source, "-", "--partial", input=solution)
    assert result.exit_code == 0
    assert result.stdout.splitlines()[:2] == ["c false clauses: 1 of 8", "s UNKNOWN"]
    assert list(map(abs, model_of(result.stdout))) == [1, 2, 3]


@pytest.mark.parametrize(
    ("solution", "code", "lines"),
    [
        ("1 4", 10, ["o 5", "c false clauses: 1 of 3", "s SATISFIABLE", "v 01"]),
        ("", 10, ["o 2", "c false hard clauses: 0 of 1", "s SATISFIABLE", "v 10"]),
        ("3 4", 0, ["c false hard clauses: 1 of 1", "s UNKNOWN", "v 11"]),
    ],
)
def test_partial_gives_the_cost_of_a_weighted_formula(tmp_path, solution, code, lines):
    (tmp_path / "f.wcnf").write_text("h -1 -2 0\n5 1 0\n2 2 0\n")
    result = call("lift", tmp_path / "f.wcnf", "-", "--partial", input=solution)
    assert result.exit_code == code
    assert set(lines) <= set(result.stdout.splitlines())


@pytest.mark.parametrize(
    ("solution", "cause"),
    [
        ("0.5 0.5", "2 scores, but the graph has 9 vertices"),
        ("0.5\nnan\n", "line 2: 'nan' is not a score"),
        ("1 -1 1", "3 scores, but the graph has 9 vertices"),
        ("1,5\n" * 9, "line 9: the line for each vertex has two numbers"),
        ("1 -2 3 0", "a model already"),
        ("2 10", "there is no vertex 10"),
    ],
)
def test_partial_refuses_what_does_not_fit_the_graph(formula, solution, cause):
    result = call("lift", formula, "-", "--partial", input=solution)
    assert (result.exit_code, result.stdout) == (1, "")
    assert cause in result.stderr
