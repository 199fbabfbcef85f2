#include "clique/neighborhoods.hpp"

#include "clique/branch.hpp"
#include "clique/rows.hpp"

namespace kernel::cliques {

// From this density, a matrix is smaller than the lists.
constexpr double kDensityOfCore = 0.2;

NeighborhoodSearch::NeighborhoodSearch(Instance& instance, int most_in_core, Ticker& ticker)
    : instance_(instance),
      graph_(adjacency_lists(instance.graph, ticker), ticker),
      weights_(instance.weights_of(graph_.order)) {
    const int count = core_start_ = graph_.order.size();
    const auto heaviest_before = [&](int end) {
        Weight most = 0;
        for (int at = 0; at < end; ++at)
            ticker.tick(), most = std::max(most, neighborhood_weight(at));
        return most;
    };
    instance.lower_upper_bound(heaviest_before(count));
    double edges = 0;
    for (int size = 1; size <= std::min(count, most_in_core); ++size) {
        edges += graph_.later[count - size].size();
        if (2 * edges >= kDensityOfCore * size * (size - 1)) core_start_ = count - size;
    }
    bound_outside_core_ = heaviest_before(waiting_ = core_start_);
}

Weight NeighborhoodSearch::neighborhood_weight(int at) const {
    if (!instance_.weighted()) return 1 + graph_.later[at].size();
    Weight sum = weights_[at];
    for (int member : graph_.later[at]) sum += weights_[member];
    return sum;
}

void NeighborhoodSearch::advance(std::int64_t work, int threads, Ticker& ticker) {
    constexpr int kBatch = 16;
    threads = std::clamp(waiting_ / (16 * kBatch), 1, std::max(threads, 1));
    ticker.run_threads(threads, [&](int, Ticker& own) {
        Ints index(graph_.order.size(), -1);
        for (std::int64_t left = work * kOperationsPerUnit; left > 0 && !instance_.solved();) {
            const int top = waiting_.fetch_sub(kBatch);
            if (top <= 0) return;
            for (int at = top - 1; at >= std::max(top - kBatch, 0); --at) {
                left -= search(at, index, own);
            }
        }
    });
}

// `index` is a workspace of -1 for each position. Returns the operations that it took.
std::int64_t NeighborhoodSearch::search(int at, Ints& index, Ticker& ticker) {
    const IntSpan members = graph_.later[at];
    const int size = members.size();
    const Weight cutoff = instance_.cutoff();
    std::int64_t work = 8;
    ticker.tick(4);
    if (neighborhood_weight(at) <= cutoff) return work;
    OrderedRows rows{{}, BitMatrix(size, row_words(size))};
    // Whether some member has enough later neighbours to come second in a better clique.
    bool promising = weight(at) > cutoff;
    for (int i = 0; i < size; ++i) {
        const IntSpan later = graph_.later[members[i]];
        Weight reachable = weight(at) + weight(members[i]);
        work += 16 + 2 * later.size();
        ticker.tick(4 + 2 * later.size());
        for (int other : later) {
            if (const int j = index[other]; j >= 0) {
                set_bit(rows.non_neighbors[i], j), set_bit(rows.non_neighbors[j], i);
                reachable += weight(other);
            }
        }
        promising |= reachable > cutoff;
        index[members[i]] = i;
    }
    for (int member : members) index[member] = -1;
    if (!promising) return work;
    for (int member : members) rows.vertices.push_back(graph_.order[member]);
    flip_rows(rows.non_neighbors, size, ticker);
    return work + BranchAndBound::complete(instance_, graph_.order[at], std::move(rows), ticker);
}

}  // namespace kernel::cliques
