import csv
import hashlib
import json
import re
import resource
from dataclasses import replace

import pytest
from faults import write
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, run

from sat2clique import InputError, OutputError, Status, __version__
from sat2clique.checking.batch import check
from sat2clique.checking.rows.results import ResultFile
from sat2clique.checking.rows.row import FIELDS, FIELDS_OF_FORMAT, CheckRow

ROW = CheckRow(file="a", engine="auto", reference="cadical195", verdict="agree", seconds=1234.5)
formats = pytest.mark.parametrize("suffix", [".jsonl", ".csv"])


def store(path, *rows):
    with ResultFile(str(path), resume=False, force=True) as results:
        for row in rows:
            results.add(row)


def resumed(path):
    return ResultFile(str(path), resume=True, force=False)


@formats
@settings(max_examples=60)
@given(name=st.text("=+-@'\",;\t\r\n 1aé\udcff", min_size=1))
def test_any_name_comes_back_and_is_never_a_formula(tmp_path, suffix, name):
    path = tmp_path / f"rows{suffix}"
    row = replace(ROW, file=name, message=name, status=Status.SAT, clauses=0)
    store(path, row)
    with resumed(path) as results:
        assert results.earlier(name) == [row]
    if suffix == ".csv":
        with path.open(newline="", errors="surrogateescape", encoding="utf-8") as file:
            (cells,) = csv.DictReader(file)
        assert not cells["file"].lstrip().startswith(tuple("=+-@"))
        assert cells["status"] == "SAT"


@formats
def test_a_file_cut_anywhere_keeps_exactly_its_whole_rows(tmp_path, suffix):
    path = tmp_path / f"rows{suffix}"
    rows, wholes = [ROW, replace(ROW, file='b"\nc')], []
    for count in range(3):
        store(path, *rows[:count])
        wholes.append(path.read_bytes())
    for size in range(len(wholes[2]) + 1):
        path.write_bytes(wholes[2][:size])
        # A row that lacks only its line end is whole.
        count = sum(len(whole.rstrip()) <= size for whole in wholes[1:])
        with resumed(path) as results:
            assert [kept for row in rows for kept in results.earlier(row.file)] == rows[:count]
        assert path.read_bytes() == wholes[count]


@formats
@pytest.mark.parametrize(
    "damage", [b"my notes", b"my notes\n", b'{"my": 1}', b'%s"\n%s', b"%s[1]\n%s"]
)
def test_what_is_not_a_result_file_is_left_alone(tmp_path, suffix, damage):
    path = tmp_path / f"rows{suffix}"
    store(path, ROW)
    content = damage.replace(b"%s", path.read_bytes())
    path.write_bytes(content)
    with pytest.raises(InputError, match="cannot resume"), resumed(path):
        pass
    assert path.read_bytes() == content


@formats
@pytest.mark.parametrize(
    "edit",
    [
        lambda text: text.replace("\r\n", "\n").replace("\n", "\r").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.rstrip().encode(),
        lambda text: text.replace(",,", ",NA,").encode(),
        lambda text: ("\n" + text + text).encode(),
    ],
    ids=["CR", "UTF-16", "mark", "no last line end", "R", "joined"],
)
def test_a_file_that_an_editor_saved_keeps_every_row(tmp_path, suffix, edit):
    rows = [ROW, replace(ROW, file="b", message="KeyError: {'a': 1}"), replace(ROW, file="c")]
    store(path := tmp_path / f"rows{suffix}", *rows[:2])
    path.write_bytes(edit(path.read_bytes().decode()))
    assert resumed(path).read() == rows[:2]
    with resumed(path) as results:
        results.add(rows[2])
    assert resumed(path).read() == rows


def test_a_row_that_is_cut_in_its_last_cell_is_torn(tmp_path):
    store(
        path := tmp_path / "rows.csv",
        replace(ROW, verdict="wrong", timing="search", cause="disputed"),
    )
    whole = path.read_bytes()
    for cut in range(3, 11):
        path.write_bytes(whole[:-cut])
        assert resumed(path).read() == []


