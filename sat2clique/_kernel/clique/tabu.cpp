#include "clique/tabu.hpp"

namespace kernel::cliques {

constexpr int kMostToStartAtRandom = 1 << 15;

TabuSearch::TabuSearch(Instance& instance, std::uint64_t seed, Ticker& ticker)
    : instance_(instance),
      non_neighbors_(instance.non_neighbors(ticker)),
      random_(seed),
      clique_(non_neighbors_.size()),
      free_(non_neighbors_.size()),
      swappable_(non_neighbors_.size()),
      blockers_(non_neighbors_.size()),
      blocker_(non_neighbors_.size()),
      penalty_(non_neighbors_.size()),
      banned_until_(non_neighbors_.size()) {
    for (int v = 0; v < non_neighbors_.size(); ++v) free_.insert(v);
}

void TabuSearch::advance(std::int64_t work, bool penalties, Ticker& ticker) {
    work *= kOperationsPerUnit;
    try {
        if (!steps_ && non_neighbors_.size() > kMostToStartAtRandom) start_in_order(ticker);
        // It does not pause on the way up, so even the first call ends with a maximal clique.
        while ((work > 0 || last_gain_ == steps_) && clique_.size() < instance_.upper_bound()) {
            step(penalties);
            work -= work_;
            ticker.tick(std::exchange(work_, 0));
        }
    } catch (...) {
        report();
        throw;
    }
    report();
}

// In a huge graph each random draw misses the cache, and a poor start takes long to mend. So those
// of fewest non-neighbours go first, in a few passes. The steps add whatever is still free.
void TabuSearch::start_in_order(Ticker& ticker) {
    for (int most = 1; most < non_neighbors_.size() && free_.size(); most += 1 + most / 4) {
        for (int v = 0; v < non_neighbors_.size(); ++v) {
            if (free_.contains(v) && non_neighbors_[v].size() <= most) add(v);
            ticker.tick(1 + std::exchange(work_, 0));
        }
    }
}

void TabuSearch::step(bool penalties) {
    ++steps_, work_ += 16;
    if (const int v = draw_allowed(penalties, free_); v >= 0) {
        last_gain_ = steps_;
        return add(v);
    }
    const std::int64_t patience = penalties ? 8 : 100 + 4 * std::int64_t{clique_.size()};
    if (steps_ - last_gain_ <= patience) {
        if (const int v = draw_allowed(penalties, swappable_); v >= 0) {
            drop(blocker_[v]);
            return add(v);
        }
    }
    report();
    last_gain_ = steps_ - 1;
    penalties ? restart() : force_in();
}

int TabuSearch::draw_allowed(bool penalties, const Pool& pool) {
    const int size = pool.size(), start = random_.below(size);
    int best = -1;
    for (int i = 0; i < size; ++i) {
        const int v = pool.items()[start + i - (start + i < size ? 0 : size)];
        work_ += 2;
        if (banned_until_[v] > steps_) continue;
        if (!penalties) return v;
        if (best < 0 || penalty_[v] < penalty_[best]) best = v;
    }
    return best;
}

// Of two random vertices, takes the one that costs fewer members.
void TabuSearch::force_in() {
    const int a = random_.below(non_neighbors_.size()), b = random_.below(non_neighbors_.size());
    const int v = blockers_[b] < blockers_[a] ? b : a;
    if (clique_.contains(v)) return drop(v);
    for (int u : non_neighbors_[v]) {
        if (clique_.contains(u)) drop(u);
    }
    add(v);
}

// The penalties of the clique's members grow, and all of them slowly fade.
void TabuSearch::restart() {
    if (++starts_ % 15 == 0) {
        for (int& penalty : penalty_) penalty -= penalty > 0;
    }
    while (clique_.size()) {
        ++penalty_[clique_.items().back()];
        drop(clique_.items().back());
    }
    add(random_.below(non_neighbors_.size()));
}

void TabuSearch::add(int v) {
    free_.erase(v);
    clique_.insert(v);
    work_ += 2 * non_neighbors_[v].size();
    for (int u : non_neighbors_[v]) {
        blocker_[u] ^= v;
        if (++blockers_[u] > 2) continue;
        if (blockers_[u] == 2) {
            swappable_.erase(u);
        } else {
            free_.erase(u), swappable_.insert(u);
        }
    }
}

void TabuSearch::drop(int v) {
    clique_.erase(v);
    free_.insert(v);
    banned_until_[v] = steps_ + 2 + random_.below(10);
    work_ += 2 * non_neighbors_[v].size();
    for (int u : non_neighbors_[v]) {
        blocker_[u] ^= v;
        if (--blockers_[u] > 1) continue;
        if (blockers_[u] == 1) {
            swappable_.insert(u);
        } else {
            swappable_.erase(u), free_.insert(u);
        }
    }
}

void TabuSearch::report() {
    if (clique_.size() > instance_.best_weight()) instance_.offer(clique_.items());
}

}  // namespace kernel::cliques
