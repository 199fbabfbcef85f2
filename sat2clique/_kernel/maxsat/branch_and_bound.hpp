// Branch and bound for MaxSAT, after MaxSatz (Li, Manyà and Planes 2007). The lower bound at a node
// adds up disjoint inconsistent subsets of clauses, found by unit propagation and failed literals.
// Each subset takes its least weight from its clauses, and later subsets use the residual weights.
#pragma once

#include "maxsat/clauses.hpp"

namespace kernel::maxsat {

class BranchAndBound {
  public:
    BranchAndBound(const WeightedClauses& clauses, Ticker& ticker);

    // Searches for so much work. If it found models that cost less than `upper`, it gives the best.
    std::optional<Values> advance(std::int64_t work, Weight upper);
    // Whether no model is cheaper than both those that it gave and the least `upper` that it got.
    bool finished() const { return finished_; }

  private:
    struct Unit {
        int literal, clause;
    };
    struct Branch {
        int trail_size, literal;
    };
    struct Occurrences {  // of a literal, in the clauses that are neither true nor false yet
        Ints clauses;
        int unit, binaries;  // its unit clause or kNone, and how many binary clauses it has
        double score;
    };
    static constexpr int kNone = -1;

    bool descend();
    void collect_open_clauses();
    void subtract_inconsistent_subsets();
    void subtract(IntSpan subset);
    bool propagate_units();
    bool fails_both_ways(int variable);
    bool fails(int literal, int reason);
    void explain(int conflict);
    void assign(int literal, int reason = kNone);
    void backtrack(int trail_size);

    const WeightedClauses given_;
    Ticker& ticker_;
    Values values_;
    Ints trail_, reasons_;
    std::vector<Branch> untried_;
    std::optional<Values> found_;
    Weight upper_ = kHard;
    std::int64_t work_ = 0, allowed_ = 0;
    bool finished_ = false;

    // Of the current node.
    Weight gap_ = 0;  // the upper bound less the lower
    std::vector<Weight> residual_;
    std::vector<Occurrences> occurrences_;
    std::vector<Unit> units_;
    Ints subset_;
    std::vector<char> explained_;  // by variable
};

}  // namespace kernel::maxsat
