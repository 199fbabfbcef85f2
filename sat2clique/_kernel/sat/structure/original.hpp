// How the passes of this folder read the original problem, and what memory they may take for it.
#pragma once

#include "sat/store/propagator.hpp"

namespace kernel {

// The most bytes for whatever can outgrow the problem: implied exclusions, the readings of counters
// and the matrix of equations. A pass does without what exceeds it, since no more work would help.
inline std::size_t most_bytes(const Problem& problem) {
    return (16 << 20) + 8 * std::size_t(problem.clauses.values().size());
}

// The most ends of implied edges, and a list that holds them with no copy as it grows.
inline std::size_t most_ends(const Problem& problem) { return most_bytes(problem) / 8; }
inline Ints room_for_ends(const Problem& problem) {
    Ints ends;
    ends.reserve(most_ends(problem) + 2 * problem.variables);
    return ends;
}

// What unit propagation fixes. At a conflict every literal is true, so that no clause is left.
inline Values units_of(const Problem& problem, Effort& effort) {
    Propagator state(problem, effort.ticker);
    effort.spend(state.take_work());
    return state.refuted() ? Values(2 * problem.variables, 1) : state.assigned();
}

// Calls visit(index, open) with the unassigned literals of each clause that has no true one.
void for_each_open(const Problem& problem, const Values& units, Effort& effort, auto visit) {
    Ints open;
    for (int index = 0; index < problem.clauses.size(); ++index) {
        const IntSpan clause = problem.clauses[index];
        effort.spend(1 + clause.size() / 2);
        if (std::ranges::any_of(clause, [&](int x) { return units[x] > 0; })) continue;
        open.clear();
        std::ranges::copy_if(clause, std::back_inserter(open), [&](int x) { return !units[x]; });
        visit(index, open);
    }
}

}  // namespace kernel
