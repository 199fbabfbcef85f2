"""Reading DIMACS CNF. The kernel scans numbers and comments, and the rest is decided here."""

import re
from itertools import pairwise, takewhile
from typing import cast

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.errors import InputError
from sat2clique.formats.files.names import names_a_formula, names_wcnf
from sat2clique.formats.files.source import Input, Source, decode, is_source, open_input, quoted
from sat2clique.formats.lines import COMMENT_MARKS, is_count
from sat2clique.formula import Formula, FormulaLike, to_formula, with_projection
from sat2clique.wording import counted

# What word processors and PDF viewers put in place of a minus sign, and what they add unseen.
_TYPOGRAPHY = {
    **dict.fromkeys([0x2010, 0x2011, 0x2012, 0x2013, 0x2014, 0x2212, 0xFE63, 0xFF0D], "-"),
    **dict.fromkeys([0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF, 0x1A], " "),
}
_FENCE = re.compile(r"(`{3,}|~{3,}) *([a-z][\w+-]*)?", re.I)
_TOUCHING_COMMENT = re.compile(r"(?<=\d)(?=c(\s|$))|(?<![^\s,;]0)(?<=0)(?=c)", re.I)
# A header, or a number other than 0 outside a comment.
_MORE_FORMULA = re.compile(rb"^([ \t]*p|[^c#%/\n]*[1-9])", re.I | re.M)
_PROJECTION = re.compile(rb"c[ \t]+(?:ind|p[ \t]+show)[ \t]+(?=[-+\d])(.*\n?)")
_COMMENT_MARKS = ("c", "C", *COMMENT_MARKS)
_WCNF = "this is WCNF (MaxSAT), not plain CNF: try `sat2clique maxsat` (solve_maxsat)"
_GRAPH = "this is a graph, not a formula: try `sat2clique clique`"
_QDIMACS = "this is QDIMACS (quantifiers), and only plain CNF is supported"
_OTHER_HEADERS = {
    "wcnf": _WCNF,
    "cnf+": "this is CNF+ (cardinality constraints), and only plain CNF is supported",
    "knf": "this is KNF (cardinality constraints), and only plain CNF is supported",
    "inccnf": "this is incremental CNF, and only plain CNF is supported",
    **dict.fromkeys(["edge", "edges", "col", "clq"], _GRAPH),
}
_OTHER_LINES = {"x": "XOR constraints are not supported", "a": _QDIMACS, "e": _QDIMACS, "h": _WCNF}


def read_cnf(source: Source, *, lenient: bool = False, strict: bool = False) -> Formula:
    """Read a DIMACS CNF file, compressed or not, as a Formula.

    ``source`` is a path, "-" for standard input, or an open file. A file that breaks the format but
    has only one sensible reading gives a Sat2CliqueWarning, or with ``strict`` an InputError. One
    that may have lost clauses is an InputError, unless ``lenient``. So is any other bad file, with
    its name, line and cause; one that is too large is a LimitError.

    >>> import io
    >>> read_cnf(io.StringIO("p cnf 3 2\\n1 -2 0\\n2 3 0\\n")).clauses
    [[1, -2], [2, 3]]
    """
    with open_input(source, lenient=lenient, strict=strict) as opened:
        return parse_cnf(opened)


def load(
    source: FormulaLike | Source,
    budget: Budget,
    *,
    lenient: bool = False,
    strict: bool = False,
    trust_counts: bool = True,
) -> Formula:
    """Whatever ``solve`` takes, as a Formula. Raises TimeUp.

    Without ``trust_counts`` it reads as MiniSat does: a header that declares too many clauses gives
    only a warning, and nothing but a 0 ends a clause.
    """
    if not is_source(source):
        return to_formula(cast(FormulaLike, source), budget.control)
    with open_input(source, budget, lenient=lenient, strict=strict) as opened:
        return parse_cnf(opened, trust_counts)


def parse_cnf(source: Input, trust_counts: bool = True) -> Formula:
    reader = CnfReader(source, trust_counts)
    reader.read()
    return reader.formula()


