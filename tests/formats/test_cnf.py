import bz2
import gzip
import io
import lzma
import os
import pickle
import random
import warnings

import pytest
from hypothesis import given
from pysat.formula import CNF
from support import SHARED, pysat_says_sat, random_formula, small_formulas, table
from xopen import zstd

from sat2clique import (
    Formula,
    InputError,
    LimitError,
    OutputError,
    Sat2CliqueWarning,
    read_cnf,
    solve,
    write_cnf,
)

TEXT = "c Größe\np cnf 3 2\n1 -2 0\n2 3 0\n"
CLAUSES = [[1, -2], [2, 3]]


def read(content, **options):
    return read_cnf(
        io.BytesIO(content.encode() if isinstance(content, str) else content), **options
    )


@pytest.mark.parametrize(
    ("content", "clauses"),
    [
        ("p cnf 3 2\n1 -2 0 2 3 0", CLAUSES),
        ("p cnf 3 2\n1\n-2\n0\nc note\n2 c note 7\n3 0\n", CLAUSES),
        ("\n C x\nP\tCNF  3 2 c counts\n\n+1\t-2 0\n 2 3 0\n\n", CLAUSES),
        ("p cnf 3 2\n1 -2 0\n2 3 0\n%\n0\n\n", CLAUSES),
        ("p cnf 3 2\n1 -2 0\n2 3 0\n\x1a", CLAUSES),
        ("c p cnf 9 9\np cnf 3 2\n1 -2 0\n2 3 0\nc", CLAUSES),
        ("p cnf 1 2\n1 0\n0\n", [[1], []]),
        ("p cnf 0 0\n", []),
        ("p cnf 2 1\n1 -1 2 2 0\n", [[1, -1, 2, 2]]),
    ],
)
def test_reads_without_a_warning(content, clauses):
    assert read(content, strict=True).clauses == clauses


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("p cnf 3 2\n1 -2 0\n2 3\n", "line 3: the last clause has no 0"),
        ("p cnf 3 2\n1 -2\n2 3 0\n", "line 2: lines lack their final 0"),
        ("p cnf 3 2\n1 -2\n2 3\n", "line 2: lines lack their final 0"),
        ("p cnf 3 2\n1 -2 0\n2 3 0\n0\n", "line 4: a lone 0"),
        ("p cnf 3 2\n1 -2 0 0\n2 3 0 0\n", "line 2: zeros that end no declared clause"),
        ("p cnf 3 2\n1 -2 0\n0\n2 3 0\n", "line 3: zeros that end no declared clause"),
        ("p cnf 3 1\n1 -2 0\n2 3 0\n", "declares 1 clause, but the file holds 2"),
        ("p cnf 2 2\n1 -2 0\n2 3 0\n", "line 3: variable 3 is above"),
        ("p cnf\n1 -2 0\n2 3 0\n", "line 1: the header has no counts"),
        ("My formula\n\np cnf 3 2\n1 -2 0\n2 3 0\n", "line 1: text above the header"),
        ("2026 exam, part 3\np cnf 3 2\n1 -2 0\n2 3 0\n", "line 1: text above the header"),
        ("# note\np cnf 3 2\n1 -2 0 // note\n% note\n2 3 0\n", "line 1: a comment that"),
        ("p cnf 3 2\n1\u00a0\u22122 0\n2 3 0\n", "line 2: typographic"),
        ("p cnf 3 2\nc ind 1 0\np cnf 3 2\n1 -2 0\n2 3 0\n", "line 3: the header is given twice"),
        ("p cnf 3 2\n1 -2 0c note 7\n2 3 0cnote\n", "line 2: a comment touches"),
        ("p cnf 3 2c sizes\n1 -2c goes on\n0\n2 3 0C\n", "line 2: a comment touches"),
        ("```dimacs\np cnf 3 2\n1 -2 0\n2 3 0\n```\n", "line 1: a Markdown code fence"),
        ("~~~\np cnf 3 2\n1 -2 0\n2 3 0\n%\n0\n~~~", "line 1: a Markdown code fence"),
        ("3cnf, 10c each\np cnf 3 2\n1 -2 0\n2 3 0\n", "line 1: text above the header"),
        ("p,cnf,3,2\n1,-2,0,\n2,3,0,\n", "line 2: commas"),
        ('"p";"cnf";3;2\n1;-2;0\n2;3;0\n', "line 2: commas"),
    ],
)
def test_the_only_sensible_reading_comes_with_a_warning(content, cause):
    with pytest.warns(Sat2CliqueWarning, match=cause) as caught:
        assert read(content) == Formula(CLAUSES)
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.raises(InputError, match=cause):
        read(content, strict=True)


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", None, "empty"),
        ("c only a comment\n", None, "empty"),
        ("Dear reader,\nhello\n", 1, "not DIMACS"),
        ("a letter\n1 2 0\n", 1, "not DIMACS"),
        (b"\x7fELF\x02\x01\x01\0\0\0", 1, "not DIMACS"),
        ("1 2 0\n0\n", 2, "empty clause or an end mark"),
        ("1 2 0 0\n-1 0\n", 1, "empty clause or an end mark"),
        ("p cnf 2 1\n1 0\n0\n2 0\n", 3, "empty clause or padding"),
        ("p cnf 40 31\n" + "1 2 3 0\n" * 30 + "-1 3", 32, "no 0.*--lenient"),
        (gzip.compress(gzip.compress(TEXT.encode())), None, "compressed twice"),
        ("1 2\n-1 2\n", 1, "may or may not go on"),
        ("p cnf 2 2\n0 1 0\n1 2 0\n", 2, "0 is not a literal"),
        ("p cnf 2 2\n-1 0\n1 0 2 0\n", 3, "0 is not a literal"),
        ("p cnf 2\n", 1, "header must read"),
        ("p cnf -2 1\n", 1, "header must read"),
        ("p cnf 2 1 7\n1 0\n", 1, "follows the header's counts"),
        ("p cnf 1 1\n1 0\np cnf 1 1\n-1 0\n", 3, "second header"),
        ("p cnf 1 1\np cnf 2 1\n1 0\n", 2, "second header"),
        ("p cnf 30 1\n1 20c3 0\n", 2, "not an integer"),
        ("1 0\np cnf 1 1\n", 2, "must come before"),
        *[
            (f"p cnf 20 1\n3 {word} 0\n", 2, "not an integer")
            for word in ["1_0", "1.0", "0x1", "--1", "-", "-0", "1-2", "1,000", "\u0661", "1\0"]
        ],
        ("p cnf 1 1\n4294967297 0\n", 2, "past the limit"),
        ("p cnf 1 1\n" + "9" * 5000 + " 0\n", 2, "past the limit"),
        ("p cnf 5000000000 1\n1 0\n", 1, "past the limit"),
        ("p cnf 1 5000000000\n1 0\n", 1, "past the limit"),
        ("p cnf 2 2\n1 0\nx1 -2 0\n", 3, "XOR"),
        ("p wcnf 2 1 9\n9 1 0\n", 1, "WCNF"),
        ("h 1 2 0\n3 -1 0\n", 1, "WCNF"),
        ("p cnf 2 1\ne 1 2 0\n1 0\n", 2, "QDIMACS"),
        ("p edge 2 1\ne 1 2\n", 1, "sat2clique clique"),
        ("p cnf 2 3\n1 0\n2 0\n", 3, "declares 3 clauses, but the file holds 2.*--lenient"),
        ("p cnf 2 1\n1 0\n%\n2 0\n", 3, "clauses follow the %.*--lenient"),
        ("p cnf 2 1\n1 0\n%\n0\nc next\np cnf 1 1\n0\n", 3, "clauses follow the %"),
        (gzip.compress(TEXT.encode())[:-12], None, "ends early"),
        (lzma.compress(TEXT.encode())[:30] + b"x" * 80, None, "damaged"),
        (TEXT.encode("utf-16")[:-1], None, "damaged or cut"),
        (b"PK\x03\x04rest", None, "zip archive"),
        (zstd.compress(TEXT.encode())[:-4], None, "ends early"),
        (TEXT.encode("utf-16-le"), None, "byte-order mark"),
        (b"p cnf 3 1\n1 \x962 0\n", 2, "is this UTF-8"),
        ("p cnf 3 3\n1 2\n3 0\n-3 0\n", 2, "lack their final 0.*--lenient"),
    ],
    ids=lambda value: "bytes" if isinstance(value, bytes) else repr(value)[:30],
)
def test_errors_give_file_line_and_cause(tmp_path, content, line, cause):
    path = tmp_path / "bad.cnf"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(InputError, match=cause) as caught:
        read_cnf(path)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line) == (str(path), line)


