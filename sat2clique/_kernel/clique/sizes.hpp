// Cuts off the branches of an enumeration whose maximal cliques are all too small or all too large.
#pragma once

#include "clique/bound.hpp"
#include "clique/enumerate.hpp"

namespace kernel::cliques {

// Turns the first `count` rows of neighbours into non-neighbours, or back.
void flip_rows(BitMatrix& rows, int count, Ticker& ticker);

class SizeBound {
  public:
    // `rows` begins with the neighbours of `count` candidates.
    void start(const BitMatrix& rows, int count, Ticker& ticker);

    // Some of the candidates, such that every clique of `size` has one of them. There must be at
    // least that many candidates.
    const Word* needed_for(int size, const Word* candidates, Ticker& ticker);

    // Whether a clique of at most `size` candidates might leave none that extends it.
    bool may_end_within(int size, const Word* candidates, Ticker& ticker) const;

  private:
    struct Selection;
    struct Degrees;
    BitMatrix non_neighbors_;
    BoundSpace space_;
    std::vector<Word> needed_;
};

}  // namespace kernel::cliques
