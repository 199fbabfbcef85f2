// Chooses the variable on which to split a cube, for cube-and-conquer (Heule, Kullmann, Wieringa
// and Biere 2011). It looks ahead as `LookAhead` does, but at a formula of any size and width, and
// only at one node. No answer rests on it.
#pragma once

#include "sat/store/propagator.hpp"

namespace kernel {

class Splitter {
  public:
    Splitter(const Problem& problem, Ticker& ticker)
        : problem_(problem),
          occurrences_(occurrences_in(problem, ticker)),
          ticker_(ticker),
          state_(problem, ticker) {}

    // A literal outside the cube, and how many variables the cube fixes. The literal is -1 if
    // the cube seems to be decided.
    std::pair<int, int> split(IntSpan cube);

  private:
    float weight_of(IntSpan clause) const;
    void weigh();
    std::optional<float> look(int literal);

    const Problem problem_;
    const Ragged occurrences_;
    Ticker& ticker_;
    Propagator state_;
    std::vector<float> weights_;  // by literal: how much it constrains the rest
};

}  // namespace kernel
