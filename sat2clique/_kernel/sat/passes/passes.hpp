// The techniques that simplify the clause store in place, each in the file of its name. A pass
// begins at level 0 with an empty trail, and stops early, with what it has found, when its effort
// is spent.
#pragma once

#include "sat/cdcl/cdcl.hpp"
#include "sat/plan.hpp"

namespace kernel {

// lucky.cpp. Whether a plain rule assigns every variable without a conflict. The assumptions must
// hold, and the phases are tried first. `named` has the literals of the original clauses, in order.
// The assignment then stands in the store.
bool try_luck(Store& store, IntSpan assumed, IntSpan phases, IntSpan named, Effort& effort);

// substitution.cpp. Replaces each literal that binary clauses show to equal another.
void substitute(Store& store, Effort& effort);

// probing.cpp
void probe(Store& store, Random& random, Effort& effort);

// congruence.cpp. Returns how many variables are outputs of gates.
int merge_congruent(Store& store, Effort& effort);

// elimination.cpp. Removing a variable may add up to `growth` clauses.
void eliminate(Cdcl& store, int growth, Effort& effort);

// What the runner gives a pass.
struct PassInput {
    Cdcl& store;
    const Problem& original;
    const Step& step;
    State& state;  // for what the planner should know of it
    Random& random;
    Effort& effort;
    std::function<int(Effort&)>& sweeper;  // kept from one turn to the next
};

struct Pass {
    Technique name;
    void (*run)(PassInput in);
    bool finds_equivalences = false;  // as binary clauses, for `substitute` to apply
    bool reads_original = false;      // so its proof rests on the original clauses
};

// sweeping.cpp
void sweep(PassInput in);

inline constexpr Pass kPasses[] = {
    {.name = "probing",
     .run = [](PassInput in) { probe(in.store, in.random, in.effort); },
     .finds_equivalences = true},
    {.name = "congruence",
     .run = [](PassInput in) { in.state.outputs = merge_congruent(in.store, in.effort); },
     .finds_equivalences = true},
    {.name = "sweeping", .run = sweep, .finds_equivalences = true, .reads_original = true},
    {.name = "vivification", .run = [](PassInput in) { in.store.vivify_irredundant(in.effort); }},
    {.name = "elimination",
     .run = [](PassInput in) { eliminate(in.store, in.step.growth, in.effort); }},
};

}  // namespace kernel