def test_a_title_above_the_rows_is_kept(tmp_path):
    store(path := tmp_path / "rows.csv", ROW)
    path.write_bytes(b"My experiment\r\n" + path.read_bytes())
    with resumed(path) as results:
        results.add(later := replace(ROW, verdict="wrong"))
    assert (path.read_text().splitlines()[0], resumed(path).read()) == ("My experiment", [later])


def test_an_earlier_format_keeps_every_character(tmp_path):
    row = replace(ROW, format_version=2, file='a\r\u200b" , ')
    with (path := tmp_path / "rows.csv").open("w", newline="", encoding="utf-8") as file:
        names = FIELDS_OF_FORMAT[2]
        csv.writer(file).writerows([names, [getattr(row, name) for name in names]])
    with resumed(path) as results:
        assert results.earlier(row.file) == [row]


@formats
def test_what_resume_runs_again(monkeypatch, tmp_path, suffix):
    monkeypatch.chdir(tmp_path)
    kept = {
        "=same": {},
        "short-but-decided": {"timeout": 1.0},
        "same-limit": {"verdict": "timeout"},
        "wrong": {"verdict": "wrong"},
        "warned": {"warnings": "there is no 'p cnf' header"},
    }
    stale = {
        "content": {"sha256": "0"},
        "engine": {"engine": "exact"},
        "reference": {"reference": "minisat22"},
        "error": {"verdict": "error"},
        "lenient": {"warnings": "it may be cut short (accepted by --lenient)"},
        "short": {"verdict": "timeout", "timeout": 1.0},
        "short-unchecked": {"reference_status": Status.UNKNOWN, "timeout": 1.0},
    }
    rows = [replace(ROW, file="of another run")]
    for name, changes in (kept | stale).items():
        digest = hashlib.sha256(write(tmp_path / name).read_bytes()).hexdigest()
        rows.append(replace(ROW, **{"file": name, "sha256": digest, "timeout": 60.0, **changes}))
    out = tmp_path / f"rows{suffix}"
    store(out, *rows)
    write(tmp_path / "new")

    now = list(check([*kept, *stale, "new"], out=out, resume=True, jobs=1))
    assert [row.file for row in now if row.seconds == ROW.seconds] == list(kept)
    assert len(out.read_text().splitlines()) == 2 + len(now) + (suffix == ".csv")
    with resumed(out) as results:
        assert [row for row in [rows[0], *now] if row not in results.earlier(row.file)] == []


def test_of_two_rows_for_a_file_the_later_counts(tmp_path):
    path, later = tmp_path / "rows.jsonl", replace(ROW, verdict="wrong")
    store(path, ROW, later)
    with resumed(path) as results:
        assert results.earlier("a") == [later]
    assert json.loads(path.read_text())["verdict"] == "wrong"


@formats
def test_a_row_that_is_run_again_keeps_its_place(tmp_path, suffix):
    store(path := tmp_path / f"rows{suffix}", ROW, other := replace(ROW, file="b"))
    with resumed(path) as results:
        results.add(later := replace(ROW, verdict="wrong"))
    assert resumed(path).read() == [later, other]


def test_an_existing_file_is_protected(tmp_path):
    formula, out = write(tmp_path / "f.csv"), tmp_path / "rows.csv"
    out.write_text("mine")
    with pytest.raises(OutputError, match=r"--resume.*--force"):
        check(formula, out=out)
    with pytest.raises(OutputError, match="also an input"):
        check(formula, out=formula, force=True)
    assert out.read_text() == "mine"
    with ResultFile(str(out), resume=False, force=True):
        with pytest.raises(OutputError, match="another check"):
            next(check(formula, out=out, force=True))
        assert out.read_text().startswith("format_version,file,")


def test_a_lazy_batch_does_not_replace_rows_written_since_it_was_made(tmp_path):
    first, second = (check(write(tmp_path / "f.cnf"), out=tmp_path / "r.csv") for _ in range(2))
    assert len(list(first)) == 1
    with pytest.raises(OutputError, match="this file exists"):
        next(second)


def test_a_report_never_replaces_a_formula(tmp_path):
    before = (a := write(tmp_path / "a.cnf")).read_text()
    assert run("check", "--report", a, write(tmp_path / "b.cnf")).returncode == 2
    assert a.read_text() == before


