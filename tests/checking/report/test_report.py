"""The report page, in a real browser."""

import shlex
import shutil
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from support import SAMPLES, run

from sat2clique import Status
from sat2clique.checking.report.page import report_page
from sat2clique.checking.report.summary import Summary
from sat2clique.checking.rows.results import ResultFile
from sat2clique.checking.rows.row import CheckRow

ROW = CheckRow(
    file="", engine="auto", reference="cadical195", verdict="error", timing="search", timeout=60.0
)
HOSTILE = "<img src=x onerror=alert(1)>&amp;\"'.cnf"


def page_of(rows: list[CheckRow]):
    summary = Summary("A test.")
    for row in rows:
        summary.add(row)
    return "".join(report_page(summary, {"": rows}))


def solved(name, seconds, clauses, two_phase):
    sides = {"status": Status.SAT, "reference_status": Status.SAT, "reference_seconds": 0.0}
    fields = {"seconds": seconds, "clauses": clauses, "two_phase": two_phase}
    return replace(ROW, file=name, verdict="agree", **sides, **fields)


def test_the_page_in_chromium(tmp_path):
    api = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or pytest.skip("needs chromium")
    rows = [
        solved("f10.cnf", 0.5, 9, "found"),
        solved("f2.cnf", 12.0, 10, "not-found"),
        solved(HOSTILE, 1e-06, 1500, "stopped"),
        replace(ROW, file="f3\udcff.cnf", message=HOSTILE),
    ]
    path = tmp_path / "report.html"
    path.write_text(page_of([replace(row, engine="two-phase") for row in rows]), encoding="utf-8")
    with api.sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        events = []
        for kind in "request", "pageerror", "dialog":
            page.on(kind, lambda event: events.append(getattr(event, "url", event)))
        page.goto(path.as_uri())

        def shown():
            return page.locator("#files tbody tr:visible td:first-child").all_text_contents()

        bad = "f3\\udcff.cnf"
        assert page.inner_text("h1") == "4 files: 3 agree, 1 error"
        assert shown() == [HOSTILE, "f2.cnf", bad, "f10.cnf"]
        assert (page.locator(".tile").count(), page.locator("#wrong").count()) == (2, 0)
        assert page.locator("circle.dot").count() == 3
        assert page.locator("rect title").all_text_contents() == [
            "found: 1 of 2",
            "missed: 1 of 2",
            "stopped: 1 of 1",
        ]
        page.click("#files th button:text-is('time')")
        assert shown() == [HOSTILE, "f10.cnf", "f2.cnf", bad]
        page.click("#files th button:text-is('time')")
        assert shown() == ["f2.cnf", "f10.cnf", HOSTILE, bad]
        page.fill("#search", "F1")
        assert shown() == ["f10.cnf"]
        page.fill("#search", "")
        page.select_option("#verdict", "error")
        assert shown() == [bad]
        assert events == [path.as_uri()]

        many = [solved(f"f{n}.cnf", n / 100, 9, "stopped") for n in range(300)]
        late = {"reference": HOSTILE, "reference_status": Status.UNKNOWN, "verdict": "unchecked"}
        many[0] = replace(many[0], reference_status=Status.UNKNOWN, verdict="unchecked")
        path.write_text(page_of(many + [replace(row, **late) for row in many]), encoding="utf-8")
        page.goto(path.as_uri())
        ranked = page.locator("#solvers td:first-child").all_text_contents()
        assert ranked == ["sat2clique auto", "cadical195", HOSTILE, "virtual best"]
        assert page.locator("polyline").count() == 4
        assert page.text_content("details") == "Only sat2clique auto decides 1 filef0.cnf"
        assert (page.locator("circle.dot").count(), page.locator("circle.sat").count()) == (
            200,
            200,
        )
        assert page.locator("#dots title").first.text_content() == "f299.cnf: 2.99 s against 0 ms"
        assert page.get_attribute("path.dots.sat", "d").count("h0") == 99
        page.select_option("#up", index=2)
        assert page.locator("svg:has(#dots) .axis").all_text_contents() == [
            "time of cadical195",
            f"time of {HOSTILE}",
        ]
        assert page.locator("circle.undecided").count() == 200
        assert "two-phase" not in page.inner_text("body").lower()
        assert "missed" not in page.inner_text("body")
        assert page.locator("#files tbody tr").count() == 200
        for _ in range(2):
            page.click("#more")
        assert page.locator("#files tbody tr").count() == 600
        assert page.is_hidden("#more")

        lie = {"reference": "x", "reference_status": Status.UNSAT, "reference_command": HOSTILE}
        lie |= {"verdict": "wrong", "cause": "reference-contradicted", "message": "it lies"}
        path.write_text(page_of([replace(row, **lie) for row in many[:11]]), encoding="utf-8")
        page.goto(path.as_uri())
        assert page.locator("h2").first.inner_text() == "x was wrong on 11 files."
        command = shlex.split(page.locator("#wrong code").first.inner_text(), comments=True)
        assert command == ["sat2clique", "refute", "f0.cnf", "--solver", HOSTILE]
        assert page.locator("#wrong li").count() == 10
        assert events == [path.as_uri()] * 3


