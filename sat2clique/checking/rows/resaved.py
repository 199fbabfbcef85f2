"""A CSV of rows that a spreadsheet has saved in its own way, put back into our columns."""

from sat2clique.checking.rows.row import FIELDS, FIELDS_OF_FORMAT
from sat2clique.errors import InputError
from sat2clique.formats.files.source import Input
from sat2clique.formats.tables import Row, Table


def restored_rows(source: Input) -> tuple[list[Row], list[Row]]:
    """The title and the heading, and then the rows. Added columns follow ours.

    An earlier format gains the columns that it lacks. A last row that is torn is left out.
    """
    last_line = sum(block.count(b"\n") for block in source.preview()) + 1  # one that has no end
    table = Table(source, lambda cells: FIELDS[0] in map(str.lower, cells), comment=None)
    if not table.heading:
        raise source.error("this is not a result file of check")
    names = _column_names(table.heading, source)
    rows = []
    try:
        for cells in table:
            if cells != table.heading.cells:  # as in files that were joined
                rows.append(Row(table.lines.number, cells))
    except InputError as error:
        if error.line != last_line:
            raise
    widths = [len(cells) for _, cells in rows]
    if rows and rows[-1].line == last_line and widths[-1] < min(widths[:-1], default=len(names)):
        rows.pop()
    names += [""] * (max(widths, default=0) - len(names))
    order = [names.index(name) if name in names else None for name in FIELDS]
    order += [at for at, name in enumerate(names) if name not in FIELDS]
    heading = Row(table.heading.line, [*FIELDS, *(name for name in names if name not in FIELDS)])
    return [*table.title, heading], [
        Row(line, ["" if at is None or at >= len(cells) else cells[at] for at in order])
        for line, cells in rows
    ]


def _column_names(heading: Row, source: Input) -> list[str]:
    names = [name.lower() if name.lower() in FIELDS else name for name in heading.cells]
    formats = (fields for fields in FIELDS_OF_FORMAT.values() if set(fields) <= set(names))
    required = max(formats, key=len, default=FIELDS_OF_FORMAT[1])
    if unclear := [name for name in required if names.count(name) != 1]:
        raise source.error(f"the heading must have one column called {unclear[0]}", heading.line)
    # A column with a later format's name is the user's own.
    return [f"{name} (added)" if name in FIELDS[len(required) :] else name for name in names]
