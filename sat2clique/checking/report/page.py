"""A batch as one HTML page that needs no other file."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from itertools import islice

from sat2clique._version import __version__
from sat2clique.checking.report import plots, ranking
from sat2clique.checking.report.plots import asset
from sat2clique.checking.report.summary import Summary
from sat2clique.checking.rows.row import CheckRow
from sat2clique.formats.files.names import natural_key
from sat2clique.wording import counted, printable

_MEANINGS = {
    "agree": "the reference has the same answer",
    "certified": "not confirmed, but our proof or model holds",
    "missed": "two-phase, run alone, lost the clique",
    "wrong": "a false answer, model or proof",
    "timeout": "the engine was stopped",
    "unchecked": "no answer to compare with, or a proof is not verified",
    "error": "unreadable, crashed or out of memory",
}
_CACTUS = "Files in order of time. Lower and longer is better."
_SCATTER = """A dot for each file. Below the diagonal,
<select id="up" aria-label="First solver"></select> is faster than
<select id="across" aria-label="Second solver"></select>"""
_BARS = "Satisfiable formulas only. Their number is above each bar."
_LISTED_WRONG_ROWS = 10
# The table of files: a row's field, its heading, and how the page's script shows it.
_COLUMNS = {
    "file": ("file", "text"),
    "verdict": ("verdict", "verdict"),
    "variables": ("variables", "count"),
    "clauses": ("clauses", "count"),
    "expected": ("known", "text"),
    "status": ("answer", "text"),
    "certificate": ("certificate", "text"),
    "two_phase": ("two-phase", "text"),
    "seconds": ("time", "seconds"),
    "memory_mb": ("memory", "megabytes"),
    "reference": ("reference", "text"),
    "reference_status": ("its answer", "text"),
    "reference_certificate": ("its certificate", "text"),
    "reference_seconds": ("its time", "seconds"),
    "reference_memory_mb": ("its memory", "megabytes"),
}


def report_page(summary: Summary, experiments: Mapping[str, Sequence[CheckRow]]) -> Iterator[str]:
    """The page in pieces. ``experiments`` has the summary's rows, under their source."""
    rows = [(row, source) for source, some in experiments.items() for row in some]
    rows.sort(key=lambda entry: natural_key(entry[0].file))
    columns = [name for name in _COLUMNS if any(getattr(r, name) is not None for r, _ in rows)]
    scatter, times = plots.scatter(ranked := summary.ranking)
    if not (two_phase := plots.two_phase_by_size(rows)).svg:
        columns = [name for name in columns if name != "two_phase"]
    alike = "" if ranked.compares_times else " Only solvers that were timed alike are shown."
    figures = [
        _figure("Cactus plot", _CACTUS + alike, plots.cactus(ranked)),
        _figure("Two solvers", _SCATTER, scatter),
        _figure("Two-phase by formula size", _BARS, two_phase),
    ]
    tiles = "".join(_tile(summary, verdict) for verdict, _ in summary.counts())
    title = f"{summary.scope()}: {', '.join(text for _, text in summary.counts())}"
    yield f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>sat2clique check: {title}</title>
