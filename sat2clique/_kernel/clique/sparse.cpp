// A sparse graph gets no matrix of its own. In degeneracy order, its dense end is searched as one
// graph, and every vertex before that among its later neighbours, if its core is large enough.
#include "clique/branch.hpp"
#include "clique/lists.hpp"
#include "clique/rows.hpp"
#include "clique/search.hpp"

namespace kernel::cliques {
namespace {

// From this density, a matrix is smaller than the lists.
constexpr double kDenseEnd = 0.2;

// From each vertex, takes the latest common neighbour until none is left.
void start_greedily(const Degeneracy& graph, const Goal& goal, Pulse& pulse) {
    Ints clique, candidates, kept;
    std::int64_t work = 4 * std::int64_t{graph.later.values().size()};
    for (int at = graph.order.size() - 1; at >= 0 && graph.core[at] >= goal.floor(); --at) {
        if (work < 0 || goal.settled()) return;
        clique.assign(1, at);
        candidates.assign(graph.later[at].begin(), graph.later[at].end());
        while (!candidates.empty() && clique.size() + candidates.size() > goal.floor()) {
            const int next = candidates.front();
            clique.push_back(next);
            work -= candidates.size();
            pulse.beat(8 * candidates.size());
            kept.clear();
            for (int other : IntSpan(candidates).subspan(1)) {
                if (std::ranges::binary_search(graph.later[other], next, std::greater())) {
                    kept.push_back(other);
                }
            }
            candidates.swap(kept);
        }
        pulse.beat(8);
        if (clique.size() > goal.control.best_size()) goal.offer(clique);
    }
}

// The first position of the longest end that is dense, and whose cores are large enough.
int dense_end(const Degeneracy& graph, int floor, int most_vertices) {
    const int count = graph.order.size();
    int first = count;
    double edges = 0;
    for (int size = 1; size <= std::min(count, most_vertices); ++size) {
        if (graph.core[count - size] < floor) break;
        edges += graph.later[count - size].size();
        if (2 * edges >= kDenseEnd * size * (size - 1)) first = count - size;
    }
    return first;
}

// `index` is a workspace of -1 for each position.
void search_neighborhood(const Degeneracy& graph, int at, const Goal& goal, Ints& index,
                         Pulse& pulse) {
    const IntSpan members = graph.later[at];
    const int size = members.size(), floor = goal.floor();
    pulse.beat(4);
    if (size < floor) return;
    BitMatrix rows(size, row_words(size));
    int able = 0;  // members with enough later neighbours to be the first of a larger clique
    for (int i = 0; i < size; ++i) {
        int degree = 0;
        pulse.beat(4 + 2 * graph.later[members[i]].size());
        for (int other : graph.later[members[i]]) {
            if (const int j = index[other]; j >= 0) {
                set_bit(rows[i], j), set_bit(rows[j], i), ++degree;
            }
        }
        able += degree + 2 > floor;
        index[members[i]] = i;
    }
    for (int member : members) index[member] = -1;
    if (!able && floor > 0) return;
    for (int i = 0; i < size; ++i) {
        set_bit(rows[i], i);
        for (int w = 0; w < rows.stride(); ++w) rows[i][w] = ~rows[i][w];
    }
    BranchAndBound({{members.begin(), members.end()}, std::move(rows)}, {at}, goal)
        .advance(std::numeric_limits<std::int64_t>::max(), 1, pulse);
}

}  // namespace

void search_sparse(const Graph& graph, Goal goal, const CliqueOptions& options, Pulse& pulse) {
    const Degeneracy ordered(adjacency_lists(graph, pulse), pulse);
    goal.names = ordered.order;
    goal.most = std::min(goal.most, ordered.core.back() + 1);
    int end = graph.vertex_count();
    if (options.strategy == CliqueStrategy::measured) {
        start_greedily(ordered, goal, pulse);
        if (goal.settled()) return;
        end = dense_end(ordered, goal.floor(), options.matrix_vertices);
        Goal inner = goal;
        inner.names = goal.names.subspan(end);
        search_dense(induced(graph, inner.names, pulse), inner, options, pulse);
    }

    constexpr int kBatch = 16;
    const int first = std::ranges::lower_bound(ordered.core, goal.floor()) - ordered.core.begin();
    const int threads = std::clamp((end - first) / (16 * kBatch), 1, options.threads);
    std::atomic<int> next = end;
    pulse.run_threads(threads, [&](int, Pulse& own) {
        Ints index(graph.vertex_count(), -1);
        for (int top; (top = next.fetch_sub(kBatch)) > 0;) {
            for (int at = top - 1; at >= std::max(top - kBatch, 0); --at) {
                if (ordered.core[at] < goal.floor() || goal.settled()) return;
                search_neighborhood(ordered, at, goal, index, own);
            }
        }
    });
}

}  // namespace kernel::cliques
