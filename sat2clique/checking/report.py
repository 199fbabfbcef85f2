"""A batch as one HTML page that needs no other file."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from sat2clique._support.assets import asset
from sat2clique._support.wording import counted, printable
from sat2clique._version import __version__
from sat2clique.checking import report_plots as plots
from sat2clique.checking.rows import VERDICTS, CheckRow
from sat2clique.checking.summary import FOLDER_COLUMNS, Summary
from sat2clique.formats.files.names import natural_key

_MEANINGS = {
    "agree": "the reference has the same answer",
    "missed": "two-phase, run alone, lost the clique",
    "wrong": "the answers differ, or a certificate fails",
    "timeout": "the engine was stopped",
    "unchecked": "the reference ran out of time",
    "error": "unreadable, crashed or out of memory",
}
# Each column of the table of files, and whether it holds numbers.
_COLUMNS = {
    "file": False,
    "verdict": False,
    "variables": True,
    "clauses": True,
    "answer": False,
    "reference": False,
    "decided by": False,
    "two-phase": False,
    "time": True,
    "reference time": True,
}


def report_page(summary: Summary, rows: Iterable[CheckRow]) -> str:
    rows = sorted(rows, key=lambda row: natural_key(row.file))
    counts = ", ".join(text for _, text in summary.counts())
    title = f"{counted(len(rows), 'file')}: {counts}"
    figures = [
        _figure(
            "Cactus plot",
            "Files in order of time. Lower and longer is better.",
            plots.cactus(rows),
            "No file was decided.",
        ),
        _figure(
            "Time against the reference",
            "A dot for each file. Below the diagonal, our engine is faster.",
            plots.scatter(rows),
            "No file was run by both sides.",
        ),
        _figure(
            "Two-phase by formula size",
            "Satisfiable formulas only. Their number is above each bar.",
            plots.two_phase_by_size(rows),
            "Two-phase ran on no satisfiable formula.",
        ),
    ]
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>sat2clique check: {title}</title>
<link rel="icon" href="data:,">
<style>{asset("checking", "report.css")}</style>
</head>
<body>
<header>
<p class="brand">sat2clique {__version__} · check</p>
<h1>{title}</h1>
<p>{escape(" ".join([summary.setup(), *summary.remarks()]))}</p>
</header>
<section class="tiles">{"".join(_tile(summary, verdict) for verdict in VERDICTS)}</section>
<section class="plots">{"".join(figures)}</section>
<h2>Folders</h2>
{_folders(summary)}
<h2>Files</h2>
<p class="controls">
<input id="search" type="search" placeholder="Filter by name" aria-label="Filter by name">
<select id="verdict" aria-label="Filter by verdict"><option value="">every verdict</option>
{"".join(f"<option>{verdict}</option>" for verdict, _ in summary.counts())}</select>
<output id="shown"></output>
</p>
{_files(rows, len(summary.common_start()))}
<script>{asset("checking", "report.js")}</script>
</body>
</html>
"""


def _tile(summary: Summary, verdict: str) -> str:
    count = summary.total.verdicts[verdict]
    return (
        f'<div class="tile {verdict if count else "none"}"><b>{count:,}</b> {verdict}'
        f"<small>{_MEANINGS[verdict]}</small></div>"
    )


def _figure(title: str, caption: str, plot: plots.Plot, otherwise: str) -> str:
    keys = "".join(f'<li class="{kind}">{escape(text)}</li>' for kind, text in plot.legend)
    body = f"<ul>{keys}</ul>{plot.svg}" if plot.svg else f'<p class="empty">{otherwise}</p>'
    return f"<figure><figcaption><b>{title}</b>{caption}</figcaption>{body}</figure>"


def _folders(summary: Summary) -> str:
    lines = [
        f"<td>{escape(name)}</td>"
        + "".join(f'<td class="number{" none" * (n == "0")}">{n}</td>' for n in numbers)
        for name, *numbers in summary.folder_table()
    ]
    heads = [_head(name, name != "folder") for name in FOLDER_COLUMNS]
    return _table("folders", heads, lines)


def _files(rows: Sequence[CheckRow], skip: int) -> str:
    heads = [_head(f"<button>{name}</button>", numeric) for name, numeric in _COLUMNS.items()]
    lines = []
    for row in rows:
        answers = row.status, row.reference_status, row.decided_by, row.two_phase
        note = "; ".join(filter(None, [row.message, row.warnings]))
        cells = [
            _text(row.file[skip:]),
            f'<td data-value="{row.verdict}"><span class="verdict {row.verdict}">{row.verdict}'
            f"</span><small>{escape(printable(note))}</small></td>",
            *(_number(n, f"{n or 0:,}") for n in (row.variables, row.clauses)),
            *map(_text, answers),
            *(_number(t, plots.duration(t or 0)) for t in (row.seconds, row.reference_seconds)),
        ]
        lines.append("".join(cells))
    return _table("files", heads, lines)


def _table(name: str, heads: Iterable[str], lines: Iterable[str]) -> str:
    body = "\n".join(f"<tr>{line}</tr>" for line in lines)
    return (
        f'<div class="scroll"><table id="{name}"><thead><tr>{"".join(heads)}</tr></thead>\n'
        f"<tbody>{body}</tbody></table></div>"
    )


def _head(content: str, numeric: bool) -> str:
    return f'<th class="number">{content}</th>' if numeric else f"<th>{content}</th>"


def _text(text: str | None) -> str:
    return f"<td>{escape(printable(text or ''))}</td>"


def _number(value: float | None, text: str) -> str:
    return "<td></td>" if value is None else f'<td class="number" data-value="{value}">{text}</td>'
