"""The table of `check --expect`, and which file each of its rows means."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sat2clique.errors import warn
from sat2clique.formats.files.source import Input, open_input, quoted
from sat2clique.formats.files.target import PACKED_SUFFIXES
from sat2clique.formats.tables import COMMENT, Table
from sat2clique.solution import Status
from sat2clique.wording import counted

_ANSWERS = {
    **dict.fromkeys(["sat", "satisfiable", "10"], Status.SAT),
    **dict.fromkeys(["unsat", "unsatisfiable", "20"], Status.UNSAT),
    **dict.fromkeys(["", "unknown", "timeout", "0", "?", "-", "na", "n/a", "nan", "null"]),
}
# The first of each is a column's own name. Another counts only if no second column has one.
_FILE_HEADINGS = "file", "filename", "file name", "path", "instance", "benchmark", "formula", "name"
_ANSWER_HEADINGS = "answer", "result", "status", "expected"


class _Entry(NamedTuple):
    line: int
    path: str
    answer: Status | None


def known_answers(table: str, files: Iterable[str]) -> dict[str, Status]:
    """The answer of each file that the table has one for.

    A row means the file at its path, from the table's folder or else the working one. If there is
    none, it means the only file whose path ends with the row's.
    """
    with open_input(table) as source:
        entries = list(_entries(source))
    if not any(entry.answer for entry in entries):
        warn("the table gives no file an answer", source.name)
    places = {file: os.path.abspath(_bare(file)) for file in files}
    endings: defaultdict[str, set[str]] = defaultdict(set)
    for place in places.values():
        steps = place.split("/")
        for start in range(len(steps)):
            endings["/".join(steps[start:])].add(place)

    def meant(entry: _Entry) -> tuple[bool, str] | None:
        """Whether the path is only the end of a file's, and that file's place."""
        for base in os.path.dirname(table), "":
            if (place := os.path.abspath(os.path.join(base, entry.path))) in endings:
                return False, place
            if any(os.path.exists(place + suffix) for suffix in ("", *PACKED_SUFFIXES)):
                return None  # a file that is not being checked
        found = endings.get(entry.path, set())
        return (True, min(found)) if len(found) == 1 else None

    claims: dict[tuple[bool, str], _Entry] = {}
    unmatched = []
    for entry in entries:
        if not (fit := meant(entry)):
            unmatched.append(entry)
        elif entry.answer and (first := claims.setdefault(fit, entry)).answer != entry.answer:
            cause = f"{quoted(entry.path)} is {entry.answer} here, and {first.answer} on line"
            raise source.error(f"{cause} {first.line}", entry.line)
    if unmatched:
        rows, example = counted(len(unmatched), "row"), quoted(unmatched[0].path)
        cause = f"no file, or more than one, matches {rows} of the table, such as {example}"
        warn(cause, source.name, unmatched[0].line)
    # A whole path comes last, and so counts before the end of one.
    answers = {place: entry.answer for (_, place), entry in sorted(claims.items(), reverse=True)}
    return {file: answer for file, place in places.items() if (answer := answers.get(place))}


def _bare(path: str) -> str:
    """Without a packing suffix, and with one spelling of slashes and of accents."""
    path = os.path.normpath(unicodedata.normalize("NFC", path).replace("\\", "/"))
    stem, suffix = os.path.splitext(path)
    return stem if suffix.lower() in PACKED_SUFFIXES else path


def _entries(source: Input) -> Iterator[_Entry]:
    table = Table(source, _columns, comment=None)
    if not (table.heading and (columns := _columns(table.heading.cells))):
        raise source.error(
            "the table needs a heading with one column `file` and one column `answer`"
        )
    for cells in table:
        file, answer = (cells[at] if at < len(cells) else "" for at in columns)
        word = re.sub("^s |[.,]0+$", "", answer.lower())
        if not file or _columns(cells) or (COMMENT.match(cells[0]) and not _ANSWERS.get(word)):
            continue
        if word not in _ANSWERS:
            raise table.lines.error(f"{quoted(answer)} is no answer: write SAT, UNSAT or nothing")
        if "\n" in file:
            raise table.lines.error("a quote above this line is never closed")
        yield _Entry(table.lines.number, _bare(file.replace("\xa0", " ")), _ANSWERS[word])


def _columns(heading: list[str]) -> list[int] | None:
    """Where the file and the answer stand, if these cells are a heading that tells."""
    names, columns = [cell.strip("#' ").lower().replace("_", " ") for cell in heading], []
    for known in _FILE_HEADINGS, _ANSWER_HEADINGS:
        wanted = known[:1] if known[0] in names else known
        if len(found := [at for at, name in enumerate(names) if name in wanted]) != 1:
            return None
        columns += found
    return columns
