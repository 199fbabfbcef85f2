"""A small DPLL solver that writes proofs: buggy_solver.py BUG FORMULA PROOF. "none" is no bug."""

import sys


def main(bug, path, proof_path):
    with open(path) as file:
        formula = [list(map(int, line.split()[:-1])) for line in file if line[0] not in "cp"]
    if bug == "long-clauses-are-cut":
        formula = [clause[:3] for clause in formula]
    if bug == "tautologies-overflow":
        assert not any(-x in clause for clause in formula for x in clause), "out of bounds"

    def search(clauses, model, decisions):
        while unit := next((clause[0] for clause in clauses if len(set(clause)) == 1), None):
            clauses, model = assigned(clauses, unit), [*model, unit]
        if not clauses:
            return model
        for literal in (clauses[0][0], -clauses[0][0]) if all(clauses) else ():
            told = -literal if bug == "decisions-are-printed-negated" else literal
            found = search(assigned(clauses, literal), [*model, told], [*decisions, literal])
            if found is not None:
                return found
        if not (bug == "lemmas-are-lost" and decisions):
            print(*(-literal for literal in decisions), 0, file=proof)
        return None

    with open(proof_path, "w") as proof:
        model = search(formula, [], [])
    if model is None:
        print("s UNSATISFIABLE")
    else:
        print("s SATISFIABLE\nv", *model, 0)


def assigned(clauses, literal):
    return [[x for x in clause if x != -literal] for clause in clauses if literal not in clause]


if __name__ == "__main__":
    main(*sys.argv[1:])
