"""Better models, by local search: grant a wish that is lost, and give up what stands in its way."""

from __future__ import annotations

import random

from sat2clique.maxsat.oracle import Oracle, Task, Turns

_BRIEF = 200  # dead ends


def exchange(task: Task) -> Turns:
    weights, bounds, rng = task.wishes.weights, task.bounds, random.Random(task.budget.seed)
    oracle, followed = Oracle(task), None
    while True:
        yield oracle.spent
        if bounds.best is not followed:
            followed = bounds.best
            if not (yield from oracle.settle(oracle.follow_best())):
                return
            cost, model = oracle.cost, set(oracle.model(task.wishes.variables))
        granted = [wish for wish in weights if wish in model]
        lost = [wish for wish in weights if wish not in model]
        rng.shuffle(granted)
        oracle.charge(12 * len(weights))
        wanted = rng.choices(lost, [weights[wish] for wish in lost])[0]
        credit = weights[wanted] * 3
        while (answer := oracle.ask([wanted, *granted], _BRIEF)) is False:
            rivals = [wish for wish in oracle.core() if wish != wanted]
            if not rivals:
                break
            given_up = min(rivals, key=lambda wish: weights[wish] * rng.uniform(1, 2))
            if (credit := credit - weights[given_up]) < 0:
                break
            granted.remove(given_up)
            yield oracle.spent
        if answer and oracle.cost <= cost:
            literals = oracle.model(task.wishes.variables)
            cost, model, followed = oracle.cost, set(literals), bounds.best
            oracle.prefer(literals)
            oracle.prefer(list(weights))
