// LRAT (Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp, 2017), checked step by step.
//
// The formula's clauses have the ids 1, 2 and so on. Once a lemma's literals are false, each of its
// hints must be unit, until one is false. If none is false, the lemma must be RAT on its first
// literal p: each clause with -p is then named by a negative hint, and followed by hints of its
// own.
#include "checker/checker.hpp"
#include "checker/literals.hpp"

namespace kernel::checker {
namespace {

struct Rejection {
    std::string cause;
};

[[noreturn]] void reject(const char* before, std::int64_t id, const char* after) {
    throw Rejection{before + std::to_string(id) + after};
}

class LratChecker : public Checker {
  public:
    LratChecker(const Ragged& formula, Ticker& ticker) {
        for (int index = 0; index < formula.size(); ++index) {
            lemma_.assign(formula[index], variables_);
            store(index + 1);
            ticker.tick(8 + formula[index].size());
        }
    }

    void take(const Step& step, Ticker& ticker) override {
        if (refuted_ || fault) return;
        ++steps_;
        if (step.deletion) {
            for (Id id : step.hints) clauses_.erase(id);
            return;
        }
        lemma_.assign(step.literals, variables_);
        is_false_.resize(variables_.literal_count());
        try {
            if (clauses_.contains(step.id)) reject("has the id ", step.id, ", which is in use");
            check(step.hints, ticker);
            backtrack(0);
            store(step.id);
        } catch (const Rejection& rejection) {
            fault = {steps_, step.literals, rejection.cause};
        }
    }

    bool finish(Ticker&) override { return refuted_; }

  private:
    using Id = std::int64_t;
    using Hints = std::span<const Id>;

    void check(Hints hints, Ticker& ticker) {
        for (Literal literal : lemma_.literals()) {
            if (!falsify(literal)) return;  // a tautology
        }
        if (reaches_conflict(hints, ticker)) return;
        if (lemma_.literals().empty()) throw Rejection{"has hints that reach no conflict"};
        check_rat(lemma_.literals()[0], hints, ticker);
    }

    void check_rat(Literal pivot, Hints hints, Ticker& ticker) {
        std::unordered_map<Id, Hints> hints_of;
        for (std::size_t index = 0; index < hints.size(); ++index) {
            if (hints[index] < 0) hints_of[-hints[index]] = hints.subspan(index + 1);
        }
        if (occurrences_.empty()) {
            for (const auto& [id, clause] : clauses_) {
                list_occurrences(id, clause);
                ticker.tick(8 + clause.size());
            }
        }
        occurrences_.resize(variables_.literal_count());
        const Literal opposite = negation(pivot);
        std::erase_if(occurrences_[opposite], [&](Id id) {
            return !clauses_.contains(id) || std::ranges::count(clauses_[id], opposite) == 0;
        });
        const std::size_t shared = falsified_.size();
        for (Id id : occurrences_[opposite]) {
            bool follows = false;
            for (Literal literal : clauses_[id])
                follows |= literal != opposite && !falsify(literal);
            if (!follows && !reaches_conflict(hints_of[id], ticker)) {
                reject("has hints that reach no conflict, and fails as RAT at clause ", id, "");
            }
            ticker.tick(8 + clauses_[id].size());
            backtrack(shared);
        }
    }

    // Follows the hints up to the first negative one.
    bool reaches_conflict(Hints hints, Ticker& ticker) {
        for (Id id : hints) {
            if (id < 0) break;
            const auto found = clauses_.find(id);
            if (found == clauses_.end())
                reject("has the hint ", id, ", but there is no such clause");
            ticker.tick(8 + found->second.size());
            std::optional<Literal> unit;
            for (Literal literal : found->second) {
                if (is_false_[literal]) continue;
                if (unit) reject("has the hint ", id, ", which is not unit");
                unit = literal;
            }
            if (!unit) return true;
            falsify(negation(*unit));
        }
        return false;
    }

    // Returns false, and changes nothing, if the literal is true.
    bool falsify(Literal literal) {
        if (is_false_[negation(literal)]) return false;
        if (!is_false_[literal]) falsified_.push_back(literal);
        is_false_[literal] = true;
        return true;
    }

    void backtrack(std::size_t size) {
        for (; falsified_.size() > size; falsified_.pop_back())
            is_false_[falsified_.back()] = false;
    }

    void store(Id id) {
        const Literals& clause = clauses_[id] = lemma_.literals();
        if (!occurrences_.empty()) list_occurrences(id, clause);
        refuted_ |= clause.empty();
    }

    void list_occurrences(Id id, const Literals& clause) {
        occurrences_.resize(variables_.literal_count());
        for (Literal literal : clause) {
            append(occurrences_[literal], id, [&](Id other) { return !clauses_.contains(other); });
        }
    }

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

}  // namespace

std::unique_ptr<Checker> lrat_checker(const Ragged& formula, Ticker& ticker) {
    return std::make_unique<LratChecker>(formula, ticker);
}

}  // namespace kernel::checker
