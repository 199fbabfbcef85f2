"""A CSV of rows that a spreadsheet has saved in its own way, put back into ours."""

import csv
import io
import re
from collections.abc import Iterator

import webencodings

from sat2clique.checking.rows.row import FIELDS, FIELDS_OF_FORMAT
from sat2clique.errors import InputError


def records(data: bytes) -> Iterator[tuple[int, list[str]]]:
    """The line and the cells of the heading and of each row: our columns, then the added ones.

    An earlier format gains the columns that it lacks. A last row that is torn is left out.
    An InputError from here has no file name.
    """
    text = _text(data)
    hint = re.match(r'"?sep=(.)"?(\r\n?|\n)', text)
    text, skipped = (text[hint.end() :], 1) if hint else (text, 0)
    separator, names = _heading(text)
    order = [names.index(name) if name in names else None for name in FIELDS]
    order += [at for at, name in enumerate(names) if name not in FIELDS]
    yield 1 + skipped, [*FIELDS, *(name for name in names if name not in FIELDS)]
    file = io.StringIO(text, newline="")
    reader, line = csv.reader(file, delimiter=separator, strict=True), 1 + skipped
    try:
        next(reader)
        line = reader.line_num + 1 + skipped
        for cells in reader:
            if any(cells[len(names) :]):
                raise InputError("this row has more cells than the heading", None, line)
            unended = file.tell() == len(text) and not text.endswith(("\r", "\n"))
            if any(cells) and not (unended and len(cells) < len(names)):
                yield line, ["" if at is None or at >= len(cells) else cells[at] for at in order]
            line = reader.line_num + 1 + skipped
    except csv.Error as error:
        if len(text.splitlines()) + skipped > line:
            raise InputError(f"this row is damaged: {error}", None, line) from None


def _text(data: bytes) -> str:
    """Bytes of a code page pass unchanged, since nothing tells which one it is."""
    try:
        return webencodings.decode(data, "utf-8", "surrogateescape")[0]
    except UnicodeError:
        raise InputError("the file starts as UTF-16, but is damaged or cut") from None


def _heading(text: str) -> tuple[str, list[str]]:
    """The separator, and the names of the columns."""
    for separator in ",;\t|":
        try:
            cells = next(csv.reader(io.StringIO(text, newline=""), delimiter=separator), [])
        except csv.Error:
            continue
        names = [cell.strip() for cell in cells]
        if FIELDS[0] not in names:
            continue
        formats = (fields for fields in FIELDS_OF_FORMAT.values() if set(fields) <= set(names))
        required = max(formats, key=len, default=FIELDS_OF_FORMAT[1])
        # A column with a later format's name is the user's own.
        names = [f"{name} (added)" if name in FIELDS[len(required) :] else name for name in names]
        if unclear := [name for name in required if names.count(name) != 1]:
            raise InputError(f"the heading must have one column called {unclear[0]}", None, 1)
        return separator, names
    raise InputError("this is not a result file of check")
