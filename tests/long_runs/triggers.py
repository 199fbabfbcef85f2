"""Small seeded formulas, each kind made to set one technique going, and to nearly fool it."""

import itertools

from support import random_formula

from benchmarks.crafted import Constraints, at_most_one, parity, shuffled


def near_threshold(rng):
    width, ratio = rng.choice([(2, 1.0), (3, 4.3), (3, 4.3), (4, 9.9), (5, 21)])
    variables = rng.randint(width, {2: 60, 3: 70, 4: 24, 5: 14}[width])
    return random_formula(rng, variables, round(variables * ratio * rng.uniform(0.9, 1.2)), width)


def untidy(rng):
    """Mixed widths, with units, repeats, tautologies and gaps in the numbering."""
    variables = rng.sample(range(1, 60), rng.randint(1, 25))
    widths = rng.choices(range(1, 8), [1, 8, 20, 8, 3, 1, 1], k=rng.randint(0, 5 * len(variables)))
    return [[rng.choice((v, -v)) for v in rng.choices(variables, k=width)] for width in widths]


def disturbed(rng, clauses):
    """Perhaps a clause fewer, a sign wrong or a stray clause more, and then perhaps shuffled."""
    variables = max(abs(x) for clause in clauses for x in clause)
    for _ in range(rng.choice([0, 0, 1, 1, 3])):
        at, change = rng.randrange(len(clauses)), rng.randrange(3)
        if change == 0 and len(clauses) > 1:
            del clauses[at]
        elif change == 1:
            clauses[at] = [-clauses[at][0], *clauses[at][1:]]
        else:
            clauses += random_formula(rng, variables, 1, min(variables, rng.randint(1, 3)))
    if rng.random() < 0.5:
        return clauses
    names = [0, *(rng.choice((v, -v)) for v in rng.sample(range(1, variables + 1), variables))]
    names += [-name for name in reversed(names[1:])]
    return [[names[x] for x in clause] for clause in rng.sample(clauses, len(clauses))]


def groups(rng):
    """Pigeons with some holes each. Groups may overlap, and pigeons may share a literal."""
    holes, fresh = rng.randint(2, 5), itertools.count(1)
    pigeons, in_hole = [], [[] for _ in range(holes)]
    for _ in range(holes + rng.choice([0, 1, 1, 2])):
        pigeons.append([])
        for hole in rng.sample(in_hole, rng.randint(max(2, holes - 2), holes)):
            if not hole or rng.random() < 0.97:
                hole.append(next(fresh))
            pigeons[-1].append(hole[-1])
    literals = sorted({x for pigeon in pigeons for x in pigeon})
    more = [rng.sample(literals, min(3, len(literals))) for _ in range(rng.choice([0, 0, 2]))]
    encodings = rng.choice([["pairs"], ["pairs", "ladder", "bits"]])
    clauses = list(pigeons)
    for group in in_hole + more + (pigeons if rng.random() < 0.3 else []):
        clauses += at_most_one(group, rng.choice(encodings), fresh)
    return disturbed(rng, clauses)


def long_trail(rng):
    """Many needless decisions lie between those that matter, so a backjump would be long."""
    clauses, late = near_threshold(rng), rng.randint(0, 8)
    names = [0, *range(1001, 1001 + late), *range(1, 71)]
    clauses = [[names[x] if x > 0 else -names[-x] for x in clause] for clause in clauses]
    return clauses + [[v, v + 1] for v in range(100, 340, 2)]


def symmetric(rng):
    """The orbits of a few clauses under a random group. Half have a planted model."""
    rows, columns = rng.randint(2, 5), rng.randint(1, 4)
    cells = list(itertools.product(range(rows), range(columns)))
    if on_pairs := rng.random() < 0.25:
        cells = list(itertools.combinations(range(rows := rng.randint(4, 6)), 2))
    count, generators = len(cells) + rng.randint(0, 3), []
    for _ in range(rng.randint(1, 4)):
        p, q = rng.sample(range(rows), rows), rng.sample(range(columns), columns)
        q, sign = rng.choice([q, sorted(q)]), rng.choice([1, 1, 1, -1])
        moved = [tuple(sorted((p[a], p[b]))) if on_pairs else (p[a], q[b]) for a, b in cells]
        images = {v: sign * (cells.index(cell) + 1) for v, cell in enumerate(moved, 1)}
        generators.append(images | {-v: -image for v, image in images.items()})
    planted = rng.random() < 0.5 and set(random_formula(rng, count, 1, count)[0])
    clauses = set()
    for _ in range(rng.randint(2, 14)):
        width = min(count, rng.choice([2, 2, 3, 3, 3, 4, 4, 5]))
        orbit = fresh = {frozenset(random_formula(rng, count, 1, width)[0])}
        while fresh and len(orbit) < 150:
            fresh = {frozenset(g.get(x, x) for x in c) for c in fresh for g in generators} - orbit
            orbit = orbit | fresh
        if not fresh and (not planted or all(clause & planted for clause in orbit)):
            clauses |= orbit
    spoilers = random_formula(rng, count, rng.random() < 0.2 or not clauses, min(count, 2))
    return shuffled(sorted(map(sorted, clauses)) + spoilers, rng.random())


