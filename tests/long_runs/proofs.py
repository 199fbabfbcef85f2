"""Seeded proofs, half of them mutated, against PySAT, the definitions and other checkers.

PYTHONPATH=tests python tests/long_runs/proofs.py COUNT [SEED]

dsr-trim, drat-trim and cake_lpr take part if they are on the path.
"""

import io
import os
import random
import shutil
import subprocess
import sys
import tempfile
from array import array
from collections import Counter
from pathlib import Path

from long_runs import proof_rules as rules
from support import pysat_says_sat

from sat2clique import verify
from sat2clique._kernel import native
from sat2clique.budget import unlimited

PEERS = "dsr-trim", "drat-trim", "cake_lpr"
DRAT_TRIM_EVERY = 8  # it takes longer to start than all the rest of a case

# For a peer and our verdict: words that show one of the differences in docs/proofs.md.
DIFFERENCES = {
    ("dsr-trim", True): (
        *("is a tautology", "No matching clause", "already deleted", "Missing half"),
        *("to itself", "already set", "out of range", "maps to FF", "it crashed"),
    ),
    ("cake_lpr", True): ("no reduction sequence", "not empty or singleton"),
    ("cake_lpr", False): ("which is in use",),
}


def some_literals(rng, variables, count):
    return [rng.choice((v, -v)) for v in rng.sample(range(1, variables + 1), count)]


def mapped(symmetry, clause):
    return [symmetry.get(x, x) for x in clause]


