"""The report's three plots, as SVG. Colours come from the page's style sheet."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

from sat2clique._support.wording import printable
from sat2clique.checking.rows import CheckRow
from sat2clique.checking.summary import is_satisfiable
from sat2clique.solution import Status

_WIDTH, _HEIGHT = 400, 330
_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 380, 18, 286
_SHORTEST = 1e-5
_DEFINITE = (Status.SAT, Status.UNSAT)
_OUTCOMES = {"found": "found", "not-found": "missed", "stopped": "stopped"}


@dataclass(frozen=True)
class Plot:
    """``legend`` pairs a CSS class with its meaning. With nothing to show, ``svg`` is empty."""

    svg: str = ""
    legend: Sequence[tuple[str, str]] = ()


class _TimeAxis:
    """A logarithmic axis over whole powers of ten."""

    def __init__(self, times: Sequence[float]) -> None:
        self._low = math.floor(math.log10(max(min(times), _SHORTEST)))
        # A run that a limit of 10 s stopped takes a little more, and needs no further decade.
        top = math.log10(max(*times, _SHORTEST)) - 0.05
        self._high = max(math.ceil(top), self._low + 1)

    def share(self, seconds: float) -> float:
        return (math.log10(max(seconds, _SHORTEST)) - self._low) / (self._high - self._low)

    def ticks(self) -> list[tuple[float, str]]:
        step = 1 + (self._high - self._low) // 8
        powers = range(self._low, self._high + 1, step)
        return [(self.share(10.0**power), duration(10.0**power)) for power in powers]


def cactus(rows: Sequence[CheckRow]) -> Plot:
    """For each side, the times of the files that it decided, fastest first."""
    sound = [row for row in rows if row.verdict != "wrong"]
    series = {
        "engine": sorted(r.seconds or 0 for r in sound if r.status in _DEFINITE),
        "reference": sorted(
            r.reference_seconds or 0 for r in sound if r.reference_status in _DEFINITE
        ),
    }
    if not any(series.values()):
        return Plot()
    axis = _TimeAxis([seconds for times in series.values() for seconds in times])
    most = max(map(len, series.values()))
    step = next(n for n in _round_numbers() if 6 * n >= most)
    end = math.ceil(most / step) * step
    marks = []
    for side, times in series.items():
        points = [(_x(n / end), _y(axis.share(t))) for n, t in enumerate(times, 1)]
        path = " ".join(f"{x},{y}" for x, y in points)
        marks.append(f'<polyline class="{side}" points="{path}"/>')
        dots = points if most <= 40 else points[-1:]
        marks += [f'<circle class="{side}" cx="{x}" cy="{y}" r="3"/>' for x, y in dots]
    across = [(n / end, f"{n:,}") for n in range(0, end + 1, step)]
    names = {"engine": rows[0].engine, "reference": rows[0].reference}
    return Plot(
        _frame("files decided", across, "time for one file", axis.ticks(), marks),
        [(side, f"{names[side]}: {len(times):,}") for side, times in series.items()],
    )


def scatter(rows: Sequence[CheckRow]) -> Plot:
    """Our time against the reference's, a dot for each file."""
    timed = [
        (row, row.seconds, row.reference_seconds)
        for row in rows
        if row.seconds is not None and row.reference_seconds is not None
    ]
    if not timed:
        return Plot()
    axis = _TimeAxis([seconds for _, *pair in timed for seconds in pair])
    marks = [f'<line class="diagonal" x1="{_LEFT}" y1="{_BOTTOM}" x2="{_RIGHT}" y2="{_TOP}"/>']
    kinds: dict[str, str] = {}
    # The few that do not agree are drawn last, on top.
    for row, ours, theirs in sorted(timed, key=lambda entry: entry[0].verdict != "agree"):
        label = f"{row.reference_status}" if row.verdict == "agree" else row.verdict
        kinds[label.lower()] = label
        tip = f"{printable(row.file)}: {duration(ours)} against {duration(theirs)}"
        marks.append(
            f'<circle class="dot {label.lower()}" cx="{_x(axis.share(theirs))}" '
            f'cy="{_y(axis.share(ours))}" r="3"><title>{escape(tip)}</title></circle>'
        )
    across, up = f"time of {rows[0].reference}", f"time of {rows[0].engine}"
    legend = sorted(kinds.items(), key=lambda entry: entry[1])
    return Plot(_frame(across, axis.ticks(), up, axis.ticks(), marks), legend)


