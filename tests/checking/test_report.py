"""The report page, in a real browser."""

import shutil

import pytest
from support import SAMPLES, run

from sat2clique import Status
from sat2clique.checking.report import report_page
from sat2clique.checking.rows import CheckRow
from sat2clique.checking.summary import Summary
from sat2clique.checking.verdicts import Settings

SETTINGS = Settings("auto", "cadical195", 60.0, None, False, False)
HOSTILE = "<img src=x onerror=alert(1)>&amp;\"'.cnf"


def page_of(rows: list[CheckRow]):
    summary = Summary(SETTINGS, len(rows), 0)
    for row in rows:
        summary.add(row)
    return report_page(summary, rows)


def solved(name, seconds, clauses, two_phase):
    sides = {"status": Status.SAT, "reference_status": Status.SAT, "reference_seconds": 0.0}
    facts = {"seconds": seconds, "clauses": clauses, "two_phase": two_phase}
    return SETTINGS.row(name, verdict="agree", **sides, **facts)


def test_the_page_in_chromium(tmp_path):
    api = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or pytest.skip("needs chromium")
    rows = [
        solved("f10.cnf", 0.5, 9, "found"),
        solved("f2.cnf", 12.0, 10, "not-found"),
        solved(HOSTILE, 1e-06, 1500, "stopped"),
        SETTINGS.row("f3\udcff.cnf", verdict="error", message=HOSTILE),
    ]
    path = tmp_path / "report.html"
    path.write_text(page_of(rows), encoding="utf-8")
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
        assert page.locator("circle.dot").count() == 3
        assert page.locator("rect title").all_text_contents() == [
            "found: 1 of 2",
            "missed: 1 of 2",
            "stopped: 1 of 1",
        ]
        page.click("#files th:nth-child(9)")
        assert shown() == [HOSTILE, "f10.cnf", "f2.cnf", bad]
        page.click("#files th:nth-child(9)")
        assert shown() == ["f2.cnf", "f10.cnf", HOSTILE, bad]
        page.fill("#search", "F1")
        assert shown() == ["f10.cnf"]
        page.fill("#search", "")
        page.select_option("#verdict", "error")
        assert shown() == [bad]
        assert events == [path.as_uri()]


def test_a_page_with_nothing_to_plot():
    page = page_of([SETTINGS.row("a.cnf", verdict="error")])
    assert "<svg" not in page
    assert "No file was decided." in page


def test_the_command_writes_the_page_or_says_at_once_that_it_cannot(tmp_path):
    assert run("check", SAMPLES / "tiny.cnf", "--report", tmp_path / "r.html").returncode == 0
    assert (tmp_path / "r.html").read_text(encoding="utf-8").count("<svg") == 3
    done = run("check", SAMPLES, "--report", tmp_path / "absent" / "r.html")
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.endswith("r.html: cannot write: No such file or directory\n")
