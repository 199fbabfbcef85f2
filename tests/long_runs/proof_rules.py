"""RUP, RAT and SR straight from their definitions, and the ways to write a proof down.

A step is ("a", line) or ("d", clause). In DSR, the line of a lemma may end in a witness.
"""


def propagated(clauses, assumed):
    """All that unit propagation makes true, or None at a conflict."""
    true = set(assumed)
    if any(-x in true for x in true):
        return None
    while True:
        size = len(true)
        for clause in clauses:
            if true.isdisjoint(clause):
                left = {x for x in clause if -x not in true}
                if not left:
                    return None
                if len(left) == 1:
                    true |= left
        if len(true) == size:
            return true


def split(line):
    """The clause and the witness of a DSR line."""
    end = line.index(line[0], 1) if line and line[0] in line[1:] else len(line)
    return line[:end], line[end:]


def is_redundant(clauses, lemma, witness):
    true = propagated(clauses, [-x for x in lemma])
    if true is None or not lemma:
        return true is None
    units, pairs = split(witness or lemma[:1])
    if len(pairs[1:]) % 2:
        return False
    images = {}
    for x, image in [*((x, "true") for x in units), *zip(pairs[1::2], pairs[2::2], strict=True)]:
        images[x], images[-x] = image, "false" if image == "true" else -image
    for clause in *clauses, lemma:
        image = [images.get(x, x) for x in clause]
        if "true" not in image and (image != clause or clause is lemma):
            assumed = [*true, *(-x for x in image if x != "false")]
            if propagated(clauses, assumed) is not None:
                return False
    return True


def delete(clauses, clause):
    """As other checkers do, this spares a clause that may be the reason of a unit."""
    true = propagated(clauses, []) or set()
    same = [other for other in clauses if set(other) == set(clause)]
    if same and len({x for x in clause if -x not in true}) > 1:
        clauses.remove(same[0])


def judge(formula, steps, witnesses=True):
    """Check each step up to the first conflict. The result is "valid", "unfinished" or "flawed".

    A backward checker may accept a flawed proof, if it does not need the flawed steps.
    """
    clauses, flawed = list(formula), False
    for kind, line in steps:
        if propagated(clauses, []) is None:
            break
        if kind == "d":
            delete(clauses, line)
        else:
            lemma, witness = split(line) if witnesses else (list(line), [])
            flawed = flawed or not is_redundant(clauses, list(lemma), witness)
            clauses.append(lemma)
    if propagated(clauses, []) is not None:
        return "unfinished"
    return "flawed" if flawed else "valid"


def dimacs(formula, variables=0):
    variables = max([variables, *(abs(x) for clause in formula for x in clause)])
    lines = ["p cnf", variables, len(formula)], *([*clause, 0] for clause in formula)
    return as_text(lines)


def as_text(lines):
    return "".join(" ".join(map(str, line)) + "\n" for line in lines).encode()


def as_binary(lines):
    data = bytearray()
    for item in (item for line in lines for item in line):
        if isinstance(item, str):
            data += item.encode()
            continue
        bits = 2 * abs(item) + (item < 0)
        while bits > 127:
            data.append(bits & 127 | 128)
            bits >>= 7
        data.append(bits)
    return bytes(data)


def drat_bytes(steps, binary=False):
    if binary:
        return as_binary([kind, *line, 0] for kind, line in steps)
    return as_text([*kind.strip("a"), *line, 0] for kind, line in steps)


def lrat_lines(text):
    return [
        [w if w == "d" else int(w) for w in line.split()] for line in text.decode().splitlines()
    ]


def lrat_bytes(lines, binary=False):
    if binary:
        return as_binary(line[1:] if line[1] == "d" else ["a", *line] for line in lines)
    return as_text(lines)


def key(clause):
    """How a search names a clause in a hint."""
    total = 0
    for literal in set(clause):
        bits = literal % 2**32 * 0x9E3779B97F4A7C15 % 2**64
        total += (bits ^ bits >> 32) * 0xD6E8FEB86659FD93 % 2**64 >> 32
    return (total + 2**31) % 2**32 - 2**31
