// Recovers at-most-k constraints from their encodings as sequential counters and totalizers.
//
// Biere, Le Berre, Lonca and Manthey ("Detecting cardinality constraints in CNF") probe subsets of
// the inputs, which takes time exponential in k. But both encodings are trees of unary adders, with
// a clause "i on the left and j on the right give i + j" for each sum that matters. So the trees
// are grown from their lowest adders instead, and are then the evidence that a proof needs.
#pragma once

#include "sat/structure/certificate.hpp"

namespace kernel {

using Counters = std::vector<Cardinality>;

// At most `bound` of the literals of each hold, given the `units`. A sequential counter can be read
// from either end, and is found twice. Where it is unclear which variable is an input and which its
// copy, there is a second reading of them all. Gives none if they take too much memory.
std::vector<Counters> find_counters(const Problem& problem, const Values& units, Effort& effort);

}  // namespace kernel