def two_phase_by_size(rows: Sequence[CheckRow]) -> Plot:
    """What two-phase did with the satisfiable formulas, in bars by their number of clauses."""
    ran = [
        (row.clauses or 0, _OUTCOMES[row.two_phase])
        for row in rows
        if row.two_phase in _OUTCOMES and is_satisfiable(row)
    ]
    if not ran:
        return Plot()
    bins: defaultdict[int, Counter[str]] = defaultdict(Counter)
    for steps in (1, 2, 5), (1,):  # the finer bins, if they fit
        bins.clear()
        for clauses, outcome in ran:
            bins[next(n for n in _round_numbers(steps) if n >= clauses)][outcome] += 1
        if len(bins) <= 9:
            break
    marks, across = [], []
    width = min((_RIGHT - _LEFT) / len(bins) * 0.7, 60)
    for index, (limit, counts) in enumerate(sorted(bins.items())):
        middle, below, total = (index + 0.5) / len(bins), 0, counts.total()
        across.append((middle, f"≤{_short(limit)}"))
        for outcome in filter(counts.get, _OUTCOMES.values()):
            bottom, top = _y(below / total), _y((below + counts[outcome]) / total)
            below += counts[outcome]
            marks.append(
                f'<rect class="{outcome}" x="{_x(middle) - width / 2:.1f}" y="{top}" '
                f'width="{width:.1f}" height="{bottom - top:.1f}">'
                f"<title>{outcome}: {counts[outcome]:,} of {total:,}</title></rect>"
            )
        marks.append(_text(_x(middle), _TOP - 6, f"{total:,}"))
    up = [(percent / 100, f"{percent}%") for percent in range(0, 101, 25)]
    totals = Counter(outcome for _, outcome in ran)
    return Plot(
        _frame("clauses", across, "share of satisfiable files", up, marks, upright_grid=False),
        [(outcome, f"{outcome}: {totals[outcome]:,}") for outcome in _OUTCOMES.values()],
    )


def duration(seconds: float) -> str:
    value, unit = (seconds * 1e3, "ms") if seconds < 1 else (seconds, "s")
    return f"{float(f'{value:.3g}'):g} {unit}"


def _frame(
    across: str,
    across_ticks: Iterable[tuple[float, str]],
    up: str,
    up_ticks: Iterable[tuple[float, str]],
    marks: Iterable[str],
    *,
    upright_grid: bool = True,
) -> str:
    parts = []
    for share, label in across_ticks:
        if upright_grid:
            parts.append(f'<path class="grid" d="M{_x(share)} {_TOP}V{_BOTTOM}"/>')
        parts.append(_text(_x(share), _BOTTOM + 16, label))
    for share, label in up_ticks:
        parts.append(f'<path class="grid" d="M{_LEFT} {_y(share)}H{_RIGHT}"/>')
        parts.append(_text(_LEFT - 6, _y(share) + 4, label, 'class="end"'))
    parts.append(_text(_x(0.5), _HEIGHT - 8, across, 'class="axis"'))
    parts.append(_text(-_y(0.5), 11, up, 'class="axis" transform="rotate(-90)"'))
    return (
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" '
        f'aria-label="{escape(f"{up} against {across}")}">{"".join([*parts, *marks])}</svg>'
    )


def _text(x: float, y: float, text: str, attributes: str = "") -> str:
    return f'<text x="{x}" y="{y}" {attributes}>{escape(text)}</text>'


def _x(share: float) -> float:
    return round(_LEFT + share * (_RIGHT - _LEFT), 1)


def _y(share: float) -> float:
    return round(_BOTTOM - share * (_BOTTOM - _TOP), 1)


def _round_numbers(steps: Sequence[int] = (1, 2, 5)) -> Iterable[int]:
    return (step * 10**power for power in range(20) for step in steps)


def _short(number: int) -> str:
    for size, suffix in (10**9, "G"), (10**6, "M"), (10**3, "k"):
        if number >= size:
            return f"{number // size}{suffix}"
    return str(number)
