// Chooses the variable on which to split a cube, for cube-and-conquer (Heule, Kullmann, Wieringa
// and Biere 2011). It looks ahead as `LookAhead` does, but at a formula of any size and width, and
// only at one node. No answer rests on it.
#include <numeric>

#include "sat/searches/searches.hpp"
#include "sat/store/propagator.hpp"

namespace kernel {
namespace {

class Splitter {
  public:
    Splitter(const Problem& problem, Ticker& ticker)
        : problem_(problem),
          occurrences_(occurrences_in(problem, ticker)),
          ticker_(ticker),
          state_(problem, ticker) {}

    std::pair<int, int> split(IntSpan cube) {
        constexpr int kCandidates = 20;
        const Values& values = state_.assigned();
        auto take = [&](int x) {
            require(x >= 0 && x < values.size(), "literal out of range");
            return values[x] ? values[x] > 0 : state_.assume(x);
        };
        state_.undo(0);
        if (state_.refuted() || !std::ranges::all_of(cube, take)) return {-1, 0};
        for (;;) {
            weigh();
            std::vector<std::pair<float, int>> ranked;
            for (int x = 0; x < values.size(); x += 2) {
                if (!values[x]) ranked.emplace_back(-weights_[x] * weights_[x + 1], x);
            }
            if (ranked.empty()) return {-1, 0};
            const auto candidates =
                std::span(ranked).first(std::min<int>(ranked.size(), kCandidates));
            std::ranges::partial_sort(ranked, ranked.begin() + candidates.size());
            for (auto& [rank, x] : candidates) {
                rank = -1;
                if (values[x]) continue;
                const auto yes = look(x), no = look(x + 1);
                if (yes && no) rank = *yes * *no;
                if (!(yes && no) && !take(x + !yes)) return {-1, 0};
            }
            auto rank_of = [&](auto each) { return values[each.second] ? -1 : each.first; };
            if (const auto best = std::ranges::max(candidates, {}, rank_of); rank_of(best) >= 0)
                return {best.second, std::ranges::count(values, 1)};
        }
    }

  private:
    // The product of the open literals' weights, or 0 if the clause is satisfied.
    float weight_of(IntSpan clause) const {
        float product = 1;
        for (int literal : clause) {
            const int value = state_.assigned()[literal];
            if (value > 0) return 0;
            if (!value)
                product = std::min(product * weights_[literal], 1e3f);  // or a wide one overflows
        }
        return product;
    }

    // A literal weighs as much as the clauses that it shortens (Mijnders, de Wilde and Heule 2010).
    // The mean is below 1, so that long clauses count for less.
    void weigh() {
        constexpr float kMean = 0.3, kLeast = 0.03, kMost = 1.5;
        weights_.assign(2 * problem_.variables, kMean);
        const int open = std::ranges::count(state_.assigned(), 0);
        for (int round = 0; round < 2; ++round) {
            std::vector<float> next(weights_.size());
            for (int index = 0; index < problem_.clauses.size(); ++index) {
                const IntSpan clause = problem_.clauses[index];
                ticker_.tick(clause.size());
                const float weight = weight_of(clause);
                for (int x : weight ? clause : IntSpan())
                    next[x ^ 1] += state_.assigned()[x] ? 0 : weight / weights_[x];
            }
            const double scale = kMean * open / std::accumulate(next.begin(), next.end(), 1e-30);
            for (int x = 0; x < next.size(); ++x)
                weights_[x] = std::clamp<double>(next[x] * scale, kLeast, kMost);
        }
    }

    // The weight of the clauses that the literal shortens, or nothing if it fails.
    std::optional<float> look(int literal) {
        std::optional<float> score;
        if (state_.assume(literal)) {
            score = 1e-6f * state_.latest().size();
            for (int implied : state_.latest()) {
                for (int index : occurrences_[implied ^ 1])
                    *score += weight_of(problem_.clauses[index]);
                ticker_.tick(4 * occurrences_[implied ^ 1].size());
            }
        }
        state_.undo(state_.level() - 1);
        return score;
    }

    const Problem problem_;
    const Ragged occurrences_;
    Ticker& ticker_;
    Propagator state_;
    std::vector<float> weights_;  // by literal: how much it constrains the rest
};

}  // namespace

SplitCube new_splitter(const Problem& problem, Ticker& ticker) {
    return std::bind_front(&Splitter::split, std::make_shared<Splitter>(problem, ticker));
}

}  // namespace kernel
