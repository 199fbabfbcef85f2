#include "clique/weighted_tabu.hpp"

#include "clique/lists.hpp"

namespace kernel::weighted {
namespace {

constexpr int kWindow = 2048;  // the most vertices that a step chooses from
constexpr int kStepsPerKick = 40, kStepsPerStart = 2000;
// A larger clique has distant parts, and tabu steps spoil some faster than they mend others.
constexpr int kLargestForTabu = 500;
// The heat is a share of a member's weight. A turn with little work for each vertex starts cooler.
constexpr double kHeat = 0.15, kWorkForHalfHeat = 1000;

void toggle(cliques::Pool& pool, int v) { pool.contains(v) ? pool.erase(v) : pool.insert(v); }

}  // namespace

Walk::Walk(Heaviest& best, std::uint64_t seed, Pulse& pulse)
    : best_(best),
      conflicts_(cliques::adjacency_lists(best.graph.complement(), pulse)),
      random_(seed),
      clique_(conflicts_.size()),
      record_(conflicts_.size()),
      changed_(conflicts_.size()),
      gain_(best.weights),
      banned_until_(conflicts_.size()) {
    start_greedily(pulse);
}

// Takes first the vertices that weigh most against those that they rule out.
void Walk::start_greedily(Pulse& pulse) {
    std::vector<std::pair<double, int>> order;
    for (int v = 0; v < conflicts_.size(); ++v) {
        Weight against = 0;
        for (int u : conflicts_[v]) against += gain_[u];
        order.emplace_back(against / (gain_[v] + 0.5), v);
        pulse.beat(4 + conflicts_[v].size());
    }
    std::ranges::sort(order, [&](auto a, auto b) { return pulse.beat(), a < b; });
    for (auto [ratio, v] : order) {
        if (gain_[v] == best_.weights[v]) push(v);
        pulse.beat(1 + std::exchange(work_, 0));
    }
    note_record(), report();
}

bool Walk::advance(std::int64_t work, Pulse& pulse) {
    const int count = conflicts_.size();
    try {
        if (record_.size() > kLargestForTabu) anneal(std::exchange(work, 0), pulse);
        while (work > 0 && clique_.size() < count) {
            if (++steps_ % kStepsPerStart == 0 && count <= kWindow) {
                while (clique_.size()) move(clique_.items().back(), false);
            }
            const bool kick = !clique_.size() || random_.below(kStepsPerKick) == 0;
            const int v = kick ? random_.below(count) : choose();
            if (v >= 0 && !clique_.contains(v)) push(v), note_record();
            work -= work_ += 16;
            pulse.beat(std::exchange(work_, 0));
        }
    } catch (...) {
        report();
        throw;
    }
    report();
    return clique_.size() == count;
}

// Sweeps over the vertices, and accepts a loss with a chance that falls as the work is spent.
void Walk::anneal(std::int64_t work, Pulse& pulse) {
    const int count = conflicts_.size();
    const double hottest = kHeat * record_weight_ / record_.size();
    const double heat_per_work = hottest / (work + kWorkForHalfHeat * count);
    while (work > 0) {
        // Each bit halves the chance, and the rest spreads the loss evenly between.
        const unsigned bits = random_.below(1 << 30);
        const double loss = std::countr_one(bits) + (bits >> 20) / 1024.0;
        const int v = steps_++ % count;
        if (gain_[v] >= -loss * heat_per_work * work && !clique_.contains(v))
            push(v), note_record();
        work -= work_ += 8;
        pulse.beat(std::exchange(work_, 0));
    }
}

int Walk::choose() {
    const int count = conflicts_.size(), start = random_.below(count);
    const int window = std::min(count, kWindow), unwrapped = std::min(window, count - start);
    int chosen = -1;
    Weight most = std::numeric_limits<Weight>::min();
    const auto scan = [&](int begin, int end) {
        for (int v = begin; v < end; ++v) {
            const Weight gain = banned_until_[v] > steps_ ? most : gain_[v];
            if (gain > most) [[unlikely]]
                most = gain, chosen = v;
        }
    };
    scan(start, start + unwrapped), scan(0, window - unwrapped);
    work_ += window;
    return chosen;
}

void Walk::push(int v) {
    for (int u : conflicts_[v]) {
        if (clique_.contains(u)) move(u, false);
    }
    move(v, true);
}

void Walk::move(int v, bool in) {
    const Weight change = in ? best_.weights[v] : -best_.weights[v];
    toggle(clique_, v), toggle(changed_, v);
    weight_ += change;
    banned_until_[v] =
        in ? std::numeric_limits<std::int64_t>::max() : steps_ + 4 + random_.below(10);
    for (int u : conflicts_[v]) gain_[u] -= change;
    work_ += 16 + 2 * conflicts_[v].size();
}

void Walk::note_record() {
    if (weight_ <= record_weight_) return;
    record_weight_ = weight_;
    while (changed_.size()) {
        const int v = changed_.items().back();
        changed_.erase(v), toggle(record_, v);
    }
}

void Walk::report() { best_.offer(record_weight_, record_.items()); }

}  // namespace kernel::weighted
