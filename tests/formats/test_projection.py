"""The variables of `c ind` and `c p show` lines."""

import copy
import io
import pickle
import random

import pytest
from pysat.solvers import Solver
from support import random_formula, run

from sat2clique import Formula, Sat2CliqueWarning, models, read_cnf, write_cnf

TEXT = "p cnf 5 2\n1 2 0\n-1 3 4 0\n"


def read(text):
    return read_cnf(io.StringIO(text), strict=True)


@pytest.mark.parametrize(
    ("lines", "projection"),
    [
        ("", None),
        ("c independent 1 0\nc ind is short for that\nc see c ind 1 0\nc p weight 1 0.5 0\n", None),
        ("c ind 0\n", ()),
        ("c ind 3 1 0\r\nc ind 1 2\n", (1, 2, 3)),
        (" C\tP  SHOW 5 0 c last\nc ind 2 0\n", (2, 5)),
        (f"c ind {'4 ' * 300_000}5 0\n", (4, 5)),
    ],
    ids=range(6),
)
def test_lines_anywhere_in_the_file(lines, projection):
    for text in lines + TEXT, TEXT + lines.rstrip(), f"{lines}{TEXT}%\n0\n":
        formula = read(text)
        write_cnf(formula, file := io.StringIO())
        copies = pickle.loads(pickle.dumps(formula)), copy.copy(formula), Formula(formula)
        for each in formula, read(file.getvalue()), *copies:
            assert each.projection == projection
            assert each == Formula([[1, 2], [-1, 3, 4]], 5)


@pytest.mark.parametrize("words", ["1 x 0", "-1 0", "1 0 2 0", "9" * 5000])
def test_a_damaged_line_leaves_no_projection(words):
    with pytest.warns(Sat2CliqueWarning, match="projection is ignored"):
        assert read(f"c ind 1 0\nc ind {words}\n{TEXT}").projection is None


def test_projected_models_against_pysat():
    rng = random.Random(0)
    for _ in range(30):
        clauses = [*random_formula(rng, 6, 9), [6, -6]]
        shown = rng.sample(range(1, 7), rng.randrange(7))
        line = " ".join([rng.choice(["ind", "p show"]), *map(str, shown), "0"])
        write_cnf(clauses, file := io.StringIO(), comments=[line])
        with Solver(bootstrap_with=clauses) as solver:
            theirs = {tuple(x for x in m if abs(x) in shown) for m in solver.enum_models()}
        formula = read(file.getvalue())
        assert sorted(map(tuple, models(formula, over=formula.projection))) == sorted(theirs)


def test_the_command():
    done = run("solve", "-", "--all", input="c ind 1 2 0\n" + TEXT)
    assert "use --over declared" in done.stderr
    assert "c 20 models" in done.stdout
    done = run(
        "solve", "-", "--all", "--over", "declared", "--over", "5", input="c ind 1 0\n" + TEXT
    )
    assert ("c 4 models" in done.stdout, done.stderr) == (True, "")
    done = run("solve", "-", "--all", "--over", "declared", input=TEXT)
    assert (done.returncode, "'c ind'" in done.stderr) == (1, True)