class CnfReader:
    """What a file's text means. The WCNF reader changes what weights change."""

    kind = "cnf"
    header_form = "'p cnf VARIABLES CLAUSES'"

    def __init__(self, source: Input, trust_counts: bool = True) -> None:
        self.source = source
        self.trust_counts = trust_counts
        self.scanner = native.CnfScanner(limits.VARIABLES)
        self.header: tuple[int, int] | None = None
        self.title: tuple[str, int] | None = None  # text that is only harmless above a header
        self.has_ended = False  # at SATLIB's %
        self.has_bare_header = False  # one with no counts
        self.declarations: list[bytearray] = []  # what follows each `c ind` and `c p show`

    def read(self) -> None:
        for block in self.source.text_blocks():
            offset = 0
            while not self.has_ended and (offset := self.scanner.scan(block, offset)) < len(block):
                end = block.find(b"\n", offset)
                end = len(block) if end < 0 else end
                before = block[block.rfind(b"\n", 0, offset) + 1 : offset]
                self.read_other(decode(block[offset:end]), starts_line=not before.strip())
                offset = end
                self.source.budget.check()
            if self.has_ended and _MORE_FORMULA.search(block, offset):
                self.source.incomplete("clauses follow the % that ends the formula", self.line)
            if self.scanner.may_have_projection or self.has_ended:
                self.find_declarations(block)
            if self.scanner.literal_count > limits.LITERALS:
                raise self.source.past_limit("too many literals", limits.LITERALS, self.line)
            if self.scanner.zero_count > limits.CLAUSES:
                raise self.source.past_limit("too many clauses", limits.CLAUSES, self.line)

    def find_declarations(self, block: bytes) -> None:
        """The scanner skips comments, so those of a projection are looked for apart."""
        if self.declarations and not self.declarations[-1].endswith(b"\n"):  # a very long line
            self.declarations[-1] += block[: block.find(b"\n") + 1 or None]
        for match in _PROJECTION.finditer(text := block.lower()):
            if not text[text.rfind(b"\n", 0, match.start()) + 1 : match.start()].strip():
                self.declarations.append(bytearray(match[1]))

    def projection(self) -> set[int] | None:
        """The declared variables. One damaged line voids all, as a part would count wrongly."""
        variables: set[int] = set()
        for line in map(decode, map(bytes, self.declarations)):
            words = re.split(r"\s0(?:\s+[c#%/].*)?\s*$", f" {line}")[0].split()
            numbers = [int(word) for word in words if is_count(word) and len(word) < 20]
            if len(numbers) < len(words) or not all(0 < n <= limits.VARIABLES for n in numbers):
                cause = f"the projection is ignored: {quoted(line.strip())} is no list of variables"
                self.source.remark(cause)
                return None
            variables.update(numbers)
        return variables if self.declarations else None

    @property
    def line(self) -> int:
        return self.scanner.line

    def error(self, cause: str) -> InputError:
        return self.source.error(cause, self.line)

    @property
    def started(self) -> bool:
        return bool(self.header or self.scanner.last_number_line)

    @property
    def may_be_title(self) -> bool:
        """Whether nothing has been read above this line, and no clause has ended on it."""
        scanner = self.scanner
        read = self.header or scanner.zero_count or scanner.split_count
        return not (read or self.has_bare_header) and scanner.last_number_line in (0, scanner.line)

    def read_other(self, raw: str, starts_line: bool) -> None:
        """Take the rest of a line, from a token that is neither a literal nor a comment."""
        text = raw.translate(_TYPOGRAPHY).strip()
        if _FENCE.fullmatch(text) and starts_line:
            self.source.warn("a Markdown code fence is skipped", self.line)
            return
        # A spreadsheet saves cells between commas or semicolons, and may quote them.
        words = re.sub('[,;"]', " ", _TOUCHING_COMMENT.sub(" ", text, count=1)).split()
        first = words[0].lower() if words else ""
        if first.startswith("c"):
            self.scanner.skip_line()
        elif first == "p" and starts_line and (self.started or _is_header(words)):
            self.read_header(words)
        elif words == ["%"] and self.started:
            self.has_ended = True
        elif text.startswith(COMMENT_MARKS):
            self.source.warn("a comment that does not start with c is skipped", self.line)
            self.scanner.skip_line()
        elif self.is_weighted_clause(words, starts_line):
            self.read_literals(raw, text, words)
        elif (other := re.match(r"([xaeh])\s*-?\d[-\d\s]*$", text, re.I)) and starts_line:
            is_edge = other[1] == "e" and not self.header and words[-1] != "0"
            raise self.error(_GRAPH if is_edge else _OTHER_LINES[other[1].lower()])
        elif self.may_be_title and not _is_clause(words):
            self.title = self.title or (text, self.line)
            self.scanner.drop_literals()  # a title may begin with a number
            self.scanner.skip_line()
        else:
            self.read_literals(raw, text, words)

    def is_weighted_clause(self, words: list[str], starts_line: bool) -> bool:
        return False

    def read_header(self, words: list[str]) -> None:
        kind = words[1].lower() if len(words) > 1 else ""
        if kind in _OTHER_HEADERS and kind != self.kind:
            raise self.error(_OTHER_HEADERS[kind])
        if self.header:
            repeated = [kind, *words[2:4]] == [self.kind, *map(str, self.header)]
            if not repeated or self.scanner.last_number_line:
                raise self.error("a second header: are two files joined?")
            self.source.warn("the header is given twice", self.line)
        elif self.started:
            raise self.error("the header must come before the first clause")
        if kind == self.kind and len(words) == 2:
            self.source.warn("the header has no counts, so a cut would go unnoticed", self.line)
            self.has_bare_header, self.title = True, None
            return
        if kind != self.kind or len(words) < 4 or not all(map(is_count, words[2:4])):
            shown = quoted(" ".join(words))
            raise self.error(f"the header must read {self.header_form}, not {shown}")
        if len(words) > 4:
            if not words[4].startswith(_COMMENT_MARKS):
                raise self.error(f"{quoted(words[4])} follows the header's counts")
            self.scanner.skip_line()
        within = self.source.within
        self.header = (
            within(words[2], limits.VARIABLES, "the header declares {} variables", self.line),
            within(words[3], limits.CLAUSES, "the header declares {} clauses", self.line),
        )
        if self.title:
            self.source.warn("text above the header is skipped", self.title[1])

    def read_literals(self, raw: str, text: str, words: list[str]) -> None:
        """Take literals that were typed or saved in an unusual way."""
        if self.title and not self.header:
            raise self.not_dimacs(*self.title)
        literals = list(takewhile(lambda word: not word.startswith(_COMMENT_MARKS), words))
        for word in literals:
            self.read_number(word)
        if grouped := re.search(r"(?<![\d,])[1-9]\d{0,2}(,\d{3})+ ", text):
            raise self.error(f"{quoted(grouped[0].strip())} is not an integer")
        if literals and re.search('[,;"]', text):
            self.source.warn("commas, semicolons and quotes are read as blanks", self.line)
        elif literals and _TOUCHING_COMMENT.search(text):
            self.source.warn("a comment touches a number", self.line)
        elif literals and not raw.isascii():
            self.source.warn("typographic dashes and spaces are read as plain ones", self.line)
        if literals != words:
            self.scanner.skip_line()

    def read_number(self, word: str) -> None:
        # Leading zeros are refused here, since 1,000 may mean a thousand.
        if not _is_integer(word) or re.match(r"[-+]0+$|0\d\d$", word):
            advice = "" if word.isprintable() else ": is this UTF-8 text?"
            raise self.error(f"{quoted(word)} is not an integer literal{advice}")
        variable = self.source.within(word.lstrip("+-"), limits.VARIABLES, "variable {}", self.line)
        self.scanner.scan(b"%d" % (-variable if word[0] == "-" else variable), 0)

    def not_dimacs(self, text: str, line: int) -> Exception:
        return self.source.error(f"{quoted(text)} is not DIMACS CNF, and no header follows", line)

    def zero_as_literal(self, line: int) -> Exception:
        cause = "0 is not a literal: number the variables from 1, and give each clause its own line"
        return self.source.error(cause, line)

    def formula(self) -> Formula:
        formula = Formula(self.take_rows(), self.variables(self.scanner.largest_variable))
        if not (self.header or self.has_bare_header):
            self.require_no_weights(formula)
        declared = self.projection()
        return formula if declared is None else with_projection(formula, declared)

    def require_no_weights(self, formula: Formula) -> None:
        """WCNF has no header either, and its soft clauses start with a positive number."""
        clauses = formula.clauses
        may_weigh = all(c[0] > 0 for c in clauses) and any(len(c) > 1 for c in clauses)
        if may_weigh and not names_a_formula(self.source.name):
            self.source.incomplete(
                "with no header, the first number of each clause may be a literal or a weight. Add "
                f"{self.header_form}, or for WCNF use `sat2clique maxsat` or the suffix .wcnf"
            )
        self.source.warn("there is no 'p cnf' header, so a missing clause would go unnoticed")

    def take_rows(self) -> native.Ragged:
        """A cut clause is stricter than the whole one, and may make the formula unsatisfiable.

        So a line end stands for a missing 0 only if all the clauses are then of one width above 1.
        """
        scanner, source = self.scanner, self.source
        by_lines, count = self.count_clauses() if self.header else self.count_without_header()
        if not (by_lines or scanner.clause_open):
            return scanner.take(by_lines, count)
        cause, line = "the last clause has no 0", scanner.last_number_line
        if not self.trust_counts:
            raise source.error(cause, line)
        ends_in_line = scanner.clause_open and scanner.line == line
        if by_lines and not ends_in_line:
            cause, line = "lines lack their final 0", scanner.first_split_line
        may_span = ends_in_line or (scanner.split_count and not by_lines)
        rows = scanner.take(by_lines, count)
        widths = {end - start for start, end in pairwise(rows.starts.tolist())}
        if may_span or len(widths) > 1 or max(widths, default=0) < 2 + (self.kind == "wcnf"):
            source.incomplete(f"{cause}, so the file may be cut short", line)
        else:
            source.warn(f"{cause}, and each line is read as a clause", line)
        return rows

    def variables(self, largest: int) -> int:
        declared = self.header[0] if self.header else largest
        if largest > declared:
            known = largest == self.scanner.largest_variable
            self.source.warn(
                f"variable {largest} is above the header's {declared}",
                self.scanner.largest_variable_line if known else None,
            )
        return max(declared, largest)

    def count_without_header(self) -> tuple[bool, int]:
        scanner, source = self.scanner, self.source
        remedy = f"add the header {self.header_form}"
        if self.title:
            raise self.not_dimacs(*self.title)
        is_cnf = self.kind == "cnf"
        if not scanner.last_number_line:
            if is_cnf or names_a_formula(source.name):
                raise source.error("the file is empty: it has no clause and no header")
            if scanner.line == 1:  # as a failed download or pipe leaves it
                source.incomplete("the file is empty")
            source.remark("the file has no clause")
        if is_cnf and names_wcnf(source.name) and not self.has_bare_header:
            raise source.error(f"by its name, {_WCNF}")
        if scanner.empty_count:
            raise source.error(
                f"a lone 0 may be an empty clause or an end mark: {remedy}",
                scanner.first_empty_line,
            )
        if scanner.split_count:
            raise source.error(
                f"this line has no 0, so its clause may or may not go on: {remedy}",
                scanner.first_split_line,
            )
        return False, scanner.zero_count + scanner.clause_open

    def count_clauses(self) -> tuple[bool, int]:
        """Whether line breaks end clauses too, and how many clauses there are."""
        assert self.header
        scanner, source = self.scanner, self.source
        declared, last_line = self.header[1], scanner.last_number_line or self.line
        count = scanner.zero_count + scanner.clause_open
        by_lines = self.trust_counts and count < declared and scanner.split_count > 0
        if by_lines and scanner.zero_count:
            by_lines = 0 <= count + scanner.split_count - declared <= scanner.trailing_empty_clauses
        if by_lines:
            count += scanner.split_count
        if scanner.first_inner_zero_line and count - scanner.trailing_empty_clauses > declared:
            raise self.zero_as_literal(scanner.first_inner_zero_line)
        if count > declared and scanner.empty_count > scanner.trailing_empty_clauses:
            count = self.drop_padding(count, declared)
        if strays := min(max(count - declared, 0), scanner.trailing_empty_clauses):
            count -= strays
            source.warn("a lone 0 after the last declared clause is skipped", last_line)
        source.compare_counts(declared, count, "clause", last_line, self.trust_counts)
        return by_lines, count

    def drop_padding(self, count: int, declared: int) -> int:
        """Zeros past the header's count, among the clauses, must not make the answer UNSAT."""
        scanner, line = self.scanner, self.scanner.first_empty_line
        if count - scanner.empty_count == declared:
            self.source.warn("zeros that end no declared clause are skipped", line)
            scanner.drop_empty_clauses()
            return declared
        if count - scanner.trailing_empty_clauses > declared:
            raise self.source.error(
                "a lone 0 may be an empty clause or padding, since the header declares "
                f"{counted(declared, 'clause')} and the file holds {count:,}: correct the header",
                line,
            )
        return count


def _is_header(words: list[str]) -> bool:
    """Tell a header, even a damaged one, from a title that starts with the word "p"."""
    return len(words) < 2 or words[1].lower() in {"cnf", *_OTHER_HEADERS} or words[-1].isdigit()


def _is_clause(words: list[str]) -> bool:
    """Whether words are integers, up to any comment after a closing 0."""
    for before, word in pairwise(["", *words]):
        if not _is_integer(word):
            return before == "0" and word[0] in "cC"
    return True


def _is_integer(word: str) -> bool:
    return re.fullmatch("[-+]?[0-9]+", word) is not None
