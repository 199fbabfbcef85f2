// Failed-literal probing, with both values of each variable. A failed literal is set to false, a
// literal that both values imply is a unit, and one that takes the variable's value both times is
// equivalent to it.
#include "sat/passes/passes.hpp"

namespace kernel {

void probe(Store& store, Random& random, Effort& effort) {
    const Values& values = store.assigned();
    const int variables = store.variables(), first = random.below(variables);
    Ints implied, units, equal;
    for (int i = 0; i < variables; ++i) {
        if (store.refuted() || !effort.left()) return;
        const int variable = (first + i) % variables, yes = 2 * variable, no = yes + 1;
        if (values[yes] || store.flags(variable).probed) continue;
        store.flags(variable).probed = true;
        units.clear(), equal.clear();
        if (!store.assume(yes)) {
            units.push_back(no);
            store.hint_conflict(units);
        } else {
            implied.assign(store.latest().begin() + 1, store.latest().end());
            store.undo(0);
            if (!store.assume(no)) {
                units.push_back(yes);
                store.hint_conflict(units);
                implied.clear();
            }
            for (int literal : implied) {
                if (values[literal]) (values[literal] > 0 ? units : equal).push_back(literal);
            }
        }
        store.undo(0);
        for (int literal : equal) {
            store.equate(yes, literal);
            store.flags(literal >> 1).probed = true;
        }
        for (const int& unit : units) {
            if (store.refuted() || values[unit] > 0) continue;
            if (unit >> 1 != variable) store.log(Ints{yes, unit});
            store.log({&unit, 1});
            store.add_unit(unit);
        }
        effort.spend(store.take_work());
    }
    for (int variable = 0; variable < variables; ++variable) store.flags(variable).probed = false;
}

}  // namespace kernel
