// Local search for a cheap model. It flips as DDFW does, and changes the clauses' search weights as
// NuWLS does (Chu, Cai and Luo 2023): at a local minimum they rise on the false hard clauses, or if
// there are none on the false soft ones, in proportion to their cost and up to a limit.
// Unlike DDFW, it takes empty clauses.
#include "maxsat/optimiser.hpp"
#include "sat/searches/ddfw.hpp"

namespace kernel::maxsat {
namespace {

class LocalSearch : public Optimiser, Ddfw {
  public:
    LocalSearch(const WeightedClauses& clauses, Values start, std::uint64_t seed, Ticker& ticker)
        : Ddfw(clauses.problem, std::move(start), seed, ticker), costs_(clauses.weights) {
        double total = 0, count = 0;
        for (Weight cost : costs_) {
            if (cost < kHard) total += cost, ++count;
        }
        for (Weight cost : costs_) {
            const int clause = steps_.size();
            steps_.push_back(cost == kHard ? kWeight : 1 + Weight(kWeight * count * cost / total));
            add_weight(clause, (cost == kHard ? kHardStart : 1) * steps_[clause] - kWeight);
        }
    }

    std::optional<Values> advance(std::int64_t work, Weight upper) override {
        least_ = std::min(least_, upper);
        std::optional<Values> found;
        for (const std::int64_t until = work_ + work; work_ < until;) {
            const std::int64_t before = work_;
            if (const int variable = best_flip(); variable >= 0) {
                flip(variable);
            } else {
                Weight cost = 0;  // at most kHard
                for (int clause : false_.items()) cost += std::min(costs_[clause], kHard - cost);
                if (cost < least_) least_ = cost, found = values_, work_ += values_.size() / 256;
                if (!escape(cost == kHard)) break;
            }
            ticker_.tick(work_ - before);
        }
        return found;
    }

  private:
    static constexpr int kHardStart = 5, kSoftLimit = 20;  // search weights, in steps

    // Raises search weights, and flips a variable of a false clause, which the next flip keeps.
    // False if no flip can mend any of them.
    bool escape(bool hard) {
        raised_.clear();
        for (int clause : false_.items()) {
            if (clauses_[clause].empty() || (hard && costs_[clause] < kHard)) continue;
            raised_.push_back(clause);
            if (hard || tallies_[clause].weight < kSoftLimit * steps_[clause])
                add_weight(clause, steps_[clause]);
        }
        if (raised_.empty()) return false;
        work_ += 4 + false_.size() / 2;
        const IntSpan literals = clauses_[raised_[random_.below(raised_.size())]];
        const int variable = literals[random_.below(literals.size())] >> 1;
        flip(variable);
        const std::int64_t gain = std::exchange(gains_[variable], 0);
        const int next = best_flip();
        add_gain(variable, gain);
        if (next >= 0) flip(next);
        return true;
    }

    void add_weight(int clause, Weight weight) {
        tallies_[clause].weight += weight;
        credit(clause, weight);
    }

    const std::vector<Weight> costs_;
    std::vector<Weight> steps_;  // by which each clause's search weight rises
    Ints raised_;
    Weight least_ = kHard;
};

}  // namespace

std::unique_ptr<Optimiser> new_local_search(const WeightedClauses& clauses, Values start,
                                            std::uint64_t seed, Ticker& ticker) {
    return std::make_unique<LocalSearch>(clauses, std::move(start), seed, ticker);
}

}  // namespace kernel::maxsat
