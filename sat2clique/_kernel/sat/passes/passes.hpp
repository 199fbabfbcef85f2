// The techniques that simplify the clause store in place, each in the file of its name. A pass
// begins at level 0 with an empty trail, and stops early, with what it has found, when its effort
// is spent.
#pragma once

#include "core/random.hpp"
#include "sat/store/store.hpp"

namespace kernel {

// lucky.cpp. Whether a plain rule assigns every variable without a conflict. The assumptions must
// hold, and the hints are tried first. `named` has the literals of the posed clauses, in order. The
// assignment then stands in the store.
bool try_luck(Store& store, IntSpan assumed, IntSpan hints, IntSpan named, Effort& effort);

// substitution.cpp. Replaces each literal that binary clauses show to equal another.
void substitute(Store& store, Effort& effort);

// probing.cpp
void probe(Store& store, Random& random, Effort& effort);

// congruence.cpp. Returns how many variables are outputs of gates.
int merge_congruent(Store& store, Effort& effort);

// elimination.cpp. Removing a variable may add up to `growth` clauses.
void eliminate(Store& store, int growth, Effort& effort);

}  // namespace kernel
