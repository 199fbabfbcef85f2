import pytest

from sat2clique import CheckRow, Status
from sat2clique.checking.report.ranking import Ranking

SAT, UNSAT, UNKNOWN = Status


def ranked(*rows):
    ranking = Ranking()
    for file, reference, verdict, ours, theirs, more in rows:
        fields = {"engine": "auto", "clauses": 1, "timeout": 10.0, "verdict": verdict}
        fields |= {"timing": "process"}
        fields |= {"status": ours[0], "seconds": ours[1]}
        fields |= {"reference_status": theirs[0], "reference_seconds": theirs[1]}
        ranking.add(CheckRow(file=file, reference=reference, **fields | more))
    return ranking


def test_par_2_the_virtual_best_and_the_files_that_one_decides():
    ranking = ranked(
        ("a", "x", "agree", (SAT, 4), (SAT, 1), {}),
        ("a", "y", "agree", (SAT, 4), (SAT, 2), {}),
        ("b", "x", "timeout", (UNKNOWN, 10), (UNSAT, 5), {}),
        ("b", "y", "timeout", (UNKNOWN, 10), (UNKNOWN, 10), {}),
        ("unreadable", "x", "error", (None, None), (None, None), {"clauses": None}),
    )
    assert [line[:7] for line in ranking.table()][1:] == [
        ["x", "0", "2", "1", "1", "0", "3.000"],
        ["y", "0", "1", "1", "0", "0", "11.000"],
        ["sat2clique auto", "0", "1", "1", "0", "1", "12.000"],
        ["virtual best", "", "2", "1", "1", "", "3.000"],
    ]
    assert ranking.decided_by_one() == {"x": ["b"]}


def test_a_false_answer_decides_nothing_and_does_not_cost_the_other_side():
    ranking = ranked(
        ("lie", "x", "wrong", (SAT, 1), (UNSAT, 1), {}),
        ("false model", "x", "wrong", (UNSAT, 1), (None, 1), {"cause": "reference-false-model"}),
        ("our lie", "x", "wrong", (UNSAT, 1), (SAT, 1), {"expected": SAT}),
        ("bad proof", "x", "wrong", (UNSAT, 1), (UNSAT, 1), {"cause": "engine-rejected-proof"}),
        ("disputed", "x", "wrong", (UNSAT, 1), (SAT, 1), {}),
    )
    assert list(ranking.decided["sat2clique auto"]) == ["lie", "false model"]
    assert list(ranking.decided["x"]) == ["our lie", "bad proof"]
    assert ranking.wrong("sat2clique auto") == ["our lie", "bad proof"]
    assert ranking.wrong("x") == ["lie", "false model"]


@pytest.mark.parametrize("timings", [(None, None), ("search", "process")], ids=["old", "resumed"])
def test_times_of_different_kinds_are_never_compared(timings):
    ranking = ranked(
        ("a", "glucose4", "agree", (SAT, 0.001), (SAT, 0.002), {"timing": timings[0]}),
        ("a", "a-program", "agree", (SAT, 0.001), (SAT, 5), {"timing": timings[1]}),
    )
    heading, *lines = ranking.table()
    assert heading == ["solver", "wrong", "decided", "SAT", "UNSAT", "checked"]
    assert [line[0] for line in lines] == ["a-program", "glucose4", "sat2clique auto"]
    assert not {"a-program", "glucose4"} <= set(ranking.timed_alike)


def test_a_solver_that_was_given_more_time_gains_nothing_by_it():
    ranking = ranked(
        ("a", "x", "unchecked", (SAT, 1), (UNKNOWN, 10), {}),
        ("a", "y", "agree", (SAT, 1), (SAT, 30), {"timeout": 60.0}),
    )
    assert (ranking.limit, ranking.decided["y"]) == (10, {})


@pytest.mark.parametrize("order", [1, -1])
def test_a_reference_that_ran_out_of_time_does_not_settle_a_dispute(order):
    rows = [
        ("disputed", "x", "wrong", (UNSAT, 1), (SAT, 1), {}),
        ("disputed", "y", "unchecked", (UNSAT, 1), (UNKNOWN, 10), {}),
        ("confirmed", "x", "wrong", (UNSAT, 1), (SAT, 1), {}),
        ("confirmed", "y", "agree", (UNSAT, 1), (UNSAT, 1), {}),
    ]
    assert list(ranked(*rows[::order]).decided["sat2clique auto"]) == ["confirmed"]
