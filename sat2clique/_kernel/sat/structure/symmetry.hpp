// Symmetry breaking along a chain of stabilisers (Anders, Codel and Heule 2026).
//
// If a model makes any literal of an orbit true, a symmetric model makes a chosen one true: the
// base literal. So each other literal of the orbit may imply that one, which is a Schreier cut. It
// is SR, with the symmetry as its witness. Often the cuts force a unit. The formula is then
// simplified, and the symmetry that is left is found anew.
//
// At the end of a chain, each way to assign its base literals may leave more symmetry. That is
// broken in the same way, by clauses that apply only in that case (orbital branching).
#pragma once

#include <deque>

#include "sat/store/propagator.hpp"
#include "sat/structure/automorphisms.hpp"

namespace kernel {

class SymmetryBreaker {
  public:
    SymmetryBreaker(const Problem& problem, bool proving, Ticker& ticker);

    // Adds the cuts of one more orbit, or goes on to the next case.
    void step(Effort& effort);
    bool finished() const { return cases_.empty() || work_left_ <= 0 || idle_steps_ > 5; }
    // Whether it has gained enough to go on in earnest, and to start the search anew for.
    bool promising() const { return gain_ > 0.2; }
    bool pays() const { return gain_ >= 1; }

    Symmetry found;
    Rows clauses;  // with these, the problem still has a model if it had one
    Rows steps;    // if `proving`: the same clauses, each followed by its witness as in DSR

  private:
    struct Case {
        Problem problem;
        Ints guard;  // the negation of what is assumed, which each clause gets too
    };
    struct Choice {
        int literal = -1;
        IntSpan clause = {};  // if its cuts on these literals are likely to force it
    };

    void enter_case();
    bool break_next(Effort& effort);
    void leave_case();
    bool branch(int next, Ints& guard, std::size_t most_cases);
    Choice choose(const Automorphisms& group, Effort& effort) const;
    bool connect(Automorphisms& group, IntSpan literals, Effort& effort);
    Ints orbit(int literal, Effort& effort);
    void describe(std::span<const Permutation> generators);
    void cut(const Automorphisms& group, int base, Ints others, Effort& effort);
    Ints witness(int base, int other);
    void add(Ints clause, IntSpan witness = {});
    void drop_if_needless(const Automorphisms& group, int literal);
    void drop_pure(const Automorphisms& group, Effort& effort);

    const bool proving_;
    Ticker& ticker_;
    std::int64_t work_left_;
    // Each orbit of the first case adds the logarithm of its size, or less if its generators move
    // few of the variables. A step is idle if it adds next to nothing.
    double gain_ = 0;
    int idle_steps_ = 0;
    std::deque<Case> cases_;  // the first is the current one

    // Of the current case.
    std::optional<Propagator> state_;
    std::vector<Permutation> generators_;
    Ints base_;                                // the base literals that were not forced
    std::vector<char> tried_, in_last_orbit_;  // by variable
    // A Schreier tree of the last `orbit`. By literal: a generator or -1, and what it maps there.
    std::vector<std::pair<int, int>> reached_by_;
};

}  // namespace kernel