def make_formula(rng, variables, symmetric):
    """A formula near the threshold, and a symmetry of it, which may be the identity."""
    symmetry = {}
    if symmetric:
        moved = some_literals(rng, variables, 2 * rng.randint(1, variables // 2))
        for a, b in zip(moved[::2], moved[1::2], strict=True):
            symmetry |= {a: b, b: a, -a: -b, -b: -a}
    formula, count = [], rng.uniform(3.5, 7) * variables
    while len(formula) < count:
        clause = some_literals(rng, variables, rng.choices((1, 2, 3, 4), (0.5, 12, 75, 10))[0])
        if rng.random() < 0.03:
            clause.append(rng.choice((1, 1, -1)) * rng.choice(clause))
        formula += [clause] * rng.choices((1, 2), (30, 1))[0]
        if symmetric:
            formula.append(mapped(symmetry, clause))
    return formula, symmetry


def proposals(rng, clauses, variables, symmetry):
    """Lines that may or may not be redundant."""
    used = max(variables, *(abs(x) for clause in clauses for x in clause))
    a, b, c = some_literals(rng, used, 3)
    match rng.randrange(6 if symmetry else 3):
        case 0:  # a definition, and lemmas that use it
            new = rng.choice((1, -1)) * (used + 1)
            return [[new, -a, -b], [-new, a], [-new, b], [-new, c], [new, c, -a]]
        case 1:
            return [some_literals(rng, used, rng.randint(1, 3)) for _ in range(6)]
        case 2:  # a clause again, or with more literals
            return [list(dict.fromkeys([*rng.choice(clauses), *[a][: rng.randint(0, 1)]]))]
        case 3:  # PR
            return [[a, b, a, rng.choice((b, -b)), c], [a, a, b], [a, b, c, a, -b]]
    x = rng.choice(list(symmetry))
    others = [v for v in symmetry if v > 0 and v not in (abs(x), abs(symmetry[x]))]
    pairs = [y for v in others for y in (v, symmetry[v])]
    if rng.random() < 0.3:  # the first literal is replaced too
        return [[x, -symmetry[x], x, x, *pairs, x, symmetry[x], symmetry[x], x]]
    return [[x, -symmetry[x], x, -symmetry[x], x, *pairs]]


def refutation(rng, clauses, decisions=()):
    """The lemmas of a DPLL tree, or None if there is a model."""
    true = rules.propagated(clauses, decisions)
    lemmas = []
    if true is not None:
        free = [x for c in clauses if true.isdisjoint(c) for x in c if -x not in true]
        if not free:
            return None
        literal = rng.choice(free)
        for decision in literal, -literal:
            if (below := refutation(rng, clauses, (*decisions, decision))) is None:
                return None
            lemmas += below
        if rng.random() < 0.7:
            done = [("d", [-x for x in (*decisions, d)]) for d in (literal, -literal)]
            return [*lemmas, ("a", [-x for x in decisions]), *done[: 2 * bool(decisions)]]
    return [*lemmas, ("a", [-x for x in decisions])]


def make_proof(rng, formula, variables, symmetry, cheating):
    """Redundant steps, then a DPLL tree. A cheat also adds lemmas until there is no model."""
    clauses, steps = list(formula), []
    for _ in range(rng.randint(0, 6)):
        if rng.random() < 0.25:
            steps.append(("d", rng.sample(clause := rng.choice(clauses), len(clause))))
            rules.delete(clauses, clause)
            continue
        for line in proposals(rng, clauses, variables, symmetry):
            if rules.is_redundant(clauses, *rules.split(line)):
                steps.append(("a", line))
                clauses.append(rules.split(line)[0])
    while (lemmas := refutation(rng, clauses)) is None and cheating:
        steps.append(("a", line := rng.choice(proposals(rng, clauses, variables, symmetry))))
        clauses.append(rules.split(line)[0])
    return steps + (lemmas or [("a", [])])


def mutate_numbers(rng, numbers, largest):
    """Negate, replace, drop or add one."""
    at, new = rng.randrange(len(numbers) + 1), some_literals(rng, largest, 1)
    old = numbers[at : at + 1]
    return numbers[:at] + rng.choice(([-x for x in old], new, [], new + old)) + numbers[at + 1 :]


def mutate_list(rng, items):
    """Drop, repeat or move one, or cut the list."""
    items, at = list(items), rng.randrange(len(items))
    how = rng.randrange(4)
    if how == 0:
        return items[:at]
    item = items[at] if how == 1 else items.pop(at)
    if how < 3:
        items.insert(rng.randint(0, len(items)), item)
    return items


def mutate_formula(rng, formula, variables):
    """A formula with clauses at the same places. Often it is weakened until it has a model."""
    formula = list(formula)
    for _ in range(rng.choice((1, 30))):
        at = rng.randrange(len(formula))
        formula[at] = mutate_numbers(rng, formula[at], variables) or formula[at]
        if pysat_says_sat(formula):
            break
    return formula


def mutate_drat(rng, what, steps, variables):
    if what == "step":
        return mutate_list(rng, steps)
    witnessed = [
        at for at, (kind, line) in enumerate(steps) if kind == "a" and rules.split(line)[1]
    ]
    at = rng.choice(witnessed if what == "witness" and witnessed else range(len(steps)))
    kind, line = steps[at]
    clause, witness = rules.split(line)
    if what == "witness" and witness:
        line = clause + mutate_numbers(rng, witness, variables)
    else:
        line = mutate_numbers(rng, clause, variables) + witness
    return [*steps[:at], (kind, line), *steps[at + 1 :]]


def mutate_lrat(rng, what, lines, variables):
    if what == "step":
        return mutate_list(rng, lines)
    at = rng.choice([at for at, line in enumerate(lines) if line[1] != "d"])
    name, *numbers, _ = lines[at]
    literals, hints = numbers[: numbers.index(0)], numbers[numbers.index(0) + 1 :]
    if what == "hint":
        hints = mutate_numbers(rng, hints, name)
    else:
        literals = mutate_numbers(rng, literals, variables)
    return [*lines[:at], [name, *literals, 0, *hints, 0], *lines[at + 1 :]]


def fed(rng, formula, steps, segment_words):
    """Give the steps as a search does, with random hints. Returns the verdict and any LRAT."""
    written, known, binary = [], list(formula), rng.random() < 0.5
    rows, control = native.Ragged.from_rows(formula, unlimited()), unlimited()
    checker = native.ProofChecker.for_drat(rows, segment_words, written.append, binary, control)
    for kind, line in steps:
        batch = [1, len(line), *line]
        if kind == "a":
            known.append(rules.split(line)[0])
            hints = [*map(rules.key, rng.choices(known, k=rng.choice((0, 5, 80))))]
            batch = [2, len(hints), *hints, 3, len(line), *line]
        checker.feed(array("i", batch).tobytes(), control)
    accepted = checker.finish(control)
    return accepted, b"".join(written) if accepted and not checker.witnessed else None


class Campaign:
    def __init__(self, folder, peers=PEERS):
        self.folder, self.counts = Path(folder), Counter()
        self.peers = set(filter(shutil.which, peers))

    def ask(self, peer, formula, proof, *options):
        """Whether it accepts the proof, and what it says."""
        (self.folder / "f.cnf").write_bytes(rules.dimacs(formula, 40))
        (self.folder / "proof").write_bytes(proof)
        small = {**os.environ, "CML_HEAP_SIZE": "16", "CML_STACK_SIZE": "16"}
        command = peer, *options, "f.cnf", "proof"
        done = subprocess.run(command, cwd=self.folder, env=small, capture_output=True, timeout=60)
        said = (done.stdout + done.stderr).decode(errors="replace")
        said = said if done.returncode >= 0 else "it crashed"
        return "s VERIFIED" in said, said

    def require_lrat(self, formula, lrat):
        assert verify(formula, io.BytesIO(lrat), proof_system="lrat")
        if "cake_lpr" in self.peers:
            accepted, said = self.ask("cake_lpr", formula, lrat)
            assert accepted, said
            self.counts["our LRAT: cake_lpr accepts it"] += 1

    def check_drat(self, rng, formula, steps, system):
        """Returns the LRAT of an accepted proof that needs no witness."""
        satisfiable, binary = pysat_says_sat(formula), rng.random() < 0.5
        judged = rules.judge(formula, steps, system == "dsr")
        reads_as_dsr = system == "dsr" or not any(rules.split(line)[1] for _, line in steps)
        file = io.BytesIO(rules.drat_bytes(steps, binary))
        lrat = io.BytesIO() if system == "drat" else None
        accepted = bool(verify(formula, file, proof_system=system, lrat=lrat))
        results = [(accepted, lrat.getvalue() if lrat and accepted else None)]
        if reads_as_dsr:
            results.append(fed(rng, formula, steps, rng.choice((0, 10**6))))
        for verdict, written in results:
            assert not (verdict and satisfiable)
            assert judged == "flawed" or verdict == (judged == "valid")
            if written:
                self.require_lrat(formula, written)
        self.tally(system, satisfiable, accepted)

        peers = {"dsr-trim"} if reads_as_dsr else set()
        if rng.randrange(DRAT_TRIM_EVERY) == 0 and system == "drat":
            peers.add("drat-trim")
        for peer in peers & self.peers:
            theirs, said = self.ask(peer, formula, rules.drat_bytes(steps))
            if theirs and satisfiable:
                self.counts[f"{peer}: it accepts a proof of a satisfiable formula"] += 1
            if peer == "dsr-trim" and theirs != accepted and (theirs or "(-f)" in said):
                # It errs in both directions when it checks backwards.
                theirs, said = self.ask(peer, formula, rules.drat_bytes(steps), "-f")
            self.compare(peer, accepted, theirs, said, judged == "flawed")
        return results[0][1]

    def check_lrat(self, rng, formula, lines):
        satisfiable = pysat_says_sat(formula)
        file = io.BytesIO(rules.lrat_bytes(lines, rng.random() < 0.5))
        result = verify(formula, file, proof_system="lrat")
        assert not (result and satisfiable)
        self.tally("lrat", satisfiable, bool(result))
        if "cake_lpr" in self.peers:
            end = next((at + 1 for at, line in enumerate(lines) if line[1] == 0), None)
            theirs, said = self.ask("cake_lpr", formula, rules.lrat_bytes(lines[:end]))
            self.compare("cake_lpr", bool(result), theirs, said + result.reason)

    def tally(self, system, satisfiable, accepted):
        truth = "satisfiable" if satisfiable else "unsatisfiable"
        self.counts[f"{system}, {truth}: {'accepted' if accepted else 'rejected'}"] += 1
        self.counts["proofs"] += 1

    def compare(self, peer, ours, theirs, said, flawed=False):
        rule = "the same verdict"
        if ours != theirs:
            known = [words for words in DIFFERENCES.get((peer, ours), ()) if words in said]
            assert known or flawed, f"{peer} differs: {said}"
            cause = known[0] if known else "a flawed step is in only one core"
            rule = f"{'only we accept' if ours else 'only we reject'} ({cause})"
        self.counts[f"{peer}: {rule}"] += 1

    def run(self, seed):
        """Check one proof and a mutant, and then the same for its LRAT."""
        rng = random.Random(seed)
        variables, system = rng.randint(4, 9), rng.choice(("drat", "dsr"))
        formula, symmetry = make_formula(rng, variables, system == "dsr")
        steps = make_proof(rng, formula, variables, symmetry, cheating=rng.random() < 0.7)
        lrat = self.check_drat(rng, formula, steps, system)

        what = rng.choice(("formula", "step", "literal", "witness"))
        if what == "formula":
            self.check_drat(rng, mutate_formula(rng, formula, variables), steps, system)
        else:
            self.check_drat(rng, formula, mutate_drat(rng, what, steps, variables), system)
        if lrat is None:
            return
        self.check_lrat(rng, formula, lines := rules.lrat_lines(lrat))
        what = rng.choice(("formula", "step", "literal", "hint"))
        if what == "formula":
            self.check_lrat(rng, mutate_formula(rng, formula, variables), lines)
        else:
            self.check_lrat(rng, formula, mutate_lrat(rng, what, lines, variables))


def campaign(count, seed=0, peers=PEERS):
    """Check at least so many proofs. Returns how often each outcome came up."""
    with tempfile.TemporaryDirectory() as folder:
        cases = Campaign(folder, peers)
        while cases.counts["proofs"] < count:
            try:
                cases.run(seed)
            except AssertionError as error:
                raise AssertionError(f"seed {seed}: {error}") from error
            seed += 1
    return cases.counts


if __name__ == "__main__":
    for outcome, times in sorted(campaign(*map(int, sys.argv[1:])).items()):
        print(f"{times:8,} {outcome}")
