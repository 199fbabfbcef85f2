// Lucky phases. Some formulas that are hard to search have a model that follows a plain rule, such
// as "all false, in order, unless forced". Each rule costs one round of propagation.
#include <numeric>

#include "sat/passes/passes.hpp"

namespace kernel {

bool try_luck(Store& store, IntSpan assumed, IntSpan phases, IntSpan named, Effort& effort) {
    const Reconstruction& reconstruction = store.reconstruction();
    auto insist = [&](int named_literal) {
        const int literal = reconstruction.internal(named_literal);
        if (literal < 0) return literal == kTrue;
        return store.assigned()[literal] ? store.assigned()[literal] > 0 : store.assume(literal);
    };
    // Takes the literal, or its opposite if that alone avoids a conflict.
    auto take = [&](int literal) {
        effort.ticker.tick();
        if (literal < 0 || store.assigned()[literal] || store.assume(literal)) return true;
        store.undo(store.level() - 1);
        effort.spend(store.take_work());
        return effort.left() && store.assume(literal ^ 1);
    };
    // Variables go by their numbers, or in the order in which the original clauses name them.
    Ints orders[2] = {Ints(store.variables()), {}};
    std::iota(orders[0].begin(), orders[0].end(), 0);
    std::vector<char> listed(store.variables());
    auto list = [&](int literal) {
        if (literal >= 0 && !std::exchange(listed[literal >> 1], true))
            orders[1].push_back(literal >> 1);
    };
    for (int named_literal : named)
        list(reconstruction.internal(named_literal)), effort.ticker.tick();
    for (int variable : orders[0]) list(2 * variable);

    for (int rule = 0; rule < 8 && effort.left(); ++rule) {
        Ints& order = orders[rule / 4];
        if (rule % 4 == 2) std::ranges::reverse(order);
        const bool lucky =
            std::ranges::all_of(assumed, insist) &&
            std::ranges::all_of(phases, [&](int x) { return take(reconstruction.internal(x)); }) &&
            std::ranges::all_of(order, [&](int v) { return take(2 * v + (rule % 2 == 0)); });
        effort.spend(store.take_work());
        if (lucky) return true;
        store.undo(0);
    }
    return false;
}

}  // namespace kernel
