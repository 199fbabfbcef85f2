"""Formulas that resolution finds hard for a reason. With ``near_miss``, one that has a model.

The tests use these too.
"""

import itertools
import random
from collections.abc import Callable, Iterable, Sequence

from benchmarks.generators import Clauses


def shuffled(clauses: Clauses, seed: int = 1) -> Clauses:
    """With new numbers and signs for the variables, and clauses and literals in a new order."""
    rng = random.Random(seed)
    variables = sorted({abs(literal) for clause in clauses for literal in clause})
    names: dict[int, int] = {}
    for old, new in zip(variables, rng.sample(variables, len(variables)), strict=True):
        names[old] = rng.choice((new, -new))
        names[-old] = -names[old]
    renamed = [[names[x] for x in rng.sample(clause, len(clause))] for clause in clauses]
    return rng.sample(renamed, len(renamed))


def at_most_one(
    literals: Sequence[int], encoding: str = "pairs", fresh: Iterable[int] = ()
) -> Clauses:
    """The encodings "bits" and "ladder" take their auxiliary variables from ``fresh``."""
    if encoding == "pairs" or len(literals) < 2:
        return [[-a, -b] for a, b in itertools.combinations(literals, 2)]
    if encoding == "bits":
        bits = list(itertools.islice(fresh, (len(literals) - 1).bit_length()))
        numbered = itertools.product(enumerate(literals), enumerate(bits))
        return [[-x, bit if i >> place & 1 else -bit] for (i, x), (place, bit) in numbered]
    rungs = list(itertools.islice(fresh, len(literals) - 1))
    return [
        *([-x, rung] for x, rung in zip(literals, rungs, strict=False)),
        *([-x, -rung] for x, rung in zip(literals[1:], rungs, strict=True)),
        *([-a, b] for a, b in itertools.pairwise(rungs)),
    ]


def parity(literals: list[int], odd: bool) -> Clauses:
    return [
        [sign * literal for sign, literal in zip(signs, literals, strict=True)]
        for signs in itertools.product((1, -1), repeat=len(literals))
        if signs.count(-1) % 2 != odd
    ]


def pigeons(holes: int, near_miss: bool = False, encodings: Sequence[str] = ("pairs",)) -> Clauses:
    """One pigeon more than holes, which take the ``encodings`` of at-most-one in turn.

    The near miss lacks one clause, so that two pigeons may share the first hole.
    """
    choices = [[p * holes + h + 1 for h in range(holes)] for p in range(holes + 1)]
    fresh, exclusions = itertools.count((holes + 1) * holes + 1), []
    for hole, encoding in zip(zip(*choices, strict=True), itertools.cycle(encodings)):
        exclusions += at_most_one(hole, encoding, fresh)
    return choices + exclusions[near_miss:]


class Constraints:
    """Clauses, with cardinality constraints in one of PySAT's encodings, such as "totalizer"."""

    def __init__(self, variables: int, encoding: str) -> None:
        self.clauses: Clauses = []
        self._variables, self._encoding = variables, encoding

    def at_most(self, bound: int, literals: Sequence[int]) -> None:
        from pysat.card import CardEnc, EncType

        encoding = getattr(EncType, self._encoding)
        encoded = CardEnc.atmost(list(literals), bound, self._variables, encoding=encoding)
        self.clauses += encoded.clauses
        self._variables = max(self._variables, encoded.nv)

    def at_least(self, bound: int, literals: Sequence[int]) -> None:
        self.at_most(len(literals) - bound, [-literal for literal in literals])


def talks(rooms: int, near_miss: bool = False, encoding: str = "seqcounter") -> Clauses:
    """One talk more than fits into rooms for four. In the near miss, one room takes five."""
    choices = [[t * rooms + r + 1 for r in range(rooms)] for t in range(4 * rooms + 1)]
    constraints = Constraints(choices[-1][-1], encoding)
    for number, room in enumerate(zip(*choices, strict=True)):
        constraints.at_most(4 + (near_miss and number == 0), room)
    return choices + constraints.clauses


def roster(near_miss: bool = False, encoding: str = "seqcounter") -> Clauses:
    """Ten people work one shift a day and six in all, or in the near miss seven, at most.

    Each of 14 days has three shifts, which need two, two and one of them.
    """
    numbers = itertools.count(1)
    people = [[[next(numbers) for _ in range(3)] for _ in range(14)] for _ in range(10)]
    constraints = Constraints(people[-1][-1][-1], encoding)
    for days in people:
        constraints.at_most(6 + near_miss, [shift for day in days for shift in day])
        for day in days:
            constraints.at_most(1, day)
    for date, (shift, needed) in itertools.product(range(14), enumerate((2, 2, 1))):
        constraints.at_least(needed, [days[date][shift] for days in people])
    return constraints.clauses


def one_shift_a_day(people: int, most: int, days: int, needed: int, encoding: str) -> Clauses:
    """Each person works on at most ``most`` days, and each day needs some. Nothing else holds."""
    table = [[person * days + day + 1 for day in range(days)] for person in range(people)]
    constraints = Constraints(people * days, encoding)
    for row in table:
        constraints.at_most(most, row)
    for column in zip(*table, strict=True):
        constraints.at_least(needed, column)
    return constraints.clauses