def test_lenient_reads_what_is_there():
    with pytest.warns(Sat2CliqueWarning, match="cut short"):
        assert read("p cnf 3 5\n1 -2 0\n2 3 0\n", lenient=True).clauses == CLAUSES


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_encodings_and_line_ends(encoding, line_end):
    assert read(TEXT.replace("\n", line_end).encode(encoding)).clauses == CLAUSES


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        bz2.compress,
        lzma.compress,
        zstd.compress,
        lambda b: lzma.compress(b, lzma.FORMAT_ALONE),
    ],
)
def test_compression_is_told_by_content(pack):
    assert read(pack(TEXT.encode("utf-16"))).clauses == CLAUSES


def test_a_tiny_archive_of_gigabytes_is_refused():
    member = gzip.compress(b"c" * 2**24)
    with pytest.raises(LimitError, match="unpacks past"):
        read(member * 256)


class Trickle(io.RawIOBase):
    def __init__(self, data, rng):
        self.rest, self.rng = io.BytesIO(data), rng

    def read(self, size):
        return self.rest.read(self.rng.randint(1, 9))


def test_block_boundaries_change_nothing():
    rng = random.Random(0)
    clauses = random_formula(rng, 500, 300)
    lines = ["p cnf 500 300", *(" ".join(map(str, c)) + " 0 c 1 2" for c in clauses), "oops"]
    for encoding in "utf-8", "utf-16":
        assert read_cnf(Trickle("\r\n".join(lines[:-1]).encode(encoding), rng)).clauses == clauses
        with pytest.raises(InputError, match="line 302"):
            read_cnf(Trickle("\r\n".join(lines).encode(encoding), rng))


