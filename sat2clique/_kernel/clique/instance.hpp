// What the searches on one graph share: its weights, the best clique so far, and the bounds.
#pragma once

#include "clique/lists.hpp"

namespace kernel::cliques {

using Weight = std::int64_t;
using Weights = std::vector<Weight>;

// Callers give work in the package's unit of about 10 ns. The loops here count single operations.
constexpr std::int64_t kOperationsPerUnit = 10;

// Threads may offer cliques and read the bounds at once. The rest is for one thread.
class Instance {
  public:
    // With no weights, each vertex weighs 1. `observer`, if any, is offered each better clique.
    explicit Instance(Graph graph, Weights weights = {}, Control* observer = nullptr)
        : graph(graph), weights_(std::move(weights)), observer_(observer) {
        require(!weighted() || weights_.size() == graph.vertex_count(),
                "each vertex needs a weight");
        for (int v = 0; v < graph.vertex_count(); ++v) {
            require(
                weight(v) >= 0 && !__builtin_add_overflow(upper_bound_, weight(v), &upper_bound_),
                "weights out of range");
        }
    }
    // The subgraph on some vertices of `whole`, which is offered each better clique.
    Instance(Instance& whole, Ints vertices, Ticker& ticker)
        : Instance(induced(whole.graph, vertices, ticker), whole.weights_of(vertices)) {
        whole_ = &whole, names_ = std::move(vertices);
        raise_cutoff(whole.cutoff()), lower_upper_bound(whole.upper_bound());
    }

    bool weighted() const { return !weights_.empty(); }
    Weight weight(int v) const { return weighted() ? weights_[v] : 1; }
    // None if the graph has none.
    Weights weights_of(IntSpan vertices) const {
        Weights result(weighted() ? vertices.size() : 0);
        for (int i = 0; i < result.size(); ++i) result[i] = weights_.at(vertices[i]);
        return result;
    }
    // Each list ascends.
    const Ragged& non_neighbors(Ticker& ticker) {
        if (!non_neighbors_) non_neighbors_ = adjacency_lists(graph.complement(), ticker);
        return *non_neighbors_;
    }

    // Only a clique that is heavier than the cutoff, and no heavier than the upper bound, is
    // sought.
    Weight cutoff() const { return cutoff_.load(std::memory_order_relaxed); }
    Weight upper_bound() const { return upper_bound_; }
    bool solved() const { return cutoff() >= upper_bound_; }
    void raise_cutoff(Weight weight) {
        std::lock_guard lock(mutex_);
        cutoff_ = std::max(cutoff(), weight);
    }
    void lower_upper_bound(Weight weight) { upper_bound_ = std::min(upper_bound_, weight); }

    // Keeps the clique if it is the heaviest so far, even below the cutoff.
    void offer(Ints clique) {
        Weight sum = 0;
        for (int v : clique) {
            require(v >= 0 && v < graph.vertex_count(), "vertex out of range");
            sum += weight(v);
        }
        std::unique_lock lock(mutex_);
        if (sum <= best_weight_) return;
        best_ = clique, best_weight_ = sum, cutoff_ = std::max(cutoff(), sum);
        if (observer_) observer_->offer(clique);
        lock.unlock();
        if (!whole_) return;
        for (int& v : clique) v = names_[v];
        whole_->offer(std::move(clique));
    }
    const Ints& best() const { return best_; }
    Weight best_weight() const { return best_weight_; }

    const Graph graph;

  private:
    const Weights weights_;  // no sum of them overflows
    Control* observer_ = nullptr;
    Instance* whole_ = nullptr;
    Ints names_;  // of the vertices, in `whole_`
    std::optional<Ragged> non_neighbors_;

    std::mutex mutex_;
    Ints best_;
    std::atomic<Weight> best_weight_ = 0, cutoff_ = 0;
    Weight upper_bound_ = 0;
};

}  // namespace kernel::cliques
