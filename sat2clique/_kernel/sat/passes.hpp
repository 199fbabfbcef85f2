// The techniques that make one pass over the problem, each in the file of its name. A pass stops
// early, with what it has found, when its effort is spent.
#pragma once

#include "core/random.hpp"
#include "sat/rewriting.hpp"

namespace kernel {

// lucky.cpp. Values that meet every clause, if the hinted literals or a plain rule lead to some.
std::optional<Values> try_luck(const Problem& problem, IntSpan hints, Effort& effort);

// probing.cpp. `pairs` are learned clauses of two literals, end to end, which it may lean on.
void probe(Rewriting& rewriting, IntSpan pairs, Random& random, Effort& effort);

// congruence.cpp. Returns how many variables are outputs of small gates.
int merge_congruent(Rewriting& rewriting, Effort& effort);

// sweeping.cpp
void sweep(Rewriting& rewriting, Random& random, Effort& effort);

// elimination.cpp. Removing a variable may add up to `growth` clauses.
void eliminate(Rewriting& rewriting, int growth, Effort& effort);

}  // namespace kernel
