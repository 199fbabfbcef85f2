// Branch and bound for MaxSAT, after MaxSatz (Li, Manyà and Planes 2007). The lower bound at a node
// adds up disjoint inconsistent subsets of clauses, found by unit propagation and failed literals.
// Each subset takes its least weight from its clauses, and later subsets use the residual weights.
#include <array>

#include "maxsat/optimiser.hpp"

namespace kernel::maxsat {
namespace {

class BranchAndBound : public Optimiser {
  public:
    BranchAndBound(const WeightedClauses& clauses, Ticker& ticker)
        : given_(clauses),
          ticker_(ticker),
          values_(2 * clauses.problem.variables),
          reasons_(clauses.problem.variables),
          occurrences_(values_.size()),
          explained_(reasons_.size()) {}

    std::optional<Values> advance(std::int64_t work, Weight upper) override {
        upper_ = std::min(upper_, upper);
        allowed_ += work;  // a node that takes more than its turn is paid for by the next turns
        while (work_ < allowed_ && !finished) {
            if (descend()) continue;
            finished = untried_.empty();
            if (finished) break;
            backtrack(untried_.back().trail_size);
            assign(untried_.back().literal);
            untried_.pop_back();
        }
        return std::exchange(found_, std::nullopt);
    }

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

    // Assigns one or more variables. False if no cheaper model is left below this node.
    bool descend() {
        collect_open_clauses();
        subtract_inconsistent_subsets();
        if (gap_ <= 0) return false;

        const int size = trail_.size();
        for (auto [literal, clause] : units_) {
            if (residual_[clause] >= gap_) assign(literal);  // no cheaper model can falsify it
        }
        if (trail_.size() > size) return true;

        int best = kNone;
        double best_score = 0;
        for (int literal = 0; literal < values_.size(); literal += 2) {
            const double yes = occurrences_[literal].score, no = occurrences_[literal + 1].score;
            if (const double score = yes * no + yes + no; score > best_score)
                best = literal + (no > yes), best_score = score;
        }
        if (best == kNone) {  // no clause is open, so the lower bound is the cost
            upper_ -= gap_, found_ = values_;
            return false;
        }
        if (!occurrences_[best ^ 1].clauses.empty()) untried_.push_back({size, best ^ 1});
        assign(best);
        return true;
    }

    // Also takes the false clauses' weight from the gap, and scores the literals for branching.
    void collect_open_clauses() {
        const Ragged& clauses = given_.problem.clauses;
        gap_ = upper_, residual_ = given_.weights;
        units_.clear();
        for (Occurrences& of : occurrences_)
            of.clauses.clear(), of.unit = kNone, of.binaries = 0, of.score = 0;
        for (int clause = 0; clause < clauses.size() && gap_ > 0; ++clause) {
            int open = 0, holding = 0;
            for (int literal : clauses[clause])
                open += !values_[literal], holding += values_[literal] > 0;
            if (holding) continue;
            if (!open) gap_ -= residual_[clause];
            constexpr double kScoreByLength[] = {0, 2, 4, 1};  // the last is for all longer clauses
            const double score =
                kScoreByLength[std::min(open, 3)] * std::min(residual_[clause], upper_);
            for (int literal : clauses[clause]) {
                if (values_[literal]) continue;
                Occurrences& of = occurrences_[literal];
                of.binaries += open == 2, of.score += score;
                if (open == 1 && of.unit != kNone) {  // equal unit clauses become one
                    residual_[of.unit] += std::min(residual_[clause], kHard - residual_[of.unit]);
                    continue;
                }
                of.clauses.push_back(clause);
                if (open == 1) units_.push_back({literal, of.unit = clause});
            }
        }
        work_ += 10 + clauses.values().size() / 2;
        ticker_.tick(1 + clauses.values().size());
    }

