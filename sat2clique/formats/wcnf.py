"""WCNF, with a `p wcnf` header or in the 2022 form without one: CNF's reader, with weights."""

import re

from sat2clique import limits
from sat2clique.formats import cnf
from sat2clique.formats.files.names import names_a_formula, names_wcnf
from sat2clique.formats.files.source import Input, Source, open_input, quoted
from sat2clique.formats.lines import is_count
from sat2clique.formula import Formula, WeightedFormula

_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d{1,3})?", re.I | re.A)
_TELLING_LINE = re.compile(
    rb'^[ \t"]*(?:p[^\w\n]+(w?)cnf|(h)[-\d \t,;"]*[ \t,;"]0(?!\d))', re.I | re.M
)


def read_wcnf(source: Source, *, lenient: bool = False, strict: bool = False) -> WeightedFormula:
    """Read a WCNF file, with a header or in the 2022 form, as a WeightedFormula.

    ``source`` is a path, "-" or an open file, compressed or not. In a CNF file, each clause is soft
    and weighs 1. A bad file is an InputError. ``lenient`` accepts one that may have lost clauses,
    and ``strict`` refuses one that would only give a warning.

    >>> import io
    >>> formula = read_wcnf(io.StringIO("h -1 -2 0\\n5 1 0\\n2 2 0\\n"))
    >>> formula.hard, formula.soft, formula.weights
    ([[-1, -2]], [[1], [2]], (5, 2))
    """
    with open_input(source, lenient=lenient, strict=strict) as opened:
        return parse_wcnf(opened)


def parse_wcnf(source: Input) -> WeightedFormula:
    reader = _Reader(source)
    reader.read()
    return reader.weighted_formula()


def parse_either(source: Input) -> Formula | WeightedFormula:
    """CNF or WCNF, as the header or an `h` line tells, and failing those the file's name."""
    line = next(filter(None, map(_TELLING_LINE.search, source.preview())), None)
    is_weighted = any(line.groups()) if line else names_wcnf(source.name)
    return parse_wcnf(source) if is_weighted else cnf.parse_cnf(source)


class _Reader(cnf.CnfReader):
    kind = "wcnf"
    header_form = "'p wcnf VARIABLES CLAUSES TOP'"

    def __init__(self, source: Input) -> None:
        super().__init__(source)
        self.top = ""
        self.scanner.expect_weights("")

    def read_header(self, words: list[str]) -> None:
        if not self.started and [word.lower() for word in words[1:2]] == ["cnf"]:
            self.kind, self.header_form = cnf.CnfReader.kind, cnf.CnfReader.header_form
            self.scanner.expect_no_weights()
        if self.kind == "wcnf":
            top = self.digits(words.pop(4)) if words[4:] and _NUMBER.fullmatch(words[4]) else ""
            if self.header and top != self.top:
                raise self.error("a second header: are two files joined?")
            if top and not top.strip("0"):
                raise self.error("the top weight must be above 0")
            self.top = top
            self.scanner.expect_weights(top.lstrip("0"))
        super().read_header(words)

    def is_weighted_clause(self, words: list[str], starts_line: bool) -> bool:
        """Whether this is a clause, though it does not look like one of CNF."""
        if not (starts_line and words):
            return False
        marked = words[0].lower() == "h"
        if self.kind == "cnf":
            if marked:
                raise self.error("h marks a hard clause, but the header is CNF's")
            return False
        if self.scanner.last_number_line != self.line:
            self.scanner.drop_lone_zero()
        if self.scanner.clause_open and marked:
            self.source.warn("lines lack their final 0, so each is read as a clause", self.line)
            self.scanner.scan(b"0", 0)
        return marked or ("0" in words and re.match(r"[-+.\d]", words[0]) is not None)

    def read_number(self, word: str) -> None:
        if self.kind == "cnf" or self.scanner.clause_open:
            super().read_number(word)
        elif word[0] == "-" and self.scanner.last_number_line == self.line:
            raise self.zero_as_literal(self.line)
        else:
            weight = b"h" if word in ("h", "H") else self.digits(word).encode()
            if self.scanner.scan(weight, 0) < len(weight):
                what = f"weight {quoted(word)}"
                raise self.source.past_limit(what, limits.CLAUSE_WEIGHT, self.line)

    def digits(self, word: str) -> str:
        """A weight in plain digits. Other programs print whole numbers as 3.0 or 1e+06."""
        if is_count(word):
            return word
        from decimal import Decimal

        if not _NUMBER.fullmatch(word):
            cause = "a clause starts with h or a whole number from 0"
        elif (value := Decimal(word)) < 0:
            cause = "it is negative, and a clause cannot gain by being false"
            hard = self.scanner.part(self.scanner.take(False, self.scanner.zero_count))[0]
            if not (self.header or len(hard) or names_wcnf(self.source.name)):
                cause += f". If the file is plain CNF, add the header {cnf.CnfReader.header_form}"
        elif value != value.to_integral_value():
            cause = "scale all the weights up to whole numbers"
        else:
            return f"{value.copy_abs():.0f}"
        raise self.error(f"{quoted(word)} is not a weight: {cause}")

    def weighted_formula(self) -> WeightedFormula:
        if self.kind == "cnf":
            return WeightedFormula(soft=self.formula())
        scanner, source = self.scanner, self.source
        # Only a header's count can show that clauses share a line.
        unsettled = 0 if self.header else scanner.first_inner_zero_line
        if lines := [line for line in (unsettled, scanner.first_double_zero_line) if line]:
            raise self.zero_as_literal(min(lines))
        scanner.drop_lone_zero()
        if scanner.empty_count:
            source.warn("zeros that end no clause are skipped", scanner.first_empty_line)
            scanner.drop_empty_clauses()
        if scanner.open_size == 1:  # as an empty clause, it would be a cost or a contradiction
            source.incomplete("the last clause ends at its weight", scanner.last_number_line)
            scanner.drop_open_clause()
        hard, soft, weights = scanner.part(self.take_rows())
        if not (self.header or self.has_bare_header or len(hard)) and names_a_formula(source.name):
            raise source.error(
                "by its name this is plain CNF, but without a header its first numbers may be "
                f"weights: add {cnf.CnfReader.header_form}, or end the name with .wcnf"
            )
        if min(weights, default=0) < 0:
            raise source.error(
                "lines lack their final 0, and not all start with a weight",
                scanner.first_split_line,
            )
        halves = Formula(hard), Formula(soft)
        variables = self.variables(max(half.variables for half in halves))
        return WeightedFormula(*halves, weights, variables)
