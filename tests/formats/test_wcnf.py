import io
import lzma
import pickle
import random
from decimal import Decimal

import pandas as pd
import pytest
from pysat.formula import CNF, WCNF, WCNFPlus
from support import SHARED, table

from sat2clique import (
    Formula,
    InputError,
    LimitError,
    Sat2CliqueWarning,
    WeightedFormula,
    read_cnf,
    read_wcnf,
    solve,
    write_wcnf,
)
from sat2clique.formats.files.source import open_input
from sat2clique.formats.wcnf import parse_either

MOST = 2**63 - 1
FORMULA = WeightedFormula([[1, -2]], [[2, 3], [-1]], [4, 7])


def read(text, **options):
    return read_wcnf(io.StringIO(text), **options)


def written(formula, **options):
    write_wcnf(formula, text := io.StringIO(), **options)
    return text.getvalue()


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("p wcnf 3 3 12\n12 1 -2 0\n4 2 3 0\n7 -1 0\n", FORMULA),
        ("P\tWCNF 3 3 012 c counts\n4 2\n3 0 99 1 -2 0 +7\n-1 0\n%\n0\n", FORMULA),
        ("c 2022\n4 2 3 0\nH\t1 -2 0 c hard\n7 -1 0", FORMULA),
        ("p wcnf 3 3\nh 1 -2 0\n4 2 3 0\n7 -1 0\n", FORMULA),
        (f"p wcnf 3 3 {2**80}\n{2**80} 1 -2 0\n4 2 3 0\n7 -1 0\n", FORMULA),
        ("p wcnf 2 2\n9 1 0\n1 -2 0\n", WeightedFormula([], [[1], [-2]], [9, 1])),
        ("p cnf 5 2\n2 3 0\n0\n", WeightedFormula([], [[2, 3], []], variables=5)),
        ("h 0\n0 0\n0 1 0\n3 0\n", WeightedFormula([[]], [[], [1], []], [0, 0, 3])),
        (f"{MOST} 1 0\n{10**9 + 1} 1 0\n", WeightedFormula([], [[1], [1]], [MOST, 10**9 + 1])),
        ("p wcnf 0 0 1\n", WeightedFormula()),
    ],
)
def test_reads_without_a_warning(text, formula):
    assert read(text, strict=True) == formula


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("4 2 3\nh 1 -2 0\n7 -1 0\n", "line 2: lines lack their final 0"),
        ("h 1 -2 0\n4 2 3 0\n0\n0\n7 -1 0\n0\n", "line 3: zeros that end no clause"),
        ("p wcnf\nh 1 -2 0\n4 2 3 0\n7 -1 0\n", "line 1: the header has no counts"),
        ("p wcnf 3 2 12\n12 1 -2 0\n4 2 3 0\n7 -1 0\n", "declares 2 clauses, but the file holds 3"),
        ("p wcnf 2 3 12\n12 1 -2 0\n4 2 3 0\n7 -1 0\n", "line 3: variable 3 is above"),
        ("2026 exam\np wcnf 3 3 12\n12 1 -2 0\n4 2 3 0\n7 -1 0\n", "line 1: text above the header"),
        ("p wcnf 3 3 8\np wcnf 3 3 8\n8 1 -2 0\n4 2 3 0\n7 -1 0\n", "line 2: the header is given"),
        ("# note\nh 1 -2 0\n4 2 3 0 // note\n7 -1 0\n", "line 1: a comment that"),
        ("h 1 \u22122 0\n4\u00a02 3 0\n7 -1 0\n", "line 1: typographic"),
        ("h,1,-2,0\n4,2,3,0\n7,-1,0,\n", "line 1: commas"),
        ('"p";"wcnf";3;3;8\n8;1;-2;0\n4;2;3;0\n7;-1;0\n', "line 2: commas"),
        ("```\nh 1 -2 0\n4 2 3 0\n7 -1 0\n```\n", "line 1: a Markdown code fence"),
    ],
)
def test_the_only_sensible_reading_comes_with_a_warning(text, cause):
    with pytest.warns(Sat2CliqueWarning, match=cause):
        assert read(text) == FORMULA
    with pytest.raises(InputError, match=cause):
        read(text, strict=True)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("Dear reader,\nhello\n", 1, "not DIMACS"),
        ("", None, "empty.*--lenient"),
        ("2.5 1 0\n", 1, "not a weight: scale"),
        ("p wcnf 1 1\n-3 1 0\n", 2, "not a weight: it is negative"),
        ("1 2 0\n-1 2 0\n", 2, "add the header 'p cnf"),
        ("h 1 0\nheavy 1 0\n", 2, "'heavy' is not a weight"),
        ("h 1 0\n1,000 2 0\n", 2, "not an integer"),
        ("h 1 0\nh 1 h 2 0\n", 2, "'h' is not an integer literal"),
        (f"{MOST + 1} 1 0\n", 1, "past the limit of 9,223"),
        (f"p wcnf 1 1 {2**65}\n{2**64} 1 0\n", 2, "past the limit of 9,223"),
        ("9" * 5000 + " 1 0\n", 1, "past the limit"),
        ("h 4294967297 0\n", 1, "variable 4,294,967,297: past the limit"),
        ("3 1 2\n4 1 0\n", 1, "may or may not go on: add the header 'p wcnf"),
        ("p wcnf 2 2\n3 1 2\n-2 1 2\n", 2, "not all start with a weight"),
        ("p wcnf 2\n", 1, "header must read 'p wcnf"),
        ("p wcnf 1 1 0\n1 1 0\n", 1, "top weight must be above 0"),
        ("p wcnf 1 1 9.5\n1 1 0\n", 1, "scale all the weights"),
        ("p wcnf 1 1 8\np wcnf 1 1 9\n8 1 0\n", 2, "second header"),
        ("p wcnf 1 1\np cnf 1 1\n1 0\n", 2, "second header"),
        ("h 1 0\np wcnf 1 1\n", 2, "must come before"),
        ("p cnf 2 2\n1 0\nh 2 0\n", 3, "h marks a hard clause"),
        ("p wcnf 2 3 9\n9 1 0\n1 2 0\n", 3, "declares 3 clauses.*--lenient"),
        ("h 1 -2 0\n4 2 3 0\n7 -1", 3, "no 0.*--lenient"),
        ("h 1 -2 0\n4 2 3 0\n7 -1\n", 3, "no 0.*--lenient"),
        ("p wcnf 3 3 12\n4 2 3\n12 1 -2\n7 -1\n", 2, "lack their final 0.*--lenient"),
        ("h 1 0\nh -1\n", 2, "no 0.*--lenient"),
        ("h 1 0\nh", 2, "ends at its weight.*--lenient"),
        ("p edge 2 1\ne 1 2\n", 1, "sat2clique clique"),
    ],
    ids=lambda value: repr(value)[:30],
)
@pytest.mark.filterwarnings("ignore:.*lines lack")
def test_errors_give_line_and_cause(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(text)
    assert caught.value.line == line


def test_a_cut_after_a_weight_leaves_no_empty_clause():
    with pytest.warns(Sat2CliqueWarning, match="ends at its weight"):
        assert read("h 1 0\nh ", lenient=True) == WeightedFormula([[1]])


@pytest.mark.parametrize("header", [True, False])
def test_pysat_and_we_read_back_what_we_write(header):
    rng = random.Random(0)
    for _ in range(100):
        hard, soft = (
            [rng.choices([-3, -1, 1, 2], k=rng.randrange(4)) for _ in range(rng.randrange(4))]
            for _ in "hs"
        )
        formula = WeightedFormula(hard, soft, [rng.choice([0, 7, MOST]) for _ in soft])
        assert read(written(formula, header=header), strict=True) == formula
        weights = [rng.randint(1, 2**40) for _ in soft]
        text = written(WeightedFormula(hard, soft, weights), header=header, comments=["a\n1 0"])
        theirs = WCNF(from_string=text)
        assert (theirs.hard, theirs.soft, theirs.wght) == (hard, soft, weights)
        assert written(theirs, header=header, comments=["a\n1 0"]) == text


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("f", "c\np wcnf 2 1\n1 2 0\n", WeightedFormula),
        ("f", "1 2 0\n" * 50_000 + "h 1 0\n", WeightedFormula),
        ("f.WCNF", "1 2 0\n", WeightedFormula),
        ("f.wcnf", "p cnf 2 1\n1 2 0\n", Formula),
        ("f", "H 2 O, a title\np cnf 2 1\n1 2 0\n", Formula),
    ],
    ids=range(5),
)
@pytest.mark.filterwarnings("ignore:.*text above the header")
def test_weights_are_told_by_content_and_then_by_name(tmp_path, name, text, kind):
    (path := tmp_path / name).write_text(text)
    with open_input(path) as opened:
        assert type(parse_either(opened)) is kind
    if kind is WeightedFormula:
        with pytest.raises(InputError, match="try `sat2clique maxsat`"):
            read_cnf(path)


