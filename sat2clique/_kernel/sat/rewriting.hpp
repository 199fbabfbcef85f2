// The problem as simplification has left it, and the way back to the problem as it was posed.
//
// Every pass adds only clauses that follow from the others, and removes a variable only together
// with all that it implied. So a learned clause stays true across passes, and a pass may leave any
// variable alone. Variables keep their numbers, and the proof never forgets a clause of the
// problem.
#pragma once

#include "sat/problem.hpp"

namespace kernel {

class Rewriting {
  public:
    // Stand-ins for a literal that always holds and one that never does. kTrue ^ 1 is kFalse.
    static constexpr int kTrue = -2, kFalse = -1;

    Rewriting(Problem posed, Proof& proof);

    // The literal that stands for this one and all that equal it, or kTrue or kFalse.
    int find(int literal) const;
    // Notes that two literals are equal. For the proof, each must imply the other by propagation.
    void merge(int a, int b);
    // The clause in those terms, without repeats. False if it always holds.
    bool rename(IntSpan clause, Ints& renamed) const;
    // Renames all clauses, if anything was merged since the last time.
    void substitute(Effort& effort);

    void replace(Ragged clauses);
    // The problem with a clause for each of these literals as posed. None may be kFalse by now.
    Problem narrowed(IntSpan assumed) const;
    bool refuted() const { return refuted_; }
    void refute() { refuted_ = true; }
    // Rises whenever the clauses change.
    int version() const { return version_; }
    int merges() const { return merges_; }

    // For the way back: if nothing else meets the clause, `pivot` will be made to hold.
    void record(int pivot, IntSpan clause);
    std::size_t recorded() const { return stack_.size(); }
    // Turns values for the problem as it was at recorded() == `height` into values for the posed.
    void extend(Values& values, std::size_t height, Pulse& pulse) const;

    Problem problem;
    Proof& proof;
    // Literals as posed whose variables may be merged but not eliminated, and by variable, those
    // that were. A later clause or assumption must not name one of those.
    Ints frozen;
    std::vector<char> eliminated;

  private:
    // By variable: a literal that equals its first literal. Trees are joined by size, and reading
    // changes nothing, so that threads may share them. Both are empty until the first merge.
    Ints parents_, sizes_;
    Ints stack_;  // literals, their number, the pivot
    int version_ = 0, merges_ = 0, substituted_ = 0;
    bool refuted_ = false;
};

// Sorts a clause, and drops kFalse and repeats. False if it always holds.
bool tidy(Ints& clause);

}  // namespace kernel
