"""Which two columns of a table are the ends of its edges. In doubt, the caller must say.

They are those that the heading names, or else the first two after any row names. Row names have an
empty heading, as from pandas, or none, as from R. A first column that counts up needs --columns.
"""

import re
from dataclasses import dataclass, replace
from itertools import combinations, pairwise

from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.graphs import lines as text
from sat2clique.interop.headings import WEIGHT, named_ends, paired_ends

Columns = tuple[int | str, int | str]
"""The two ends of an edge in a table, each a heading or a position from 1."""

INDEX_HEADING = re.compile(r"|#|index|level_0|unnamed: 0|\.\.\.1|row[ ._]?(id|names?|number)", re.I)
_WIDEST_UNHEADED = 4


@dataclass(frozen=True)
class Sample:
    """The start of a table."""

    line: int  # of the heading, or else of the first row
    heading: list[str] | None
    rows: list[list[str]]
    width: int
    spaced: bool  # blanks part the cells, and no tabs
    quoted: bool  # each line starts with a quote
    commented: bool  # the heading is a comment, which R never writes
    ends_first: bool  # the file says that it starts with the ends, as KONECT's do

    def column(self, at: int) -> list[str]:
        return [row[at] for row in self.rows if at < len(row)]

    def title(self, at: int) -> str:
        return self.heading[at] if self.heading and at < len(self.heading) else ""

    def holds_numbers(self, at: int) -> bool:
        return all(map(text.is_number, self.column(at)))

    def surely_weighs(self, at: int) -> bool:
        cells = map(text.whole, self.column(at))
        fractions = self.holds_numbers(at) and not all(map(text.is_count, cells))
        return fractions or bool(WEIGHT.fullmatch(self.title(at)))


def choose_columns(
    source: Input, sample: Sample, asked: Columns | None
) -> tuple[tuple[int, int], list[str] | None]:
    """The two columns, from 0, and the heading with a cell for any row names."""
    if sample.heading and len(sample.heading) == sample.width - 1:
        if asked and all(isinstance(column, int) for column in asked):
            has_row_names = 1 not in asked
        else:
            has_row_names = _has_row_names(source, sample)
        if not (
            has_row_names or asked or named_ends(sample.heading) or paired_ends(sample.heading)
        ):
            text.skip_title(source, sample.line, "edges")
        heading = ["", *sample.heading] if has_row_names else [*sample.heading, ""]
        sample = replace(sample, heading=heading)
    if asked:
        u, v = (_position(source, sample, column) for column in asked)
        if u == v:
            raise source.error("--columns names one column twice", sample.line)
    else:
        heading = sample.heading or []
        u, v = named_ends(heading) or paired_ends(heading) or _unnamed_ends(source, sample)
    if (last := max(u, v)) >= sample.width > 1:
        cause = f"{quoted(sample.title(last))} heads column {last + 1}, but the rows below have "
        raise source.error(f"{cause}{sample.width}. To choose, use --columns", sample.line)
    for at in range(sample.width):
        if at not in (u, v):
            unnamed_numbers = at > max(u, v) and not sample.title(at) and sample.holds_numbers(at)
            if unnamed_numbers or WEIGHT.fullmatch(sample.title(at)):
                text.skip_weights(source, sample.line)
            else:
                source.skip(f"column {quoted(sample.title(at)) if sample.title(at) else at + 1}")
    return (u, v), sample.heading


def _position(source: Input, sample: Sample, column: int | str) -> int:
    if isinstance(column, int):
        if column > sample.width:
            cause = f"--columns asks for column {column}, but the table has {sample.width}"
            raise source.error(cause, sample.line)
        return column - 1
    heading = sample.heading or []
    if heading.count(column) != 1:
        first = ", ".join(map(quoted, (heading or sample.rows[0])[:12]))
        cause = f"--columns needs one column headed {quoted(column)}, and the table starts {first}"
        raise source.error(cause, sample.line)
    return heading.index(column)


def _has_row_names(source: Input, sample: Sample) -> bool:
    """The heading is a name short. R leaves out that of the row names, and people a weight's."""
    firsts = sample.column(0)
    if len(set(firsts)) < len(firsts) or sample.ends_first or sample.commented:
        return False
    numbers = _numbers(firsts)
    rising = all(a < b for a, b in pairwise(numbers))
    counts_rows = bool(numbers) and (rising or max(numbers) == len(numbers))
    apart = set(firsts).isdisjoint(sample.column(1))
    if sample.holds_numbers(1) == sample.holds_numbers(2):
        unlike_the_ends = sample.holds_numbers(0) != sample.holds_numbers(1)
        if unlike_the_ends and (sample.quoted or numbers):
            return True
        if sample.quoted and (numbers or (apart and _share_names(sample, 1, 2))):
            return True
    # In a tree's table, too, column 2 may follow the row names. But then column 3 holds vertices.
    vertices = {*firsts, *sample.column(1)}
    is_weighted_path = _is_path(sample) and not vertices.issuperset(sample.column(2))
    has_ends_first = _third_describes(sample) or (is_weighted_path and len(firsts) > 2)
    if has_ends_first and sample.width == 3 and not sample.quoted:
        return False
    may_be_names = apart or (bool(numbers) and len(firsts) > 2)
    if len(firsts) > 1 and (counts_rows or (may_be_names and _share_names(sample, 1, 2))):
        raise _doubt(source, sample, "the heading is a name short, so column 1 may name the rows")
    return False