    void subtract_inconsistent_subsets() {
        for (auto [literal, clause] : units_) {  // the smallest subsets go first
            if (const int opposite = occurrences_[literal ^ 1].unit; opposite > clause && gap_ > 0)
                subtract(std::array{clause, opposite});
        }
        const int size = trail_.size(), variables = reasons_.size();
        for (int variable = 0; gap_ > 0; backtrack(size)) {
            subset_.clear();
            if (!propagate_units()) {
                while (variable < variables && !fails_both_ways(variable)) ++variable;
                if (variable == variables) break;
            }
            std::ranges::sort(subset_);
            subset_.erase(std::unique(subset_.begin(), subset_.end()), subset_.end());
            subtract(subset_);
        }
        backtrack(size);
    }

    // Every assignment falsifies one of these clauses, so their least weight joins the lower bound.
    void subtract(IntSpan subset) {
        Weight least = kHard;
        for (int clause : subset) least = std::min(least, residual_[clause]);
        for (int clause : subset) residual_[clause] -= least;
        gap_ -= least;
    }

    // Whether unit propagation meets a conflict. One unit clause is followed to its end before the
    // next is taken, which uses up few of them.
    bool propagate_units() {
        return std::ranges::any_of(units_, [&](Unit unit) {
            return residual_[unit.clause] && !values_[unit.literal] &&
                   fails(unit.literal, unit.clause);
        });
    }

    // Whether both literals of the variable are failed literals. Both conflicts then form the
    // subset.
    bool fails_both_ways(int variable) {
        const int yes = occurrences_[2 * variable].binaries,
                  no = occurrences_[2 * variable + 1].binaries;
        if (values_[2 * variable] || std::min(yes, no) < 2) return false;
        const int size = trail_.size(),
                  first = 2 * variable + (no > yes);  // the less likely to fail
        subset_.clear();
        return std::ranges::all_of(std::array{first, first ^ 1}, [&](int literal) {
            const bool failed = fails(literal, kNone);
            backtrack(size);
            return failed;
        });
    }

    // Propagates the literal, as if all clauses were hard. A conflict's clauses join the subset.
    bool fails(int literal, int reason) {
        assign(literal, reason);
        for (int next = trail_.size() - 1; next < trail_.size(); ++next) {
            const Ints& shortened = occurrences_[trail_[next] ^ 1].clauses;
            work_ += 2 + shortened.size();
            ticker_.tick(shortened.size());
            for (int clause : shortened) {
                if (!residual_[clause]) continue;
                int left = 0, last = kNone;  // of the literals that are not false
                for (int other : given_.problem.clauses[clause]) {
                    if (values_[other] >= 0) ++left, last = other;
                }
                if (left == 0) return explain(clause), true;
                if (left == 1 && !values_[last]) assign(last, clause);
            }
        }
        return false;
    }

    // Adds the false clause to the subset, and the reasons that led to it.
    void explain(int conflict) {
        std::ranges::fill(explained_, false);
        subset_.push_back(conflict);
        for (int next = subset_.size() - 1; next < subset_.size(); ++next, work_ += 4) {
            for (int literal : given_.problem.clauses[subset_[next]]) {
                const int reason = reasons_[literal >> 1];
                if (reason != kNone && !std::exchange(explained_[literal >> 1], true))
                    subset_.push_back(reason);
            }
        }
    }

    void assign(int literal, int reason = kNone) {
        set_true(values_, literal);
        reasons_[literal >> 1] = reason;
        trail_.push_back(literal);
    }

    void backtrack(int trail_size) {
        for (; trail_.size() > trail_size; trail_.pop_back())
            values_[trail_.back()] = values_[trail_.back() ^ 1] = 0;
    }

    const WeightedClauses given_;
    Ticker& ticker_;
    Values values_;
    Ints trail_, reasons_;
    std::vector<Branch> untried_;
    std::optional<Values> found_;
    Weight upper_ = kHard;
    std::int64_t work_ = 0, allowed_ = 0;

    // Of the current node.
    Weight gap_ = 0;  // the upper bound less the lower
    std::vector<Weight> residual_;
    std::vector<Occurrences> occurrences_;
    std::vector<Unit> units_;
    Ints subset_;
    std::vector<char> explained_;  // by variable
};

}  // namespace

std::unique_ptr<Optimiser> new_branch_and_bound(const WeightedClauses& clauses, Ticker& ticker) {
    return std::make_unique<BranchAndBound>(clauses, ticker);
}

}  // namespace kernel::maxsat
