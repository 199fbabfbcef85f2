// What the techniques of one weighted search share: the graph, and its heaviest clique so far.
#pragma once

#include "core/graph.hpp"

namespace kernel::weighted {

using Weight = std::int64_t;
using Weights = std::vector<Weight>;

class Heaviest {
  public:
    // No sum of these weights overflows, so the techniques need not check theirs.
    Heaviest(Graph graph, Weights weights) : graph(graph), weights(std::move(weights)) {
        require(this->weights.size() == graph.vertex_count(), "each vertex needs a weight");
        Weight room = std::numeric_limits<Weight>::max();
        for (Weight weight : this->weights) {
            require(weight >= 0 && (room -= weight) >= 0, "weights out of range");
        }
    }

    // Only a clique heavier than this is looked for.
    Weight floor() const { return floor_.load(std::memory_order_relaxed); }
    void raise_floor(Weight weight) {
        std::lock_guard lock(mutex_);
        floor_ = std::max(floor(), weight);
    }

    // Keeps the clique if it is the heaviest so far, even below the floor.
    void offer(Weight weight, IntSpan clique) {
        std::lock_guard lock(mutex_);
        if (weight <= weight_) return;
        clique_.assign(clique.begin(), clique.end());
        weight_ = weight, floor_ = std::max(floor(), weight);
    }
    Weight weight() const { return weight_; }
    Ints clique() const {
        std::lock_guard lock(mutex_);
        return clique_;
    }

    const Graph graph;
    const Weights weights;

  private:
    mutable std::mutex mutex_;
    Ints clique_;
    std::atomic<Weight> weight_ = 0, floor_ = 0;
};

}  // namespace kernel::weighted