def _unnamed_ends(source: Input, sample: Sample) -> tuple[int, int]:
    """No heading says where the ends are. They come first, unless something speaks against it."""
    if sample.ends_first or sample.width <= 2:
        return 0, 1
    if sample.heading and INDEX_HEADING.fullmatch(sample.title(0)):
        rest_weighs = all(WEIGHT.fullmatch(sample.title(at)) for at in range(3, sample.width))
        if rest_weighs and (_numbers(sample.column(0)) or _share_names(sample, 1, 2)):
            return 1, 2
        raise _doubt(source, sample, "which columns hold the vertices is not clear")
    if not sample.heading and (sample.width > _WIDEST_UNHEADED or not sample.rows[0][0]):
        raise _doubt(source, sample, "which columns hold the vertices is not clear")
    if not _third_describes(sample) and _may_count_rows(sample):
        raise _doubt(source, sample, "column 1 may count the rows")
    if not _share_names(sample, 0, 1):
        firsts = sample.column(0)
        has_ids = len(set(firsts)) == len(firsts) > 2
        has_ids = has_ids and not (sample.surely_weighs(2) or _is_weighted_forest(sample))
        for u, v in combinations(range(min(sample.width, 20)), 2):
            may_be_ends = not sample.holds_numbers(v) or (has_ids and u == 1)
            if may_be_ends and _share_names(sample, u, v):
                cause = f"columns {u + 1} and {v + 1} have names in common, and 1 and 2 have none"
                raise _doubt(source, sample, cause, (u + 1, v + 1))
    first = sample.heading or sample.rows[0]
    unnamed_weight = not sample.title(2) and sample.holds_numbers(2)
    if sample.width > 3 or not (unnamed_weight or WEIGHT.fullmatch(sample.title(2))):
        source.warn(
            f"the columns of {' and '.join(map(quoted, first[:2]))} are read as the vertices, "
            "and the rest ignored. To choose, use --columns",
            sample.line,
        )
    return 0, 1


def _third_describes(sample: Sample) -> bool:
    """Whether column 3 is no end: it holds weights, or words after two columns of numbers."""
    words = sample.holds_numbers(1) and not any(map(text.is_number, sample.column(2)))
    return sample.surely_weighs(2) or (words and sample.holds_numbers(0))


def _is_path(sample: Sample) -> bool:
    return sample.column(1)[:-1] == sample.column(0)[1:]


def _may_count_rows(sample: Sample) -> bool:
    firsts = _numbers(sample.column(0))
    if len(firsts) < 3 or _is_weighted_forest(sample):
        return False
    steps = {b - a for a, b in pairwise(firsts)}
    if steps == {1}:
        return firsts[0] <= 1
    is_shuffled = sorted(firsts) == list(range(len(firsts))) and _later_may_be_ends(sample)
    return is_shuffled or (min(steps) > 0 and len(firsts) > 5)


def _is_weighted_forest(sample: Sample) -> bool:
    """A list of children, parents and whole weights has no repeat in column 1, as an index has.

    It is taken for one if blanks part it and nothing is quoted, if it is a path that does not start
    at 0, or if columns 2 and 3 make no sense as the ends.
    """
    children, parents = _numbers(sample.column(0)), _numbers(sample.column(1))
    if not children or len(parents) != len(children):
        return False
    if _is_path(sample):
        if children[0] == 0 and sample.column(2)[:-1] == sample.column(1)[1:]:
            return False  # a path beside an index
    else:
        above, vertices = dict(zip(children, parents, strict=True)), {*children, *parents}
        for _ in range(len(above).bit_length()):
            above = {child: above.get(parent, parent) for child, parent in above.items()}
        roots = set(above.values())
        if roots & set(children) or (len(roots) > 1 and max(vertices) > len(vertices)):
            return False
    # NetworkX parts by blanks. R quotes its row names, and pandas counts them from 0.
    has_no_index = sample.spaced or (_is_path(sample) and children[0] > 0)
    plainly = has_no_index and sample.width == 3 and not sample.quoted
    return plainly or not _later_may_be_ends(sample)


def _later_may_be_ends(sample: Sample) -> bool:
    """Weights that are read as vertices give loops, repeats, or numbers past all the others."""
    us, vs = _numbers(sample.column(1)), _numbers(sample.column(2))
    if not us or len(us) != len(vs):
        return True
    pairs = {(u, v) for u, v in zip(us, vs, strict=True) if u != v}
    return len(pairs) == len(us) and not max(us) <= len(us) + 1 < max(vs)


def _numbers(cells: list[str]) -> list[int]:
    """The cells' values if all are counts, or else none."""
    counts = all(text.is_count(cell) and len(cell) < 20 for cell in cells)
    return list(map(int, cells)) if counts else []


def _share_names(sample: Sample, u: int, v: int) -> bool:
    return not (set(sample.column(u)) - {""}).isdisjoint(sample.column(v))


def _doubt(source: Input, sample: Sample, cause: str, other: tuple[int, int] = (2, 3)) -> Exception:
    return source.error(
        f"{cause}. Name the two ends of an edge, as in --columns 1,2 or "
        f"--columns {other[0]},{other[1]}; or if this is no edge list, use --format",
        sample.line,
    )
