"""Lines of a table as cells: separators, quotes and comment marks."""

import csv
import re

from sat2clique.formats.graphs import lines as text

TITLE_ROWS = 10

_BLANK_CELL = re.compile(r'"((?:[^"]|"")*)"(?=\s|$)|(\S+)')


def declared_separator(line: str) -> str | None:
    """That of a line such as "sep=;", which a spreadsheet obeys."""
    hint = re.fullmatch(r'"?sep=([,;|\t])"?', line.strip(" "), re.I)
    return hint[1] if hint else None


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(text.COMMENT_MARKS)


def split(line: str, separator: str, *, to_the_end: bool = False) -> list[str] | None:
    """The cells of a line, less empty ones at its end. None if a quote is still open.

    Between blanks, braces or a comment end the line after two cells, unless ``to_the_end``.
    """
    if separator != " ":
        try:
            unpadded = re.sub(f'" +(?=[{separator}]|$)', '"', line) if line.count('"') else line
            [row] = csv.reader([unpadded], delimiter=separator, skipinitialspace=True, strict=True)
        except csv.Error:
            return None
        cells = [cell.strip() for cell in row]
    else:
        cells = []
        for match in _BLANK_CELL.finditer(line):
            word = match[2]
            if word is None:
                cells.append(match[1].replace('""', '"').strip())
            elif word[0] == '"':
                return None
            elif len(cells) >= 2 and not to_the_end and word.startswith(("{", *text.COMMENT_MARKS)):
                break  # NetworkX writes an edge's data in braces
            else:
                cells.append(word)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def separator_of(lines: list[str]) -> str:
    """The mark that most lines hold outside quotes, unless blanks part their numbers."""
    bare = [re.sub(r'"[^"]*"|\{.*', "x", line).strip() for line in lines]

    def mostly(pattern: str) -> bool:
        last = bare[-max(len(bare) - TITLE_ROWS, 2) :]
        return 2 * sum(re.search(pattern, line) is not None for line in last) > len(last)

    # A heading whose first cell is empty, as pandas writes it above an index.
    indented = [line.startswith("\t") for line in lines[:2]]
    if indented == [True, False] and lines[0].count("\t") == lines[1].count("\t") > 1:
        return "\t"
    if mostly(r"^\d+\s+\d+(\s+[-+\d.,e]+)*$"):
        return " "
    if mostly(r"[^,;\s] *\t"):
        return "\t"
    return next((mark for mark in ";,|" if mostly(f"[{mark}]")), " ")


def has_numbers(cells: list[str], columns: tuple[int, int] = (0, 1)) -> bool:
    return all(column < len(cells) and text.is_number(cells[column]) for column in columns)
