// Bounded variable addition (BVA; Manthey, Heule and Biere 2012), on binary clauses. If each of m
// literals has a clause with each of n partners, a new variable x replaces those m * n clauses by
// m + n: each literal or x, and each partner or not x.
#include <queue>

#include "sat/passes/passes.hpp"

namespace kernel {
namespace {

class Factoring {
  public:
    Factoring(Cdcl& store, Effort& effort) : store_(store), effort_(effort) {}

    void run() {
        for (int literal = 0; literal < 2 * store_.variables(); ++literal) enqueue(literal);
        while (!queue_.empty() && effort_.left()) {
            const auto [count, literal] = queue_.top();
            queue_.pop();
            if (count != store_.partners(literal).size()) {
                enqueue(literal);
            } else if (grow_from(literal) > kLeastSaved) {
                replace();
                enqueue(literal);
            }
        }
    }

  private:
    static constexpr int kLeastSaved =
        16;  // clauses, or elimination would take the variable out again

    void enqueue(int literal) {
        if (const int count = store_.partners(literal).size(); count > 3)
            queue_.emplace(count, literal);
    }

    // Takes in the literal that shares most partners, for as long as that saves more clauses.
    // Returns how many it saves.
    std::int64_t grow_from(int literal) {
        shared_.resize(2 * store_.variables()), marked_.resize(shared_.size());
        literals_.assign(1, literal);
        partners_.assign(store_.partners(literal).begin(), store_.partners(literal).end());
        tidy_partners();
        Ints candidates;
        for (int partner : partners_) {
            for (int other : store_.partners(partner)) {
                if (other != literal && !shared_[other]++) candidates.push_back(other);
            }
            effort_.spend(2 + store_.partners(partner).size() / 4);
        }
        auto saved = [](std::int64_t m, std::int64_t n) { return m * n - m - n; };
        for (auto rest = std::span(candidates); !rest.empty(); rest = rest.subspan(1)) {
            std::swap(rest[0],
                      *std::ranges::max_element(rest, {}, [&](int x) { return shared_[x]; }));
            effort_.spend(rest.size() / 4);
            const int m = literals_.size();
            if (saved(m + 1, shared_[rest[0]]) <= saved(m, partners_.size())) break;
            literals_.push_back(rest[0]);
            keep_partners_of(rest[0]);
        }
        for (int other : candidates) shared_[other] = 0;
        return saved(literals_.size(), partners_.size());
    }

    void tidy_partners() {
        std::ranges::sort(partners_);
        partners_.erase(std::unique(partners_.begin(), partners_.end()), partners_.end());
    }

    void keep_partners_of(int literal) {
        for (int partner : store_.partners(literal)) marked_[partner] = true;
        std::erase_if(partners_, [&](int partner) {
            if (marked_[partner]) return false;
            for (int other : store_.partners(partner)) shared_[other] -= shared_[other] > 0;
            return effort_.spent += store_.partners(partner).size() / 4, true;
        });
        for (int partner : store_.partners(literal)) marked_[partner] = false;
    }

    // The new clauses are RAT on their first literal. Nothing may interrupt this.
    void replace() {
        const int x = store_.new_literal();
        for (int literal : literals_) store_.add(std::array{x, literal});
        for (int partner : partners_) store_.add(std::array{x ^ 1, partner});
        for (int literal : literals_) {
            store_.remove_partners(literal, [&](int partner) {
                return std::ranges::binary_search(partners_, partner);
            });
        }
        enqueue(x), enqueue(x ^ 1);
        effort_.spend(store_.take_work());
    }

    Cdcl& store_;
    Effort& effort_;
    std::priority_queue<std::pair<int, int>> queue_;  // literals, by their binary clauses
    Ints literals_, partners_;
    Ints shared_;  // by literal: how many of `partners_` it has
    std::vector<char> marked_;
};

}  // namespace

// In an incremental search, the user may name any further variable later.
void add_variables(Cdcl& store, Effort& effort) {
    if (!store.reconstruction().restorable) Factoring(store, effort).run();
}

}  // namespace kernel
