// Tries both answers of each variable. One that leads to a conflict is ruled out, what both imply
// is a fact, and what follows the variable either way is equal to it.
#include "sat/passes.hpp"
#include "sat/propagator.hpp"

namespace kernel {

void probe(Rewriting& rewriting, IntSpan pairs, Random& random, Effort& effort) {
    Problem problem = rewriting.problem;
    if (!pairs.empty()) {
        Rows rows;
        Ints renamed;
        for (int i = 0; i < problem.clauses.size(); ++i, effort.spend(1))
            rows.add(problem.clauses[i]);
        for (std::size_t i = 0; i < pairs.size(); i += 2) {
            if (!rewriting.rename(pairs.subspan(i, 2), renamed)) continue;
            rewriting.proof.add(renamed);
            rows.add(renamed);
        }
        problem.clauses = rows.take();
    }
    Propagator state(problem, effort.pulse);
    const Values& values = state.assigned();
    const int first = random.below(problem.variables);
    Ints implied, facts, equal;
    for (int i = 0; i < problem.variables && !state.refuted() && effort.left(); ++i) {
        const int yes = 2 * ((first + i) % problem.variables), no = yes + 1;
        if (values[yes] || rewriting.find(yes) != yes) continue;
        facts.clear(), equal.clear();
        if (!state.assume(yes)) {
            facts.push_back(no);
        } else {
            implied.assign(state.latest().begin() + 1, state.latest().end());
            state.undo(0);
            if (!state.assume(no)) {
                facts.push_back(yes);
                implied.clear();
            }
            for (int literal : implied) {
                if (values[literal]) (values[literal] > 0 ? facts : equal).push_back(literal);
            }
        }
        state.undo(0);
        for (int literal : equal) rewriting.merge(yes, literal);
        for (const int& fact : facts) {
            if (state.refuted() || values[fact] > 0) continue;
            if (fact >> 1 != yes >> 1) rewriting.proof.add(Ints{yes, fact});
            rewriting.proof.add({&fact, 1});
            state.add_fact(fact);
        }
        effort.spend(state.take_work());
    }
    if (state.refuted()) return rewriting.refute();
    for (int fact : state.latest()) rewriting.merge(fact, Rewriting::kTrue);
}

}  // namespace kernel