def test_the_page_says_if_one_name_stands_for_two_programs():
    rows = [replace(solved(name, 1, 1, None), reference_command=name) for name in "ab"]
    assert "The rows of cadical195 come from 2 commands or builds." in page_of(rows)


def test_solvers_that_lack_as_many_files_are_named_together():
    row = solved("a", 1, 3, "found")
    rows = [row, replace(row, reference="x"), replace(row, file="b", reference="y")]
    remark = f"With no row for 1 file, counted as not decided: {row.reference}, x, y."
    assert remark in page_of(rows)


def test_a_page_with_nothing_to_plot():
    page = page_of([replace(ROW, file="a.cnf")])
    assert "<svg " not in page


def test_the_command_writes_the_page_or_says_at_once_that_it_cannot(tmp_path):
    assert run("check", SAMPLES / "tiny.cnf", "--report", tmp_path / "r.html").returncode == 0
    assert (tmp_path / "r.html").read_text(encoding="utf-8").count("<svg ") == 2
    done = run("check", SAMPLES, "--report", tmp_path / "absent" / "r.html")
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.endswith("r.html: cannot write: No such file or directory\n")


def legend_of(tmp_path, **experiments):
    for name, rows in experiments.items():
        with ResultFile(str(tmp_path / f"{name}.csv"), resume=False, force=True) as results:
            for row in rows:
                results.add(row)
    done = run("report", *(f"{name}.csv" for name in experiments), "-o", "p.svg", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    return [text.text for text in ElementTree.parse(tmp_path / "p.svg").findall("{*}text")]


def test_report_joins_parts_and_compares_experiments_from_other_machines(tmp_path):
    a, b = solved("here/a.cnf", 1.0, 9, "found"), solved("here/b.cnf", 2.0, 9, "found")
    parts = legend_of(tmp_path, one=[a], two=[b])
    assert parts == ["cadical195: 2", "sat2clique auto: 2", "virtual best: 2"]
    alone = [replace(row, reference="none", reference_status=None) for row in (a, b)]
    moved = replace(alone[0], file="/there/a.cnf")
    assert legend_of(tmp_path, old=[moved], new=alone) == [
        "sat2clique auto (new.csv): 2",
        "sat2clique auto (old.csv): 1",
        "virtual best: 2",
    ]


def test_two_formulas_at_one_path_are_two_files(tmp_path):
    a, b = (replace(solved("f.cnf", 1.0, 9, "found"), sha256=digit * 64) for digit in "12")
    assert legend_of(tmp_path, one=[a], two=[b])[0] == "cadical195: 2"


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "cannot read"), ("", "has no rows"), ("file,answer\n", "not a result file")],
)
def test_report_refuses_what_has_no_rows(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "rows.csv").write_text(content)
    done = run("report", "rows.csv", "-o", "p.html", cwd=tmp_path)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert cause in done.stderr
    assert not (tmp_path / "p.html").exists()
