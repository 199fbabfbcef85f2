#include "two_phase/two_phase.hpp"

namespace kernel {

struct TwoPhase::Workspace {
    MergeWorkspace merge;
    MergeRows local;
    BitMatrix neighbor_row;
    Ints neighbors, their_neighbors, local_number, clique;
    std::int64_t work_left = std::numeric_limits<std::int64_t>::max();
};

std::optional<TwoPhase> TwoPhase::prepare(Graph graph, int most_neighbors, bool brief,
                                          Ticker& ticker) {
    const int n = graph.vertex_count();
    for (int v = 0; n - 1 > most_neighbors && v < n; ++v) {
        ticker.tick(16);
        if (graph.degree(v) > most_neighbors) return std::nullopt;
    }
    TwoPhase result(graph);
    const double density = n ? 2.0 * graph.edge_count() / n / n : 0;
    if (n - 1 > most_neighbors || (n > 512 && density < 0.1)) return result;
    MergeRows& whole = result.whole_.emplace();
    whole.size = n;
    whole.rows = graph.rows(MergeRows::stride_for(n), ticker);
    whole.close_rows();
    if (!brief && n > 48 && n <= MergeRows::kMostForByteSteps && density > 0.85)
        whole.build_byte_steps();
    return result;
}

// Shows `visit` each clique of the node that has at least `least` vertices. It answers as a
// MergeVisitor does, but counts the node. Returns false if the work ran out.
bool TwoPhase::run_node(int node, int least, const Visitor& visit, Workspace& space,
                        Ticker& ticker) const {
    const MergeRows& rows = whole_ ? *whole_ : space.local;
    if (whole_) {
        space.neighbor_row.reset(1, rows.rows.stride());
        std::copy_n(rows.rows[node], rows.rows.stride(), space.neighbor_row[0]);
        clear_bit(space.neighbor_row[0], node);
    } else {
        graph_.neighbors(node, space.neighbors);
        const int size = space.local.size = space.neighbors.size();
        space.local.rows.reset(size, MergeRows::stride_for(size));
        space.neighbor_row.reset(1, MergeRows::stride_for(size));
        space.local_number.resize(graph_.vertex_count(), -1);
        for (int i = 0; i < size; ++i) space.local_number[space.neighbors[i]] = i;
        for (int i = 0; i < size; ++i) {
            set_bit(space.neighbor_row[0], i);
            graph_.neighbors(space.neighbors[i], space.their_neighbors);
            ticker.tick(graph_.stores_edges() ? space.their_neighbors.size()
                                              : graph_.vertex_count());
            space.work_left -= space.their_neighbors.size();
            for (int v : space.their_neighbors) {
                if (space.local_number[v] >= 0) set_bit(space.local.rows[i], space.local_number[v]);
            }
        }
        for (int v : space.neighbors) space.local_number[v] = -1;
        space.local.close_rows();
    }

    const int words = words_for(rows.size);
    const Word* neighbors = space.neighbor_row[0];
    auto report = [&](const Word* members, int) {
        Ints& clique = space.clique;
        clique.clear();
        for_each_bit(members, words,
                     [&](int i) { clique.push_back(whole_ ? i : space.neighbors[i]); });
        clique.insert(std::ranges::lower_bound(clique, node), node);
        const int wanted = visit(clique);
        return wanted == kStopMerging ? wanted : std::max(wanted - 1, 0);
    };
    ticker.tick(16 + std::int64_t{rows.size} * words);
    space.work_left -= 16 + std::int64_t{rows.size} * words / 4;
    if (std::all_of(neighbors, neighbors + words, [](Word word) { return word == 0; })) {
        report(neighbors, 0);
        return true;
    }
    return merge_pairs(rows, neighbors, std::max(least - 1, 0), report, space.merge,
                       space.work_left, ticker);
}

bool TwoPhase::find_largest(int stop_at, std::int64_t work_limit, int threads,
                            Ticker& ticker) const {
    require(work_limit >= 0, "negative work limit");
    if (stop_at <= 0) return true;
    std::mutex mutex;
    Ints best;
    int best_node = -1;
    std::atomic<int> next_node = 0, end_node = graph_.vertex_count(), best_size = 0;
    std::atomic<bool> out_of_work = false;

    // Among cliques of equal worth the lower node wins, whichever thread comes first.
    auto consider = [&](int node, const Ints& clique) {
        std::lock_guard lock(mutex);
        const int worth = std::min<int>(clique.size(), stop_at);
        if (worth > best_size || (worth == best_size && node < best_node)) {
            best = clique;
            best_node = node;
            best_size = worth;
            if (worth == stop_at) end_node = node;
        }
        return node >= end_node ? kStopMerging : best_size + (node >= best_node);
    };
    try {
        ticker.run_threads(std::min(threads, graph_.vertex_count()), [&](int, Ticker& own) {
            Workspace space;
            space.work_left = work_limit;
            for (int node; (node = next_node++) < end_node; own.control.advance(1)) {
                auto visit = [&](const Ints& clique) { return consider(node, clique); };
                if (space.work_left < 0 || !run_node(node, best_size, visit, space, own)) {
                    out_of_work = true;
                    return;
                }
            }
        });
    } catch (...) {
        ticker.control.offer(best);
        throw;
    }
    ticker.control.offer(best);
    return !out_of_work;
}

std::vector<Ragged> TwoPhase::cliques(int first, int end, int threads, Ticker& ticker) const {
    require(0 <= first && first <= end && end <= graph_.vertex_count(), "node out of range");
    std::vector<Ragged> found(end - first);
    std::atomic<int> next_node = first;
    ticker.run_threads(std::min(threads, end - first), [&](int, Ticker& own) {
        Workspace space;
        for (int node; (node = next_node++) < end; own.control.advance(1)) {
            Rows rows;
            run_node(node, 1, [&](const Ints& clique) { return rows.add(clique), 1; }, space, own);
            found[node - first] = rows.take();
        }
    });
    return found;
}

}  // namespace kernel