def mutilated_board(side: int, near_miss: bool = False, width: int | None = None) -> Clauses:
    """Dominoes on a board that lacks two opposite corners, or in the near miss two adjacent."""
    width = width or side
    squares = set(itertools.product(range(side), range(width)))
    squares -= {(0, 0), (0 if near_miss else side - 1, width - 1)}
    covering: dict[tuple[int, int], list[int]] = {square: [] for square in sorted(squares)}
    numbers = itertools.count(1)
    for row, column in covering:
        for other in (row + 1, column), (row, column + 1):
            if other in covering:
                covering[row, column].append(domino := next(numbers))
                covering[other].append(domino)
    return [clause for some in covering.values() for clause in (some, *at_most_one(some))]


def tseitin(vertices: int, near_miss: bool = False, seed: int = 0) -> Clauses:
    """Edges of a random 4-regular graph such that one vertex alone is odd, or else two."""
    rng = random.Random(seed)
    edges: list[list[int]] = [[] for _ in range(vertices)]
    for first in 1, vertices + 1:
        cycle = rng.sample(edges, vertices)
        for step, around in enumerate(cycle):
            around += [first + step, first + (step + 1) % vertices]
    return [c for v, around in enumerate(edges) for c in parity(around, v <= near_miss)]


def ladder(rungs: int) -> Clauses:
    """Edges of a circular ladder such that one vertex alone is odd."""
    clauses: Clauses = []
    for at, rail in itertools.product(range(rungs), (1, rungs + 1)):
        edges = [rail + at, rail + (at + 1) % rungs, 2 * rungs + 1 + at]
        clauses += parity(edges, (at, rail) == (0, 1))
    return clauses


def torus(side: int, near_miss: bool = False) -> Clauses:
    """The same on a grid whose sides wrap around."""

    def edge(row: int, column: int, down: int) -> int:
        return 2 * (row % side * side + column % side) + down + 1

    vertices = itertools.product(range(side), repeat=2)
    edges = [
        [edge(r, c, 0), edge(r, c - 1, 0), edge(r, c, 1), edge(r - 1, c, 1)] for r, c in vertices
    ]
    return [c for v, around in enumerate(edges) for c in parity(around, v <= near_miss)]


def multiplier_miter(bits: int, near_miss: bool = False, rebuilt: bool = False) -> Clauses:
    """Do two array multipliers differ? In the near miss, one AND of the second is an OR.

    If ``rebuilt``, the second has its XORs made of ANDs.
    """
    clauses: Clauses = []
    numbers = itertools.count(2 * bits + 1)

    def both(a: int, b: int) -> int:
        out = next(numbers)
        clauses.extend([[-out, a], [-out, b], [out, -a, -b]])
        return out

    def differ(a: int, b: int) -> int:
        out = next(numbers)
        clauses.extend(parity([a, b, out], odd=False))
        return out

    def differ_by_ands(a: int, b: int) -> int:
        return -both(-both(a, -b), -both(-a, b))

    def product(faulty: bool, xor: Callable[[int, int], int]) -> list[int]:
        columns: list[list[int]] = [[] for _ in range(2 * bits + 1)]
        for i, j in itertools.product(range(bits), repeat=2):
            sign = -1 if faulty and i == j == bits // 2 else 1
            columns[i + j].append(sign * both(sign * (1 + i), sign * (1 + bits + j)))
        for column, carries in itertools.pairwise(columns):
            while len(column) > 1:
                a, b = column.pop(), column.pop()
                total, carry = xor(a, b), both(a, b)
                if column:
                    c = column.pop()
                    total, carry = xor(total, c), -both(-carry, -both(total, c))
                column.append(total)
                carries.append(carry)
        return [column[0] for column in columns[:-1] if column]

    first = product(False, differ)
    second = product(near_miss, differ_by_ands if rebuilt else differ)
    outputs = [differ(a, b) for a, b in zip(first, second, strict=True)]
    return [*clauses, outputs]


def quasigroup(law: int, order: int) -> Clauses:
    """An idempotent Latin square that obeys one of the laws QG1 to QG7, as in SATLIB."""
    elements = range(order)

    def times(x: int, y: int, z: int) -> int:
        return (x * order + y) * order + z + 1

    clauses = [[times(x, x, x)] for x in elements]
    clauses += [[-times(x, order - 1, z)] for x in elements for z in range(x - 1)]  # symmetry
    for a, b in itertools.product(elements, repeat=2):
        for line in (
            [times(a, b, c) for c in elements],
            [times(a, c, b) for c in elements],
            [times(c, a, b) for c in elements],
        ):
            clauses += [line, *at_most_one(line)]
    if law <= 2:
        cells = itertools.combinations(itertools.product(elements, repeat=2), 2)
        for ((x, y), (z, w)), u, v in itertools.product(cells, elements, elements):
            if x != z and y != w:
                pair = [(v, y, x), (v, w, z)] if law == 1 else [(y, v, x), (w, v, z)]
                clauses.append([-times(*cell) for cell in [(x, y, u), (z, w, u), *pair]])
        return clauses
    for x, y, a, b in itertools.product(elements, repeat=4):
        products = {
            3: [(x, y, a), (y, x, b), (a, b, x)],
            4: [(x, y, a), (y, x, b), (a, b, y)],
            5: [(x, y, a), (a, x, b), (b, x, y)],
            6: [(x, y, a), (a, y, b), (x, a, b)],
            7: [(x, y, a), (a, x, b), (b, y, x)],
        }[law]
        # Any two of the products give the third.
        for forced in range(3)[-{3: 1, 4: 1, 5: 3, 6: 2, 7: 2}[law] :]:
            clauses.append([times(*p) * (1 if i == forced else -1) for i, p in enumerate(products)])
    return clauses