def capacities(rng):
    """Shifts that need a few people, who can each work a few. The supply is about the demand.

    Some people have a second limit on a part of their shifts, and some shifts have an upper one.
    """
    fresh, people, shifts = itertools.count(1), rng.randint(2, 4), rng.randint(3, 6)
    table = [[next(fresh) for _ in range(shifts)] for _ in range(people)]
    constraints = Constraints(people * shifts, rng.choice(["seqcounter", "totalizer"]))
    needs = [rng.randint(1, max(1, people - 2)) for _ in range(shifts)]
    limits = [0] * people
    for unit in range(max(people, sum(needs) - rng.choice([0, 1, 1, 1, 2]))):
        limits[unit % people] += 1
    in_order = rng.random() < 0.5
    for row, limit in zip(table, limits, strict=True):
        constraints.at_most(limit, row if in_order else rng.sample(row, shifts))
        if rng.random() < 0.3:
            part = rng.sample(row, 3)
            constraints.at_most(rng.randint(1, 2), part)
            constraints.clauses += at_most_one(part[: rng.choice([0, 3])])
    for column, need in zip(zip(*table, strict=True), needs, strict=True):
        constraints.at_least(need, column)
        if rng.random() < 0.2:
            constraints.at_most(need, column)
    if rng.random() < 0.2:
        constraints.at_most(rng.randint(1, 3), rng.sample(range(1, people * shifts + 1), 5))
    return disturbed(rng, constraints.clauses)


def colouring(rng):
    colours, density = rng.randint(3, 4), rng.uniform(0.4, 0.9)
    vertices = [[colours * v + c + 1 for c in range(colours)] for v in range(rng.randint(3, 7))]
    edges = [pair for pair in itertools.combinations(vertices, 2) if rng.random() < density]
    exclusions = [[-a, -b] for u, v in edges for a, b in zip(u, v, strict=True)]
    return disturbed(rng, vertices + exclusions)


def defined_by(output, inputs, function):
    """A clause for each row of the truth table."""
    return [
        [output if function(*row) else -output]
        + [-x if true else x for x, true in zip(inputs, row, strict=True)]
        for row in itertools.product((False, True), repeat=len(inputs))
    ]


def odd(*values):
    return sum(values) % 2


def equations(rng):
    """About as many XORs as variables. Some lose a clause, and are then no XOR."""
    variables, clauses = rng.randint(4, 14), []
    for _ in range(variables + rng.randint(-3, 2)):
        first, *others = random_formula(rng, variables, 1, rng.choice([2, 3, 3, 3, 4]))[0]
        clauses += defined_by(first, others, odd)[rng.random() < 0.1 :]
    return disturbed(rng, clauses)


