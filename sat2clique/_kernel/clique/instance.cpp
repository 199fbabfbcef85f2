#include "clique/instance.hpp"

#include "clique/lists.hpp"

namespace kernel::cliques {

Instance::Instance(Graph graph, Weights weights, Control* observer)
    : graph(graph), weights_(std::move(weights)), observer_(observer) {
    require(!weighted() || weights_.size() == graph.vertex_count(), "each vertex needs a weight");
    for (int v = 0; v < graph.vertex_count(); ++v) {
        require(weight(v) >= 0 && !__builtin_add_overflow(upper_bound_, weight(v), &upper_bound_),
                "weights out of range");
    }
}

Instance::Instance(Instance& whole, Ints vertices, Ticker& ticker)
    : Instance(induced(whole.graph, vertices, ticker), whole.weights_of(vertices)) {
    whole_ = &whole, names_ = std::move(vertices);
    raise_cutoff(whole.cutoff()), lower_upper_bound(whole.upper_bound());
}

Weights Instance::weights_of(IntSpan vertices) const {
    Weights result(weighted() ? vertices.size() : 0);
    for (int i = 0; i < result.size(); ++i) result[i] = weights_.at(vertices[i]);
    return result;
}

const Ragged& Instance::non_neighbors(Ticker& ticker) {
    if (!non_neighbors_) non_neighbors_ = adjacency_lists(graph.complement(), ticker);
    return *non_neighbors_;
}

void Instance::raise_cutoff(Weight weight) {
    std::lock_guard lock(mutex_);
    cutoff_ = std::max(cutoff(), weight);
}

void Instance::offer(Ints clique) {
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

}  // namespace kernel::cliques
