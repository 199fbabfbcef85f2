"""What a notebook shows, and the lesson."""

import ast
import json
import pickle

import pytest
from paper_examples import FIFTEEN
from support import ROOT, SAMPLES, run

from sat2clique import ArgumentError, Formula, LimitError, explain


def test_the_function_tells_what_the_command_does(tmp_path):
    path = SAMPLES / "two-phase-misses.cnf"
    explanation = pickle.loads(pickle.dumps(explain(path)))
    assert f"{explanation}\n" == run("explain", path).stdout.replace(path.name, "Formula")
    run("explain", path, "-o", tmp_path / "command.html")
    explanation.save(tmp_path / "function.html")
    page = (tmp_path / "command.html").read_text("utf-8").replace(path.name, "Formula")
    assert (tmp_path / "function.html").read_text("utf-8") == page


def test_a_graph_is_explained_too():
    assert "Two-phase missed a 5-clique" in explain(FIFTEEN).text


def test_what_cannot_be_explained():
    with pytest.raises(ArgumentError, match="no weights"):
        explain(SAMPLES / "timetable.wcnf")
    with pytest.raises(LimitError, match="too many to show"):
        explain(SAMPLES / "random-50.cnf")


@pytest.mark.parametrize(
    ("clauses", "shown"),
    [
        ([[1, -12], [3], []], "(x₁ \N{LOGICAL OR} ¬x₁₂) ∧ (x₃) ∧ ⊥"),
        ([], "\N{DOWN TACK}"),
    ],
)
def test_a_small_formula_shows_its_clauses(clauses, shown):
    assert Formula(clauses)._repr_html_().replace("\N{NO-BREAK SPACE}", " ") == f"<p>{shown}</p>"


def test_a_large_formula_shows_only_its_size():
    assert Formula([[1]] * 121)._repr_html_() is None


def test_the_lesson_runs_and_shows_what_it_says(capsys):
    """Its cells are plain Python, so they need no Jupyter: each shows its last expression."""
    notebook = json.loads((ROOT / "docs/lesson.ipynb").read_text("utf-8"))
    scope, shown = {}, []
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            tree = ast.parse("".join(cell["source"]))
            last = tree.body.pop() if isinstance(tree.body[-1], ast.Expr) else None
            exec(compile(tree, cell["id"], "exec"), scope)
            if last:
                shown.append(eval(ast.unparse(last), scope))
    dinner, graph, pick, guests, steps, miss, lost = shown
    assert dinner._repr_html_().count("∧") == 2
    assert "¬Ada" in graph._repr_svg_()
    assert "1 pair clashes" in pick._repr_svg_()
    assert guests in (["Ada", "Cy"], ["Bo"])
    assert "finds a 3-clique" in steps._repr_html_()
    assert all(max(clause) > 0 for clause in miss.clauses)
    assert capsys.readouterr().out == "two-phase UNKNOWN\nexact SAT\n"
    assert "two-phase never takes a step back" in lost._repr_html_()