def test_lines_of_any_length():
    clause = list(range(1, 200_001))
    text = f"c {'1 ' * 400_000}\nc{'x' * 900_000}\np cnf 200000 1\n{' '.join(map(str, clause))} 0"
    assert read(text).clauses == [clause]


def test_open_files_stay_open_and_are_decoded_by_content(tmp_path):
    path = tmp_path / "f.cnf"
    path.write_bytes(TEXT.encode("utf-16"))
    with path.open(encoding="ascii") as file:
        assert read_cnf(file).clauses == CLAUSES
        assert not file.closed


@pytest.mark.parametrize("source", ["missing.cnf", ".", "nul\0", 7, None])
def test_what_cannot_be_opened(source):
    with pytest.raises(InputError):
        read_cnf(source)


@given(small_formulas)
def test_pysat_and_we_read_back_what_we_write(clauses):
    text = io.StringIO()
    write_cnf(clauses, text, comments=["two\n1 0 lines"])
    assert read(text.getvalue(), strict=True).clauses == clauses
    assert CNF(from_string=text.getvalue()).clauses == clauses


@pytest.mark.parametrize(
    ("suffix", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma), ("lzma", lzma), ("zst", zstd)]
)
def test_writing_compresses_by_suffix(tmp_path, suffix, module):
    write_cnf(Formula(CLAUSES, 9), path := tmp_path / f"f.cnf.{suffix}")
    assert module.decompress(path.read_bytes()) == b"p cnf 9 2\n1 -2 0\n2 3 0\n"


def test_writing_follows_a_link_and_keeps_the_mode(tmp_path):
    (real := tmp_path / "real").touch(0o600)
    (link := tmp_path / "link").symlink_to(real)
    write_cnf(CLAUSES, link)
    assert link.is_symlink()
    assert (read_cnf(real).clauses, real.stat().st_mode & 0o777) == (CLAUSES, 0o600)


@pytest.mark.parametrize("target", ["no/such/folder.cnf", ".", "", 7, "/dev/full"])
def test_what_cannot_be_written(target, tmp_path, monkeypatch):
    if target == "/dev/full" and not os.path.exists(target):
        pytest.skip("this system has no /dev/full")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(OutputError):
        write_cnf(CLAUSES, target)
    assert not os.listdir()


@pytest.mark.parametrize("row", table("inputs/cnf.tsv"), ids=lambda row: row["file"])
def test_awkward_public_files(row):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            formula = read_cnf(SHARED / "inputs" / row["file"])
            answer = solve(formula).status
            assert (answer == "SAT") == pysat_says_sat(formula.clauses)
        except InputError:
            answer = "ERROR"
    assert answer == row["answer"]
    assert row["warning"] in ("either", "yes" if caught else "no")


@pytest.mark.filterwarnings("ignore::sat2clique.Sat2CliqueWarning")
def test_a_touching_comment_on_the_first_line_is_no_title():
    assert read("```\n-1 2 0c note\n```\n").clauses == [[-1, 2]]


@pytest.mark.parametrize("row", table("inputs/more-cnf.tsv"), ids=lambda row: row["file"])
def test_more_awkward_public_inputs(row, shared):
    with pytest.warns(Sat2CliqueWarning):
        formula = read_cnf(shared / "inputs" / row["file"])
    assert pysat_says_sat(formula.clauses) == (row["answer"] == "SAT")


@pytest.mark.filterwarnings("ignore::sat2clique.Sat2CliqueWarning")
@pytest.mark.parametrize("blanks", [" ", " \n", "\n"])
def test_a_file_that_is_cut_anywhere_is_refused_or_has_lost_no_literal(blanks):
    """Only lines of one width can pass for clauses, and a first clause of one literal bars that."""
    rng = random.Random(0)
    for _ in range(30):
        clauses = [[7], *(random_formula(rng, 30, 1, rng.randint(1, 4))[0] for _ in range(4))]
        lines = ["".join(f"{x}{rng.choice(blanks)}" for x in clause) + "0\n" for clause in clauses]
        text = "".join(["p cnf 30 5\n", *lines])
        for end in range(len("p cnf 30 5"), len(text) - 1):
            with pytest.raises(InputError, match=r"--lenient|not an integer"):
                read(text[:end])


def test_text_with_no_header_that_may_be_wcnf(tmp_path):
    with pytest.raises(InputError, match="a literal or a weight"):
        read("5 1 0\n3 -1 0\n")
    (path := tmp_path / "f.cnf").write_text("5 1 0\n3 -1 0\n")
    with pytest.warns(Sat2CliqueWarning, match="no 'p cnf' header"):
        assert read_cnf(path).clauses == [[5, 1], [3, -1]]
    with pytest.warns(Sat2CliqueWarning, match="no 'p cnf' header"):
        assert read("5 1 0\n-3 -1 0\n").clauses == [[5, 1], [-3, -1]]
