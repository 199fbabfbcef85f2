"""Formulas made from seeds, for a run without public data."""

import random

Clauses = list[list[int]]


def uniform(seed: int, variables: int, ratio: float = 4.26) -> Clauses:
    """Uniform random 3-CNF. At the default ratio about half are satisfiable."""
    rng = random.Random(seed)
    population = range(1, variables + 1)
    count = round(variables * ratio)
    return [[rng.choice((v, -v)) for v in rng.sample(population, 3)] for _ in range(count)]


def colouring(seed: int, vertices: int, colours: int = 3, degree: float = 4.6) -> Clauses:
    """Colour a random graph."""
    rng = random.Random(seed)
    choices = [[colours * v + c + 1 for c in range(colours)] for v in range(vertices)]
    edges = (rng.sample(choices, 2) for _ in range(round(vertices * degree / 2)))
    return choices + [[-a, -b] for u, v in edges for a, b in zip(u, v, strict=True)]
