"""Turns certificates into DRAT steps with extension variables.

Resolution needs exponentially many steps for counting and for parity. Both proofs therefore define
new variables for a running sum, and add the constraints to it one by one, after Bryant, Biere and
Heule ("Clausal proofs for pseudo-Boolean reasoning"). The sums are trees where theirs are BDDs,
so that a constraint redefines only the paths to its own variables.

drat-trim goes through all live clauses for each clause of a definition. So the proofs define little
and delete early, and `narrow.py` does without definitions where it can.
"""
