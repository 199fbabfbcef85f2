"""The report's plots, as SVG. Colours come from a style sheet."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from typing import NamedTuple

from sat2clique.checking.report.ranking import VIRTUAL_BEST, Ranking, seconds_of
from sat2clique.checking.rows.row import CheckRow
from sat2clique.errors import InputError
from sat2clique.solution import Status
from sat2clique.wording import printable

_WIDTH, _HEIGHT = 400, 330
_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 380, 18, 286
_SHORTEST = 1e-5
_SOLVER_COLORS = 8
_OUTCOMES = {"found": "found", "not-found": "missed", "stopped": "stopped"}


class Plot(NamedTuple):
    """``legend`` pairs a CSS class with its meaning. With nothing to show, ``svg`` is empty."""

    svg: str = ""
    legend: Sequence[tuple[str, str]] = ()


class _TimeAxis:
    """A logarithmic axis over whole powers of ten."""

    def __init__(self, times: Sequence[float]) -> None:
        self.low = math.floor(math.log10(max(min(times), _SHORTEST)))
        # A run that a limit of 10 s stopped takes a little more, and needs no further decade.
        top = math.log10(max(*times, _SHORTEST)) - 0.05
        self.high = max(math.ceil(top), self.low + 1)

    def share(self, seconds: float) -> float:
        return (math.log10(max(seconds, _SHORTEST)) - self.low) / (self.high - self.low)

    def ticks(self) -> list[tuple[float, str]]:
        step = 1 + (self.high - self.low) // 8
        times = (10.0**power for power in range(self.low, self.high + 1, step))
        return [(self.share(t), f"{t * 1e3:g} ms" if t < 1 else f"{t:g} s") for t in times]


def cactus(ranking: Ranking) -> Plot:
    """For each solver whose times compare, those of the files that it decided, fastest first."""
    series = {
        solver: sorted(map(seconds_of, ranking.decided[solver].values()))
        for solver in ranking.solvers()
        if solver in (*ranking.timed_alike, VIRTUAL_BEST)
    }
    styles = {solver: f"solver-{n % _SOLVER_COLORS}" for n, solver in enumerate(ranking.runs)}
    styles[VIRTUAL_BEST] = "best"
    if not any(series.values()):
        return Plot()
    axis = _TimeAxis([seconds for times in series.values() for seconds in times])
    most = max(map(len, series.values()))
    step = next(n for n in _round_numbers() if 6 * n >= most)
    end = math.ceil(most / step) * step
    marks = []
    for solver, times in reversed(series.items()):  # the best solver is drawn last, on top
        points = [(_x(n / end), _y(axis.share(t))) for n, t in enumerate(times, 1)]
        path = " ".join(f"{x},{y}" for x, y in dict.fromkeys(points))
        marks.append(f'<polyline class="{styles[solver]}" points="{path}"/>')
        dots = points if most <= 40 and solver != VIRTUAL_BEST else points[-1:]
        marks += [f'<circle class="{styles[solver]}" cx="{x}" cy="{y}" r="3"/>' for x, y in dots]
    across = [(n / end, f"{n:,}") for n in range(0, end + 1, step)]
    return Plot(
        _frame("files decided", across, "time for one file", axis.ticks(), marks),
        [(styles[solver], f"{solver}: {len(times):,}") for solver, times in series.items()],
    )


def cactus_file(ranking: Ranking) -> str:
    """The cactus plot as a picture of its own, on white, with its legend at the side."""
    if not (plot := cactus(ranking)).svg:
        raise InputError(
            "there is nothing to plot: no solver with one kind of timing decided a file"
        )
    width = _WIDTH + 20 + 7 * max(len(printable(text)) for _, text in plot.legend)
    height = max(_HEIGHT, _TOP + 18 * len(plot.legend))
    legend = (
        f'<circle class="{style}" cx="{_WIDTH}" cy="{_TOP + 18 * n + 4}" r="4"/>'
        + _text(_WIDTH + 10, _TOP + 18 * n + 8, text, 'class="start"')
        for n, (style, text) in enumerate(plot.legend)
    )
    return f"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" \
width="{1.5 * width:g}" height="{1.5 * height:g}" font-family="sans-serif">
<style>svg {{ --ink: #1c2330; --faint: #626c7c; --rule: #e2e6ec; }}
{asset("plot.css")}</style>
<path fill="#fff" d="M0 0H{width}V{height}H0z"/>
{plot.svg}
{"".join(legend)}
</svg>
"""


