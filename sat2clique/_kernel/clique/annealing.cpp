#include "clique/annealing.hpp"

namespace kernel::cliques {
namespace {

// The first temperature is this share of a member's weight. A turn with few operations for each
// vertex starts cooler.
constexpr double kHeat = 0.15, kOperationsForHalfHeat = 1000;

void toggle(Pool& pool, int v) { pool.contains(v) ? pool.erase(v) : pool.insert(v); }

}  // namespace

// Takes first the vertices that weigh most against those that they rule out.
Annealing::Annealing(Instance& instance, std::uint64_t seed, Ticker& ticker)
    : instance_(instance),
      non_neighbors_(instance.non_neighbors(ticker)),
      random_(seed),
      clique_(non_neighbors_.size()),
      record_(non_neighbors_.size()),
      changed_(non_neighbors_.size()) {
    std::vector<std::pair<double, int>> order;
    for (int v = 0; v < non_neighbors_.size(); ++v) {
        Weight against = 0;
        for (int u : non_neighbors_[v]) against += instance.weight(u);
        gain_.push_back(instance.weight(v));
        order.emplace_back(against / (gain_[v] + 0.5), v);
        ticker.tick(4 + non_neighbors_[v].size());
    }
    std::ranges::sort(order, [&](auto a, auto b) { return ticker.tick(), a < b; });
    for (auto [ratio, v] : order) {
        if (gain_[v] == instance.weight(v)) put_in(v);
        ticker.tick(1 + std::exchange(work_, 0));
    }
    instance.offer(record_.items());
}

// Sweeps over the vertices, and accepts a loss with a chance that falls as the work is spent.
void Annealing::advance(std::int64_t work, Ticker& ticker) {
    if (!record_.size()) return;  // no vertex has any weight
    const int count = non_neighbors_.size();
    const double hottest = kHeat * record_weight_ / record_.size();
    std::int64_t left = work * kOperationsPerUnit;
    const double cooling = hottest / (left + kOperationsForHalfHeat * count);
    try {
        while (left > 0) {
            // Each bit halves the chance, and the rest spreads the loss evenly between.
            const unsigned bits = random_.below(1 << 30);
            const double loss = std::countr_one(bits) + (bits >> 20) / 1024.0;
            const int v = steps_++ % count;
            if (gain_[v] >= -loss * cooling * left && !clique_.contains(v)) put_in(v);
            left -= work_ += 8;
            ticker.tick(std::exchange(work_, 0));
        }
    } catch (...) {
        instance_.offer(record_.items());
        throw;
    }
    instance_.offer(record_.items());
}

void Annealing::put_in(int v) {
    for (int u : non_neighbors_[v]) {
        if (clique_.contains(u)) move(u, false);
    }
    move(v, true);
    if (weight_ <= record_weight_) return;
    record_weight_ = weight_;
    while (changed_.size()) {
        const int u = changed_.items().back();
        changed_.erase(u), toggle(record_, u);
    }
}

void Annealing::move(int v, bool in) {
    const Weight change = in ? instance_.weight(v) : -instance_.weight(v);
    toggle(clique_, v), toggle(changed_, v);
    weight_ += change;
    for (int u : non_neighbors_[v]) gain_[u] -= change;
    work_ += 16 + 2 * non_neighbors_[v].size();
}

}  // namespace kernel::cliques
