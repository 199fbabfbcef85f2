// LRAT (Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp, 2017), checked step by step.
//
// The formula's clauses have the ids 1, 2 and so on. Once a lemma's literals are false, each of its
// hints must be unit, until one is false. If none is false, the lemma must be RAT on its first
// literal p: each clause with -p is then named by a negative hint, and followed by hints of its
// own.
#pragma once

#include "checker/checker.hpp"
#include "checker/literals.hpp"

namespace kernel::checker {

class LratChecker : public Checker {
  public:
    LratChecker(const Ragged& formula, Ticker& ticker);
    void take(const Step& step, Ticker& ticker) override;
    bool finish(Ticker&) override { return refuted_; }

  private:
    using Id = std::int64_t;
    using Hints = std::span<const Id>;

    void check(Hints hints, Ticker& ticker);
    void check_rat(Literal pivot, Hints hints, Ticker& ticker);
    bool reaches_conflict(Hints hints, Ticker& ticker);
    bool falsify(Literal literal);
    void backtrack(std::size_t size);
    void store(Id id);
    void list_occurrences(Id id, const Literals& clause);

    Variables variables_;
    LiteralSet lemma_;
    std::unordered_map<Id, Literals> clauses_;
    // For each literal, at least the clauses that have it. It is empty until a RAT step needs it.
    std::vector<std::vector<Id>> occurrences_;
    std::vector<char> is_false_;
    Literals falsified_;
    std::int64_t steps_ = 0;
    bool refuted_ = false;
};

}  // namespace kernel::checker