def graph_parity(rng):
    """Tseitin's formulas: each variable is in two XORs, and a few are in one or in three."""
    vertices, fresh = [[] for _ in range(rng.randint(3, 12))], itertools.count(1)
    for _ in range(len(vertices) * 3 // 2):
        edge = next(fresh)
        for vertex in rng.sample(vertices, rng.choices([1, 2, 3], [1, 30, 4])[0]):
            vertex.append(edge)
    rows = [edges for edges in vertices if 0 < len(edges) < 6] or [[1]]
    return disturbed(rng, [c for edges in rows for c in parity(edges, rng.random() < 0.5)])


ARITIES = {"and": (1, 2, 2, 2, 3, 5), "xor": (2, 2, 3), "if": (3,), "majority": (3,), "any": (3, 4)}


def gate(kind, out, ins, table, fresh=None):
    """With ``fresh`` variables, XOR and if-then-else are built from ANDs instead."""
    if kind == "and":
        return [[out, *(-x for x in ins)], *([-out, x] for x in ins)]
    if kind == "xor" and len(ins) == 2 and fresh:
        kind, ins = "if", [ins[0], -ins[1], ins[1]]
    if kind == "if":
        test, yes, no = ins
        if not fresh:
            return [[-test, -yes, out], [-test, yes, -out], [test, -no, out], [test, no, -out]]
        a, b = next(fresh), next(fresh)
        ands = (a, [test, yes]), (b, [-test, no]), (-out, [-a, -b])
        return [clause for pair in ands for clause in gate("and", *pair, table)]
    if kind == "majority":
        return [
            [-s * a, -s * b, s * out] for a, b in itertools.combinations(ins, 2) for s in (1, -1)
        ]
    if kind == "xor":
        return defined_by(out, ins, odd)
    return defined_by(out, ins, lambda *row: table >> sum(x << i for i, x in enumerate(row)) & 1)


def netlist(rng, inputs, count, cyclic):
    """Gates as (kind, output, inputs, table). An input may repeat."""
    for out in range(inputs + 1, inputs + count + 1):
        kind = rng.choice(["and", "and", "and", "xor", "xor", "if", "majority", "any"])
        pool = range(1, inputs + count + 1) if cyclic else range(max(1, out - 8), out)
        ins = [rng.choice((v, -v)) for v in rng.choices(pool, k=rng.choice(ARITIES[kind]))]
        yield kind, out, ins, rng.getrandbits(16)


def circuit(rng):
    """Gates, perhaps in cycles, and a few constraints on them."""
    inputs, count = rng.randint(3, 12), rng.randint(5, 30)
    clauses = [c for each in netlist(rng, inputs, count, rng.random() < 0.3) for c in gate(*each)]
    return clauses + random_formula(rng, inputs + count, rng.randint(1, count), rng.randint(2, 3))


def miter(rng):
    """A circuit and its copy, perhaps built another way, and the claim that they differ."""
    inputs, count = rng.randint(3, 7), rng.randint(3, 12)
    gates = list(netlist(rng, inputs, count, rng.random() < 0.15))
    fresh, rebuilt = itertools.count(inputs + 2 * count + 1), rng.choice([0, 0.7])

    def copy(x):
        return x if abs(x) <= inputs else x + count if x > 0 else x - count

    clauses, differences = [], []
    for kind, out, ins, table in gates:
        clauses += gate(kind, out, ins, table)
        clauses += gate(kind, copy(out), [*map(copy, ins)], table, rng.random() < rebuilt and fresh)
    for _, out, _, _ in gates[-3:]:
        differences.append(next(fresh))
        clauses += gate("xor", differences[-1], [out, copy(out)], 0)
    return disturbed(rng, [*clauses, differences])


def decision_tree(rng, inputs):
    """A function of up to six inputs, as the paths of a tree: each a cube and its value."""
    if not inputs or rng.random() < 0.15:
        return [([], rng.random() < 0.5)]
    first, *rest = rng.sample(inputs, len(inputs))
    return [
        ([literal, *cube], value)
        for literal in (first, -first)
        for cube, value in decision_tree(rng, rest[: rng.randint(len(rest) // 2, len(rest))])
    ]


def table_miter(rng):
    """Look-up tables, and their copy: as tables again, or as an OR of ANDs."""
    inputs, count = rng.randint(4, 8), rng.randint(2, 6)
    fresh, clauses = itertools.count(inputs + 2 * count + 1), []

    def copy(x):
        return x if abs(x) <= inputs else x + count if x > 0 else x - count

    def conjunction(out, literals):
        return [[out, *(-x for x in literals)], *([-out, x] for x in literals)]

    for out in range(inputs + 1, inputs + count + 1):
        paths = decision_tree(rng, rng.sample(range(1, out), min(out - 1, rng.randint(3, 6))))
        table = [[out if value else -out, *(-x for x in cube)] for cube, value in paths]
        clauses += table
        if rng.random() < 0.5:
            clauses += [[*map(copy, clause)] for clause in table]
            continue
        terms = {next(fresh): [*map(copy, cube)] for cube, value in paths if value}
        clauses += [clause for term in terms.items() for clause in conjunction(*term)]
        clauses += conjunction(-copy(out), [-term for term in terms])
    return disturbed(rng, [*clauses, [out, copy(out)], [-out, -copy(out)]])