def scatter(ranking: Ranking) -> tuple[Plot, dict[str, object]]:
    """The frame for two solvers' times, and the data with which the page's script draws any two."""
    runs = {solver: ranking.runs[solver] for solver in ranking.timed_alike}
    known = [run.usage.seconds for own in runs.values() for run in own.values()]
    if len(runs) < 2 or not (times := [seconds for seconds in known if seconds is not None]):
        return Plot(), {}
    axis, solvers = _TimeAxis(times), []
    for solver, own in runs.items():
        decided = ranking.decided[solver]
        seconds = [own[file].usage.seconds if file in own else None for file in ranking.files]
        answers = [decided[file].answer if file in decided else None for file in ranking.files]
        solvers.append({"name": printable(solver), "seconds": seconds, "answers": answers})
    data = {
        "files": list(map(printable, ranking.files)),
        "solvers": solvers,
        "powers": [axis.low, axis.high],
        "box": [_LEFT, _RIGHT, _BOTTOM, _TOP],
    }
    diagonal = f'<line class="diagonal" x1="{_LEFT}" y1="{_BOTTOM}" x2="{_RIGHT}" y2="{_TOP}"/>'
    svg = _frame("time", axis.ticks(), "time", axis.ticks(), [diagonal, '<g id="dots"></g>'])
    legend = [("sat", "SAT"), ("unsat", "UNSAT"), ("undecided", "not decided by both")]
    return Plot(svg, legend), data


def two_phase_by_size(rows: Iterable[tuple[CheckRow, str]]) -> Plot:
    """What two-phase did with the satisfiable formulas, in bars by their number of clauses."""
    ran = {
        (row.file, source): (row.clauses or 0, _OUTCOMES[row.two_phase])
        for row, source in rows
        if row.engine == "two-phase"
        and row.two_phase in _OUTCOMES
        and Status.SAT in (row.status, row.reference_status, row.expected)
    }.values()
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
        _frame("clauses", across, "share of satisfiable files", up, marks),
        [(outcome, f"{outcome}: {totals[outcome]:,}") for outcome in _OUTCOMES.values()],
    )


def _frame(
    across: str,
    across_ticks: Iterable[tuple[float, str]],
    up: str,
    up_ticks: Iterable[tuple[float, str]],
    marks: Iterable[str],
) -> str:
    parts = []
    for share, label in across_ticks:
        parts.append(f'<path class="grid" d="M{_x(share)} {_TOP}V{_BOTTOM}"/>')
        parts.append(_text(_x(share), _BOTTOM + 16, label))
    for share, label in up_ticks:
        parts.append(f'<path class="grid" d="M{_LEFT} {_y(share)}H{_RIGHT}"/>')
        parts.append(_text(_LEFT - 6, _y(share) + 4, label, 'class="end"'))
    parts.append(_text(_x(0.5), _HEIGHT - 8, across, 'class="axis"'))
    parts.append(_text(-_y(0.5), 11, up, 'class="axis" transform="rotate(-90)"'))
    label = escape(printable(f"{up} against {across}"))
    return (
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" width="{_WIDTH}" height="{_HEIGHT}" role="img" '
        f'aria-label="{label}">{"".join([*parts, *marks])}</svg>'
    )


def _text(x: float, y: float, text: str, attributes: str = "") -> str:
    return f'<text x="{x}" y="{y}" {attributes}>{escape(printable(text))}</text>'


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


def asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")