def test_a_literal_of_plain_cnf_is_not_taken_for_a_weight(tmp_path):
    (path := tmp_path / "f.cnf").write_text("1 2 0\n1 -2 0\n3 0\n")
    with pytest.raises(InputError, match="by its name this is plain CNF"):
        read_wcnf(path)
    for header in True, False:
        write_wcnf(FORMULA, path, header=header)
        assert read_wcnf(path) == FORMULA


def test_the_value():
    assert pickle.loads(pickle.dumps(FORMULA)) == FORMULA
    same = WeightedFormula(Formula([[1, -2]]), CNF(from_clauses=FORMULA.soft), [4.0, Decimal(7)])
    assert len({FORMULA, same, WeightedFormula(FORMULA.hard, FORMULA.soft)}) == 2
    with pytest.raises(InputError, match="try solve_maxsat"):
        solve(FORMULA)
    (plus := WCNFPlus()).append([[1, 2], 1], is_atmost=True)
    with pytest.raises(InputError, match="cardinality"):
        written(plus)


@pytest.mark.parametrize(
    "weights", [[], [1, 2], [-1], [0.5], [float("inf")], [True], ["1"], [None], 1, "1", {0: 1}]
)
def test_bad_weights(weights):
    with pytest.raises(InputError, match="weight"):
        WeightedFormula([], [[1]], weights)


