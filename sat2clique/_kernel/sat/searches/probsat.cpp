// Focused local search, after probSAT (Balint and Schöning 2012). It picks a false clause and flips
// one of its variables, most likely one that breaks few other clauses. It finds models of random
// formulas far sooner than a complete search, but cannot prove unsatisfiability.
#include <cmath>

#include "core/random.hpp"
#include "sat/searches/searches.hpp"

namespace kernel {
namespace {

class ProbSat : public Search {
  public:
    ProbSat(const Problem& problem, std::uint64_t seed, Ticker& ticker)
        : clauses_(problem.clauses),
          ticker_(ticker),
          random_(seed),
          occurrences_(occurrences_in(problem, ticker)),
          values_(2 * problem.variables),
          breaks_(problem.variables) {
        // Each variable starts at random, biased towards the literal that occurs more often.
        for (int literal = 0; literal < values_.size(); literal += 2) {
            ticker.tick();
            const float yes = occurrences_[literal].size(), no = occurrences_[literal + 1].size();
            values_[literal] = random_.fraction() * (yes * yes + no * no) < yes * yes ? 1 : -1;
            values_[literal + 1] = -values_[literal];
        }
        std::size_t widest = 0;
        tallies_.reserve(clauses_.size());
        place_in_false_.resize(clauses_.size());
        for (int index = 0; index < clauses_.size(); ++index) {
            ticker.tick(2 * clauses_[index].size());
            widest = std::max(widest, clauses_[index].size());
            Tally& tally = tallies_.emplace_back();
            for (int literal : clauses_[index]) {
                if (values_[literal] > 0) tally = {tally.holding + 1, tally.mixed ^ literal >> 1};
            }
            if (tally.holding == 1) ++breaks_[tally.mixed];
            if (tally.holding > 0) continue;
            place_in_false_[index] = false_.size();
            false_.push_back(index);
        }
        sums_.resize(widest);
        work_ = 2 * std::int64_t{clauses_.values().size()};

        // The published parameters: a polynomial for three literals, and a base by width above
        // that.
        const double width = clauses_.values().size() / std::max(1.0, 1.0 * clauses_.size());
        const double base = width < 4.5 ? 2.85 : width < 5.5 ? 3.7 : width < 6.5 ? 5.1 : 5.4;
        for (int breaks = 0; breaks <= kMostBreaks; ++breaks) {
            const double weight =
                width < 3.5 ? std::pow(0.9 + breaks, -2.06) : std::pow(base, -breaks);
            weights_[breaks] = std::max(weight, 1e-30);
        }
    }

    Answer run(std::int64_t until) override {
        while (!false_.empty()) {
            if (work_ >= until) return Answer::open;
            make_hold(pick(clauses_[false_[random_.below(false_.size())]]));
            ++flips_;
        }
        return Answer::satisfiable;
    }

    Values values() const override { return values_; }
    std::int64_t work() const override { return work_; }
    Statistics statistics() const override { return {.flips = flips_}; }

  private:
    struct Tally {
        int holding = 0;  // how many of the clause's literals hold
        int mixed = 0;    // their variables XORed: the variable itself if there is only one
    };
    static constexpr int kMostBreaks = 63;

    int pick(IntSpan clause) {
        const int size = clause.size();
        float total = 0;
        for (int i = 0; i < size; ++i) {
            sums_[i] = total += weights_[std::min(breaks_[clause[i] >> 1], kMostBreaks)];
        }
        const float drawn = random_.fraction() * total;
        int chosen = 0;
        for (int i = 0; i < size - 1; ++i) chosen += sums_[i] <= drawn;
        work_ += size;
        return clause[chosen];
    }

    void make_hold(int literal) {
        const int variable = literal >> 1;
        values_[literal] = 1;
        values_[literal ^ 1] = -1;
        Tally* const tallies = tallies_.data();
        int* const breaks = breaks_.data();
        const IntSpan gaining = occurrences_[literal], losing = occurrences_[literal ^ 1];

        // Break counts are updated without branching: where none changes, 0 is added to slot 0.
        int own_breaks = 0;
        for (int index : gaining) {
            const auto [holding, mixed] = tallies[index];
            tallies[index] = {holding + 1, mixed ^ variable};
            breaks[holding == 1 ? mixed : 0] -= holding == 1;
            if (holding > 0) continue;
            ++own_breaks;
            const int place = place_in_false_[index];
            place_in_false_[false_[place] = false_.back()] = place;
            false_.pop_back();
        }
        for (int index : losing) {
            const int holding = --tallies[index].holding, mixed = tallies[index].mixed ^= variable;
            breaks[holding == 1 ? mixed : 0] += holding == 1;
            if (holding > 0) continue;
            place_in_false_[index] = false_.size();
            false_.push_back(index);
        }
        breaks[variable] = own_breaks;

        const std::int64_t work = 6 + (gaining.size() + losing.size()) / 2;
        work_ += work;
        ticker_.tick(4 * work);
    }

    const Ragged clauses_;
    Ticker& ticker_;
    std::int64_t work_ = 0, flips_ = 0;
    Random random_;
    Ragged occurrences_;
    Values values_;
    std::vector<Tally> tallies_;
    Ints breaks_;  // by variable: how many clauses it alone satisfies
    Ints false_, place_in_false_;
    float weights_[kMostBreaks + 1];
    std::vector<float> sums_;
};

}  // namespace

std::unique_ptr<Search> new_probsat(const Problem& problem, std::uint64_t seed, Ticker& ticker) {
    return std::make_unique<ProbSat>(problem, seed, ticker);
}

}  // namespace kernel
