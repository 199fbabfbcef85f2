"""The exact engine on a graph in partite form: is there a clique that meets every part?

It is a SAT solver over the twin classes. `session` is the one way into it, `plan` schedules its
techniques, and `checked` verifies and proves what counting and parity find.
"""