def test_a_full_disk_leaves_whole_rows(tmp_path):
    for name in range(6):
        write(tmp_path / f"{name}.cnf")
    arguments = ["check", ".", "--jobs", "1", "--out", "rows.jsonl"]
    done = run(
        *arguments,
        cwd=tmp_path,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1900, 1900)),
    )
    assert done.returncode == 1
    assert done.stderr == "error: rows.jsonl: cannot write: File too large\n"
    assert len([json.loads(x) for x in (tmp_path / "rows.jsonl").read_text().splitlines()]) == 2
    assert run(*arguments, "--resume", cwd=tmp_path).returncode == 0
    assert (tmp_path / "rows.jsonl").read_text().count("\n") == 6


def test_the_manual_defines_every_field():
    manual = (ROOT / "docs/checking.md").read_text()
    table = manual.partition("| Field | Value |")[2].partition("\n\n")[0]
    first_cells = "".join(line.split("|")[1] for line in table.splitlines()[2:])
    assert re.findall(r"`(\w+)`", first_cells) == list(FIELDS)


def resave(path, encoding="utf-8", added=(), **dialect):
    """As a spreadsheet with decimal commas does. Added columns go first."""
    with path.open(newline="", encoding="utf-8") as file:
        heading, *rows = csv.reader(file)
    with path.open("w", newline="", encoding=encoding) as file:
        writer = csv.writer(file, **dialect)
        writer.writerow([*added, *heading])
        for row in rows:
            notes = [f'{name}: für "{row[1]}";\n1,5' for name in added]
            writer.writerow([*notes, *(cell.replace("1234.5", "1234,5") for cell in row)])


@pytest.mark.parametrize("added", [(), ("note", "")])
@pytest.mark.parametrize(
    "way",
    [
        {},
        {"delimiter": ";", "encoding": "utf-8-sig"},
        {"delimiter": "\t", "encoding": "utf-16"},
        {"quoting": csv.QUOTE_ALL},
        {"lineterminator": "\r", "quoting": csv.QUOTE_ALL},
    ],
    ids=str,
)
def test_a_csv_that_a_spreadsheet_saved_resumes_with_its_added_columns(tmp_path, way, added):
    path, other = tmp_path / "rows.csv", replace(ROW, file="b")
    store(path, ROW, other)
    resave(path, added=added, **way)
    later = [replace(other, verdict="wrong"), replace(ROW, file="c")]
    for row in later:
        with resumed(path) as results:
            assert results.earlier("a") == [ROW]
            results.add(row)
    with path.open(newline="", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [row["file"] + row["verdict"] for row in rows] == ["aagree", "bwrong", "cagree"]
    assert list(rows[0]) == [*FIELDS, *added]
    for name in added:
        assert [row[name] for row in rows] == [*(f'{name}: für "{f}";\n1,5' for f in "ab"), ""]


def test_an_open_quote_does_not_take_the_rows_below_it_for_a_torn_one(tmp_path):
    store(path := tmp_path / "rows.csv", ROW, replace(ROW, file="b"))
    content = b"".join(b"note," + line for line in path.read_bytes().splitlines(keepends=True))
    path.write_bytes(content.replace(b",a,", b',"a,'))
    with pytest.raises(InputError, match=r"line 2: .*quote is not closed"):
        resumed(path).read()


def test_only_a_padded_row_is_trimmed(tmp_path):
    store(path := tmp_path / "rows.csv", ROW, blank := replace(ROW, file="b "))
    heading, first, second = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(heading + first.replace(b",", b" , ") + second)
    assert resumed(path).read() == [ROW, blank]


def test_the_last_row_of_a_saved_csv_is_kept_unless_it_is_torn(tmp_path):
    store(path := tmp_path / "rows.csv", ROW)
    resave(path, delimiter=";")
    unended = path.read_bytes().rstrip()
    for content, rows in (unended, [ROW]), (unended[:-9], []):
        path.write_bytes(content)
        with resumed(path) as results:
            assert results.earlier("a") == rows


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"agree", b"fine", "line 2: .*its verdict is 'fine'"),
        (b"\n3;", b"\n4;", "line 2: .*its format is 4"),
        (b"agree", b"agree;x", "line 2: .*not a row"),
        (b";a;", b';"a"b;', "line 2: .*quote"),
        (b"sha256", b"sum", "line 1: .*called sha256"),
    ],
)
def test_a_saved_csv_that_is_damaged_is_left_alone(tmp_path, old, new, cause):
    store(path := tmp_path / "rows.csv", ROW)
    resave(path, delimiter=";")
    path.write_bytes(content := path.read_bytes().replace(old, new))
    with pytest.raises(InputError, match=cause), resumed(path):
        pass
    assert path.read_bytes() == content


