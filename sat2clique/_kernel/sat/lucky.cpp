// Some formulas that are hard to search have a model that follows a plain rule, such as "all
// false, in order, unless forced". Each rule costs one round of propagation.
#include <numeric>

#include "sat/passes.hpp"
#include "sat/propagator.hpp"

namespace kernel {

std::optional<Values> try_luck(const Problem& problem, IntSpan hints, Effort& effort) {
    Propagator state(problem, effort.pulse);
    // Takes the literal, or its opposite if that alone avoids a conflict.
    auto take = [&](int literal) {
        effort.pulse.beat();
        if (state.assigned()[literal] || state.assume(literal)) return true;
        state.undo(state.level() - 1);
        effort.spend(state.take_work());
        return effort.left() && state.assume(literal ^ 1);
    };
    // Variables go by their numbers, or in the order in which the clauses name them.
    Ints orders[2] = {Ints(problem.variables), {}};
    std::iota(orders[0].begin(), orders[0].end(), 0);
    std::vector<char> named(problem.variables);
    for (int literal : problem.clauses.values()) {
        if (!std::exchange(named[literal >> 1], true)) orders[1].push_back(literal >> 1);
    }
    for (int rule = 0; rule < 8 && !state.refuted() && effort.left(); ++rule) {
        Ints& order = orders[rule / 4];
        if (rule % 4 == 2) std::ranges::reverse(order);
        const bool lucky =
            std::ranges::all_of(hints, take) &&
            std::ranges::all_of(order, [&](int v) { return take(2 * v + (rule % 2 == 0)); });
        effort.spend(state.take_work());
        if (lucky) return state.assigned();
        state.undo(0);
    }
    return std::nullopt;
}

}  // namespace kernel
