// The techniques that make one pass over the problem, each in the file of its name. A pass stops
// early, with what it has found, when its effort is spent.
#pragma once

#include "core/random.hpp"
#include "sat/rewriting.hpp"

namespace kernel {

// lucky.cpp. Values that meet every clause, if the hinted literals or a plain rule lead to some.
std::optional<Values> try_luck(const Problem& problem, IntSpan hints, Effort& effort);

// Disjoint parts that outnumber the at-most-one groups which hold their literals. A literal of
// theirs that is in no group leads to a conflict by propagation.
struct HallViolator {
    std::vector<Ints> parts, groups;
};
// counting.cpp. Where parts and groups can be matched instead, the literals that do so are hints.
std::optional<HallViolator> find_hall_violator(const Problem& problem, bool implied, Random& random,
                                               Ints& hints, Effort& effort);

// parity.cpp. Writes no proof. The hints satisfy all the equations. If they have no solution,
// returns the size of the connected system that has none, and otherwise 0.
int solve_parities(Rewriting& rewriting, Ints& hints, Effort& effort);

// probing.cpp. `pairs` are learned clauses of two literals, end to end, which it may lean on.
void probe(Rewriting& rewriting, IntSpan pairs, Random& random, Effort& effort);

// congruence.cpp. Returns how many variables are outputs of small gates.
int merge_congruent(Rewriting& rewriting, Effort& effort);

// sweeping.cpp
void sweep(Rewriting& rewriting, Random& random, Effort& effort);

// elimination.cpp. Removing a variable may add up to `growth` clauses.
void eliminate(Rewriting& rewriting, int growth, Effort& effort);

}  // namespace kernel
