// The circuit that a formula encodes, found from its outputs backwards (after Iser, Manthey and
// Sinz 2015). It needs neither the order of the clauses nor the numbers of the variables.
#pragma once

#include "sat/problem.hpp"

namespace kernel {

class Circuit {
  public:
    Circuit(const Problem& problem, Effort& effort);

    // The variables that gates define, in topological order.
    const Ints& gates() const { return gates_; }
    bool is_input(int variable) const { return rows_[variable] < 0; }
    // The indices of a gate's clauses.
    IntSpan clauses(int variable) const { return definitions_[rows_[variable]].subspan(2); }
    // The gate's output literal, and its cover: the gate's clauses that contain that literal. The
    // output is true exactly if some clause of the cover has no other true literal.
    int output(int variable) const { return definitions_[rows_[variable]][0]; }
    IntSpan cover(int variable) const {
        return clauses(variable).first(definitions_[rows_[variable]][1]);
    }

  private:
    Ints gates_, rows_;
    Rows definitions_;  // the output, the size of the cover, and the clauses with the cover first
};

}  // namespace kernel
