#include "sat/searches/ddfw.hpp"

namespace kernel {

Ddfw::Ddfw(const Problem& problem, Values start, std::uint64_t seed, Ticker& ticker)
    : clauses_(problem.clauses),
      occurrences_(occurrences_in(problem, ticker)),
      ticker_(ticker),
      random_(seed),
      values_(std::move(start)),
      tallies_(clauses_.size()),
      gains_(problem.variables),
      listed_(problem.variables),
      false_(clauses_.size()) {
    values_.resize(2 * problem.variables);
    for (int literal = 0; literal < values_.size(); literal += 2) {
        if (!values_[literal]) set_true(values_, literal + random_.below(2));
    }
    for (int index = 0; index < clauses_.size(); ++index) {
        ticker.tick(2 * clauses_[index].size());
        Tally& tally = tallies_[index];
        for (int literal : clauses_[index]) {
            if (values_[literal] > 0) ++tally.holding, tally.mixed ^= literal >> 1;
        }
        if (tally.holding == 0) false_.insert(index);
        credit(index, kWeight);
    }
    best_ = values_, fewest_false_ = false_.size();
    work_ = 2 * std::int64_t{clauses_.values().size()};
}

Answer Ddfw::run(std::int64_t until) {
    while (false_.size()) {
        if (work_ >= until) return Answer::open;
        const std::int64_t before = work_;
        if (const int variable = best_flip(); variable >= 0) {
            flip(variable);
            ++flips_;
        } else {
            if (false_.size() < fewest_false_) {
                best_ = values_, fewest_false_ = false_.size();
                work_ += values_.size() / 256;
            }
            shift_weights();
        }
        ticker_.tick(work_ - before);
    }
    return Answer::satisfiable;
}

void Ddfw::add_gain(int variable, std::int64_t gain) {
    if ((gains_[variable] += gain) > 0 && !std::exchange(listed_[variable], true)) {
        gainful_.push_back(variable);
    }
}

// Updates the variables' gains for `weight` more on the clause.
void Ddfw::credit(int clause, std::int64_t weight) {
    if (tallies_[clause].holding == 1) add_gain(tallies_[clause].mixed, -weight);
    if (tallies_[clause].holding > 0) return;
    for (int literal : clauses_[clause]) add_gain(literal >> 1, weight);
    work_ += 1 + clauses_[clause].size() / 2;
}

// The variable with the highest positive gain, or -1. Of a long list only the end is read.
int Ddfw::best_flip() {
    int best = -1, read = 0;
    for (int i = gainful_.size(); i-- > 0 && read < 64; ++work_) {
        const int variable = gainful_[i];
        if (gains_[variable] <= 0) {
            listed_[variable] = false;
            gainful_[i] = gainful_.back();
            gainful_.pop_back();
        } else if (!read++ || gains_[variable] > gains_[best]) {
            best = variable;
        }
    }
    return best;
}

void Ddfw::flip(int variable) {
    const int literal = 2 * variable + (values_[2 * variable] > 0);
    const std::int64_t gain = gains_[variable];
    set_true(values_, literal);
    for (int index : occurrences_[literal]) {
        Tally& tally = tallies_[index];
        if (tally.holding < 2) credit(index, -tally.weight);
        if (tally.holding++ == 0) false_.erase(index);
        tally.mixed ^= variable;
    }
    for (int index : occurrences_[literal ^ 1]) {
        Tally& tally = tallies_[index];
        tally.mixed ^= variable;
        if (--tally.holding == 0) false_.insert(index);
        if (tally.holding < 2) credit(index, tally.weight);
    }
    gains_[variable] = -gain;
    work_ += 6 + (occurrences_[literal].size() + occurrences_[literal ^ 1].size()) / 2;
}

// The published parameters: a donor at the initial weight gives all of it. A heavier one gives
// 17.5% of the initial weight and 7.5% of its own.
void Ddfw::shift_weights() {
    for (int clause : false_.items()) {
        const int donor = donor_for(clause);
        const std::int64_t has = donor < 0 ? kWeight : tallies_[donor].weight;
        const std::int64_t given = has == kWeight ? kWeight : (175 * kWeight + 75 * has) / 1000;
        if (donor >= 0) tallies_[donor].weight -= given, credit(donor, -given);
        tallies_[clause].weight += given;
        credit(clause, given);
        ticker_.tick(64);
    }
}

// The heaviest satisfied clause that shares a literal, or now and then a random one. -1 if none can
// give.
int Ddfw::donor_for(int clause) {
    int donor = -1;
    std::int64_t heaviest = kWeight - 1;
    auto consider = [&](int other) {
        const Tally& tally = tallies_[other];
        if (tally.weight > heaviest && tally.holding) donor = other, heaviest = tally.weight;
    };
    if (random_.below(10)) {
        for (int literal : clauses_[clause]) {
            IntSpan others = occurrences_[literal];
            if (others.size() > kMostNeighbors) {
                others = others.subspan(random_.below(others.size() - kMostNeighbors + 1),
                                        kMostNeighbors);
            }
            for (int other : others) consider(other);
            work_ += 1 + others.size() / 6;
            ticker_.tick(1 + others.size());
        }
    }
    for (int tries = 0; donor < 0 && tries < 1000; ++tries, ++work_) {
        consider(random_.below(clauses_.size()));
    }
    return donor;
}

}  // namespace kernel
