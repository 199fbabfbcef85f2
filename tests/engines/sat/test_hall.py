"""The check of the counting bound must reject whatever does not prove the formula unsatisfiable."""

import random

import pytest
from support import pigeonhole, pysat_says_sat

from sat2clique import CertificateError, Formula
from sat2clique.budget import Budget
from sat2clique.engines.sat import checked
from sat2clique.engines.sat.certificate import Cardinality, HallViolator
from sat2clique.formula import packed_clauses

PIGEONS, HOLES = [{1, 2}, {3, 4}, {5, 6}], [{1, 3, 5}, {2, 4, 6}]
CLAUSES = pigeonhole(2)


def check(clauses, parts, groups):
    sides = ([Cardinality(sorted(row), 1) for row in rows] for rows in (parts, groups))
    checked.check(packed_clauses(Formula(clauses)), HallViolator(*sides), Budget())


@pytest.mark.parametrize(
    ("clauses", "parts", "groups", "reason"),
    [
        (CLAUSES, PIGEONS[:2], HOLES, "2 places are enough for 2 demands"),
        (CLAUSES, [*PIGEONS[:2], PIGEONS[0]], HOLES, "share a literal"),
        (CLAUSES[1:], PIGEONS, HOLES, r"no clause \[1, 2\]"),
        ([[1, 2], [3, 4]], PIGEONS[:2], [{1, 2, 3, 4}], "may both be true"),
        (pigeonhole(3), [{1, 2, 3}, {4, 5, 6}], [{1, 4}], "has no place"),
    ],
)
def test_each_flaw_is_named(clauses, parts, groups, reason):
    with pytest.raises(CertificateError, match=reason):
        check(clauses, parts, groups)


def test_what_it_accepts_has_no_model():
    rng, accepted = random.Random(0), 0
    for _ in range(2000):
        clauses = [c for c in CLAUSES if rng.random() < 0.9]
        for _ in range(rng.randint(0, 8)):
            clauses.append(
                [rng.choice((v, -v)) for v in rng.choices(range(1, 9), k=rng.randint(1, 3))]
            )
        groups = [{x for x in hole if rng.random() < 0.95} for hole in HOLES]
        try:
            check(clauses, PIGEONS, groups)
        except CertificateError:
            continue
        accepted += 1
        assert not pysat_says_sat(clauses), (clauses, groups)
    assert 500 < accepted < 1500
