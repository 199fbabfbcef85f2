import shutil
import zipfile

import pytest
from support import SAMPLES

from sat2clique import InputError, Sat2CliqueWarning, check
from sat2clique.checking.known_answers import known_answers


@pytest.fixture
def answers(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def read(text, files=("a.cnf", "b.cnf", "c.cnf"), encoding="utf-8", table="known.csv"):
        (tmp_path / table).parent.mkdir(exist_ok=True)
        (tmp_path / table).write_bytes(text.encode(encoding))
        return known_answers(table, files)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "file,answer\na.cnf,SAT\nb.cnf,UNSAT\nc.cnf,\n",
        'sep=;\r\n"Answer";"né";"File"\r\nsatisfiable;"1;2";a.cnf\r\n;;\r\nUnsatisfiable;;b.cnf',
        "Résultats\n\n\tFILE\tANSWER\n0\ta.cnf\t10.0\n1\tb.cnf\t20,0\n2\tc.cnf\n",
        "file   answer\n./a.cnf.xz  10\n# b is hard\n.\\b.cnf   20\nc.cnf unknown\n",
        "hash,filename,result\n0a,a.cnf.xz,sat\n1b,b.cnf.xz,unsat\n",
        "name,file,status,answer\nx,a.cnf,done,SAT\ny,b.cnf,done,UNSAT\n",
        "# file answer\ra.cnf sat\rb.cnf unsat\r",
        "file | answer\na.cnf | s SATISFIABLE\nb.cnf | s UNSATISFIABLE\na.cnf | SAT\n",
    ],
)
def test_tables_as_people_save_them(answers, text, encoding):
    assert answers(text, encoding=encoding) == {"a.cnf": "SAT", "b.cnf": "UNSAT"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "needs a heading"),
        ("name,result,status\na.cnf,SAT,UNSAT\n", "needs a heading"),
        ("file,answer\na.cnf,SAT\nb.cnf,maybe\n", "line 3: 'maybe' is no answer"),
        ("file,answer\na.cnf,10.05\n", "line 2: '10.05' is no answer"),
        ("file,answer\na.cnf,SAT\n./a.cnf.gz,20\n", "line 3: 'a.cnf' is UNSAT here, and SAT on"),
        ('file,answer\n"a.cnf,SAT\nb.cnf,SAT\n', "quote"),
    ],
)
def test_a_bad_table_is_refused(answers, text, cause):
    with pytest.raises(InputError, match=cause):
        answers(text)


def test_accents_match_however_they_are_stored(answers):
    assert answers("file,answer\n\u00e9.cnf,SAT", ["e\u0301.cnf"]) == {"e\u0301.cnf": "SAT"}


def test_a_table_without_answers_gets_a_warning(answers):
    with pytest.warns(Sat2CliqueWarning, match="gives no file an answer"):
        assert answers("file,answer\n,SAT\na.cnf,\n") == {}


def test_a_path_goes_before_a_name_and_a_name_must_be_unique(answers):
    files = ["data/x/f.cnf.xz", "data/y/f.cnf", "more/z/f.cnf", "g.cnf", "data/g.cnf", "w/h.cnf"]
    rows = [
        "x/f.cnf,SAT",
        "z/f.cnf,UNSAT",
        "f.cnf,SAT",
        "g.cnf,SAT",
        "u/h.cnf,SAT",
        "v/h.cnf,UNSAT",
    ]
    with pytest.warns(Sat2CliqueWarning, match="line 4: .* 3 rows of the table") as told:
        found = answers("\n".join(["file,answer", *rows]), files, table="data/known.csv")
    assert found == {"data/x/f.cnf.xz": "SAT", "more/z/f.cnf": "UNSAT", "data/g.cnf": "SAT"}
    assert len(told) == 1


@pytest.mark.parametrize("row", ["sat/1.cnf", "/old/sat/1.cnf", "1.cnf"])
def test_an_answer_never_goes_to_another_file_of_the_same_name(answers, tmp_path, row):
    (tmp_path / "1.cnf.xz").touch()
    with pytest.warns(Sat2CliqueWarning, match="matches 1 row"):
        assert answers(f"file,answer\n{row},SAT\n", ["unsat/1.cnf"]) == {}


def test_verdicts_and_a_table_that_is_added_and_then_corrected(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    with zipfile.ZipFile("set.zip", "w") as archive:
        archive.write(SAMPLES / "tiny.cnf", "a.cnf")
        archive.write(SAMPLES / "pigeonhole-4.cnf", "b.cnf")
    paths = ["set.zip", shutil.copy(SAMPLES / "tiny.cnf", "c.cnf")]
    options = {"reference": "none", "out": "rows.csv", "resume": True, "jobs": 1}
    first = list(check(paths, **options))
    (table := tmp_path / "known.csv").write_text("file,answer\na.cnf,SAT\nb.cnf,SAT\n")
    rows = list(check(paths, expect=table, **options))
    assert [row.seconds for row in rows] == [row.seconds for row in first]
    assert [(row.verdict, row.expected) for row in rows] == [
        ("agree", "SAT"),
        ("wrong", "SAT"),
        ("unchecked", None),
    ]
    assert rows[1].message == "the engine says UNSAT, but the table says SAT"
    table.write_text("file,answer\nb.cnf,UNSAT\n")
    assert [row.verdict for row in check(paths, expect=table, **options)][1] == "agree"


def test_the_table_tells_a_miss_and_a_reference_that_lies(tmp_path):
    (table := tmp_path / "known.tsv").write_text("file\tanswer\ntwo-phase-misses.cnf\tSAT\n")
    solvers = ["liar=sh -c 'exit 20'", "shy=echo s UNKNOWN"]
    file = SAMPLES / "two-phase-misses.cnf"
    liar, shy = check(file, engine="two-phase", solver=solvers, expect=table)
    assert (liar.verdict, shy.verdict) == ("wrong", "missed")
    assert liar.message == "the reference says UNSAT, but the table says SAT"