def test_the_limit_of_a_weight():
    with pytest.raises(LimitError):
        WeightedFormula([], [[1]], [MOST + 1])


@pytest.mark.parametrize("row", table("data/maxsat.tsv")[::3], ids=lambda row: row["file"])
def test_public_files_read_as_in_pysat(row):
    text = lzma.decompress((path := SHARED / "data" / row["file"]).read_bytes()).decode()
    theirs = CNF(from_string=text).weighted() if "p cnf" in text else WCNF(from_string=text)
    ours = read_wcnf(path)
    assert (ours.hard, ours.soft, list(ours.weights)) == (theirs.hard, theirs.soft, theirs.wght)


@pytest.mark.parametrize("form", ["legacy", "mse22"])
def test_what_pysat_writes_is_read_as_it_was_or_refused_for_its_zero(form):
    rng = random.Random(0)
    for _ in range(300):
        theirs = WCNF()
        for _ in range(rng.randint(1, 4)):
            weight = rng.choice([None, 3, 5.0, 1e16, Decimal("2.000"), Decimal("1E+3")])
            theirs.topw = 10**17 if rng.random() < 0.5 else 1e17
            theirs.append(rng.choices(range(-3, 4), k=rng.randint(1, 3)))
            if weight:
                theirs.soft.append(theirs.hard.pop())
                theirs.wght.append(weight)
        theirs.to_fp(file := io.StringIO(), format=form)
        clauses = theirs.soft + theirs.hard
        if zeros := [n for n, clause in enumerate(clauses, 1 + (form == "legacy")) if 0 in clause]:
            with pytest.raises(InputError, match="0 is not a literal") as caught:
                read(file.getvalue())
            assert caught.value.line in zeros
        else:
            ours = read(file.getvalue(), strict=True)
            assert (ours.hard, ours.soft, [*ours.weights]) == (
                theirs.hard,
                theirs.soft,
                theirs.wght,
            )


@pytest.mark.parametrize("text", ["\n", "c nothing to satisfy\n"])
def test_a_file_with_no_clause(text):
    with pytest.warns(Sat2CliqueWarning, match="no clause"):
        assert read(text, strict=True) == WeightedFormula()


@pytest.mark.parametrize("weight", ["-4", "-4.0", "-.5", "-1e3"])
def test_a_negative_weight_among_hard_clauses_needs_no_header(weight):
    with pytest.raises(InputError, match=r"line 2: .*negative[^.]*$"):
        read(f"h -1 2 0\n{weight} 1 0\n")


def test_a_table_is_no_list_of_weights():
    table = pd.DataFrame([[5], [7]])
    assert WeightedFormula([], [[1], [2]], table[0]).weights == (5, 7)
    with pytest.raises(InputError, match="one column"):
        WeightedFormula([], [[1], [2]], table.T)