def formulas_of_the_fixtures(folder):
    write(folder / "f.cnf")
    (folder / '=unsat, "é".cnf').write_text("p cnf 1 2\n1 0\n-1 0\n")
    (folder / "headless.cnf").write_text("1 2 0\n")
    (folder / "bad.cnf").write_text("p cnf 1 1\nx 0\n")
    return [path.name for path in folder.glob("*.cnf")]


@formats
def test_rows_of_format_2_resume_and_report(tmp_path, suffix):
    """A build of the commit 69e7f6b wrote them, with these options and a known answer."""
    files = formulas_of_the_fixtures(tmp_path)
    (out := tmp_path / f"rows{suffix}").write_bytes(
        (ROOT / f"tests/checking/rows/rows-69e7f6b{suffix}").read_bytes()
    )
    before = resumed(out).read()
    assert [(row.certificate, row.expected) for row in before[::2]] == [
        ("model", "SAT"),
        ("proof", None),
        ("model", None),
        (None, None),
    ]
    assert run("report", out, "-o", "p.html", cwd=tmp_path).returncode == 0
    page = (tmp_path / "p.html").read_text()
    assert "ones was wrong on 1 file." in page
    assert "PAR-2" not in page
    solver = r'ones=printf "s SATISFIABLE\nv 1 2 0\n"'
    options = ["--proofs", "--reference", "cadical195", "--solver", solver, "--resume"]
    done = run("check", *files, *options, "--out", out, cwd=tmp_path)
    assert "Kept the earlier rows of 3 files" in done.stdout
    assert "ranking is by files decided alone" in done.stdout
    assert done.stdout.endswith("5 agree, 1 wrong, 2 error.\n")
    assert resumed(out).read()[:6] == before[:6]


@formats
@pytest.mark.parametrize("build", ["0.1.0", "64c1b8e"])
def test_rows_of_format_1_resume_and_report(tmp_path, suffix, build):
    """Builds of the commits 3381493 (which is 0.1.0) and 64c1b8e wrote them."""
    files = formulas_of_the_fixtures(tmp_path)
    stored = (ROOT / f"tests/checking/rows/rows-{build}{suffix}").read_bytes()
    (out := tmp_path / f"rows{suffix}").write_bytes(stored)
    *before, bad = resumed(out).read()
    assert out.read_bytes() == stored
    assert [row.status for row in before] == ["SAT", "UNSAT", "SAT"]
    assert {
        getattr(row, name) for row in before for name in set(FIELDS) - set(FIELDS_OF_FORMAT[1])
    } == {None}
    done = run("check", *files, "--out", out, "--resume", "--report", "p.html", cwd=tmp_path)
    assert "Kept the earlier rows of 3 files" in done.stdout
    assert "4 files: 3 agree, 1 error" in done.stdout
    assert "f.cnf" in (tmp_path / "p.html").read_text()
    assert resumed(out).read() == [
        *before,
        replace(
            bad,
            format_version=3,
            timing="search",
            cause="unreadable",
            sat2clique_version=__version__,
        ),
    ]


def test_a_users_column_in_format_1_keeps_its_cells_though_format_2_has_its_name(tmp_path):
    heading, *lines = (
        (ROOT / "tests/checking/rows/rows-64c1b8e.csv").read_text("utf-8").splitlines()
    )
    text = "".join([f"{heading},expected\n", *(f"{line},soon\n" for line in lines)])
    (path := tmp_path / "rows.csv").write_text(text, "utf-8")
    with resumed(path), path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [(row["expected"], row["expected (added)"]) for row in rows] == [("", "soon")] * 4
