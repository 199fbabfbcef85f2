"""A certificate that has been checked, and can end a proof."""

from itertools import filterfalse

from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.sat.certificate import Equations, named
from sat2clique.engines.sat.hall import Lemmas, check_violator
from sat2clique.engines.sat.parity import check_equations
from sat2clique.engines.sat.propagation import rows


class CheckedCertificate:
    """Raises CertificateError unless the certificate refutes the formula.

    ``names`` has the literal of each twin class.
    """

    def __init__(
        self,
        formula: native.Ragged,
        names: native.IntArray,
        found: native.Certificate,
        budget: Budget,
    ) -> None:
        self._formula, self._certificate = formula, named(found, names)
        self._lemmas: Lemmas = []
        if isinstance(self._certificate, Equations):
            self._scope = check_equations(formula, self._certificate, budget)
        else:
            self._lemmas, self._scope = check_violator(formula, self._certificate, budget)

    def prove(self, tracer: native.Tracer, budget: Budget) -> None:
        """Write the steps up to the empty clause."""
        from sat2clique.engines.sat.proofs import counting, narrow, parity
        from sat2clique.engines.sat.proofs.steps import Steps

        steps = Steps(tracer, budget)
        # drat-trim visits every clause for each definition, so those that play no part go first.
        steps.delete(filterfalse(self._scope.issuperset, rows(self._formula, budget)))
        for lemma in self._lemmas:
            steps.add(lemma)
        if narrow.refute(self._certificate, steps, budget):
            return
        if isinstance(self._certificate, Equations):
            parity.refute(self._certificate, steps)
        else:
            counting.refute(self._certificate, steps)