<link rel="icon" href="data:,">
<style>{asset("report.css")}{asset("plot.css")}</style>
</head>
<body>
<header>
<p class="brand">sat2clique {__version__} · check</p>
<h1>{title}</h1>
<p>{_text(" ".join([summary.setup, *summary.remarks()]))}</p>
</header>
{_wrong(summary)}
<section class="tiles">{tiles}</section>
{_solvers(ranked)}
<section class="plots">{"".join(figures)}</section>
<h2>Folders</h2>
{_table("folders", *summary.folder_table())}
<h2>Files</h2>
<p class="controls">
<input id="search" type="search" placeholder="Filter by name" aria-label="Filter by name">
<select id="verdict" aria-label="Filter by verdict"><option value="">every verdict</option>
{"".join(f"<option>{verdict}</option>" for verdict, _ in summary.counts())}</select>
<output id="shown"></output>
</p>
<div class="scroll"><table id="files">
<thead><tr>{"".join(_sorting_head(*_COLUMNS[name]) for name in columns)}</tr></thead>
<tbody></tbody></table><button id="more">Show more</button></div>
<script id="times" type="application/json">{_json(times)}</script>
<script id="rows" type="application/json">["""
    skip = len(summary.common_start())
    for index, (row, source) in enumerate(rows):
        yield ("," if index else "") + _row_data(row, source, columns, skip)
    script = asset("report.js") + asset("scatter.js")
    yield f"]</script>\n<script>{script}</script>\n</body>\n</html>\n"


def _wrong(summary: Summary) -> str:
    """Who was wrong, and the first of those rows."""
    heading = " ".join(summary.who_was_wrong())
    if not (heading or summary.verdicts["wrong"]):
        return ""
    notes = (note for note in summary.notes() if note[0] == "wrong")
    items = "".join(
        f"<li>{_text(text)}{''.join(f'<code>{_text(command)}</code>' for command in commands)}</li>"
        for _, text, commands in islice(notes, _LISTED_WRONG_ROWS)
    )
    more = '<p class="note">The table of files has the rest.</p>' if next(notes, None) else ""
    title = _text(heading or "Answers contradict each other.")
    return f'<section id="wrong"><h2>{title}</h2><ul>{items}</ul>{more}</section>'


def _tile(summary: Summary, verdict: str) -> str:
    return (
        f'<div class="tile {verdict}"><b>{summary.verdicts[verdict]:,}</b> {verdict}'
        f"<small>{_MEANINGS[verdict]}</small></div>"
    )


def _solvers(ranked: ranking.Ranking) -> str:
    if not ranked.files:
        return ""
    penalty = f"twice the limit of {ranked.limit:g} s" if ranked.limit < math.inf else "endless"
    alone = (
        f"<details><summary>Only {_text(solver)} decides {counted(len(files), 'file')}</summary>"
        f"{'<br>'.join(map(_text, files))}</details>"
        for solver, files in ranked.decided_by_one().items()
    )
    par2 = f"""PAR-2 is the mean time for a file, where one that is not decided counts as
{penalty}. The virtual best takes the fastest solver for each file."""
    return f"""<h2>Solvers</h2>
{_table("solvers", *ranked.table())}
<p class="note">The column “checked” counts the answers whose model or proof holds.
{par2 if ranked.compares_times else ""}</p>
{"".join(alone)}"""


def _figure(title: str, caption: str, plot: plots.Plot) -> str:
    """``title`` and ``caption`` are HTML."""
    keys = "".join(f'<li class="{kind}">{_text(text)}</li>' for kind, text in plot.legend)
    words = f"<figcaption><b>{title}</b>{caption}</figcaption><ul>{keys}</ul>"
    return f"<figure>{words}{plot.svg}</figure>" if plot.svg else ""


def _table(name: str, heading: Sequence[str], *lines: Sequence[str]) -> str:
    """A table with names in its first column, and numbers in the others."""

    def cells(tag: str, first: str, *numbers: str) -> str:
        rest = (f'<{tag} class="number{" none" * (n == "0")}">{_text(n)}</{tag}>' for n in numbers)
        return f"<tr><{tag}>{_text(first)}</{tag}>{''.join(rest)}</tr>\n"

    return (
        f'<div class="scroll"><table id="{name}"><thead>{cells("th", *heading)}</thead>'
        f"<tbody>{''.join(cells('td', *line) for line in lines)}</tbody></table></div>"
    )


def _sorting_head(heading: str, kind: str) -> str:
    style = "" if kind in ("text", "verdict") else "number"
    return f'<th class="{style}" data-kind="{kind}"><button>{heading}</button></th>'


def _row_data(row: CheckRow, source: str, columns: Iterable[str], skip: int) -> str:
    shown = {"file": row.file[skip:], "reference": ranking.solver_names(row, source)[1]}
    values = [shown.get(name, getattr(row, name)) for name in columns]
    values.append("; ".join(filter(None, [row.message, row.warnings])))
    values = [printable(value) if isinstance(value, str) else value for value in values]
    return _json(values) + "\n"


def _json(value: object) -> str:
    """No text may close the script element that this stands in."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


def _text(text: str) -> str:
    return escape(printable(text))
