#include "clique/enumerate.hpp"

#include <numeric>

#include "clique/lists.hpp"
#include "clique/order.hpp"
#include "clique/pivot.hpp"

namespace kernel::cliques {
namespace {

// A graph cut into subproblems, such that each maximal clique is in exactly one.
class Decomposition {
  public:
    Decomposition(const Graph& graph, Sizes sizes, Ticker& ticker) : graph_(graph), sizes_(sizes) {
        require(sizes.least >= 0 && sizes.most >= 0, "sizes out of range");
        if (enumerates_whole(graph)) return;
        neighbors_ = adjacency_lists(graph, ticker);
        ordered_.emplace(neighbors_, ticker);
    }

    bool whole() const { return !ordered_; }
    int count() const { return whole() ? graph_.vertex_count() > 0 : graph_.vertex_count(); }

    enum class Holds { nothing, lone_vertex, candidates };

    // `index` is a workspace that starts empty.
    Holds cut(int at, Subproblem& subproblem, Ints& index, Ticker& ticker) const {
        if (whole()) return take_whole(subproblem, ticker), Holds::candidates;
        subproblem.given = ordered_->order[at];
        const IntSpan members = ordered_->later[at], all = neighbors_[subproblem.given];
        ticker.tick(8 + all.size());
        if (members.size() + 1 < sizes_.least || sizes_.most == 0) return Holds::nothing;
        if (members.empty()) return all.empty() ? Holds::lone_vertex : Holds::nothing;

        const int size = members.size();
        index.resize(graph_.vertex_count(), -1);
        for (int i = 0; i < size; ++i) index[members[i]] = i;
        subproblem.rows.reset(all.size(), row_words(size));
        // Edges to the members are all found in the lists of later neighbours, which are short.
        const auto fill = [&](int row, int position) {
            int degree = 0;
            ticker.tick(4 + ordered_->later[position].size());
            for (int other : ordered_->later[position]) {
                if (other <= at) break;
                if (index[other] >= 0) set_bit(subproblem.rows[row], index[other]), ++degree;
            }
            return degree;
        };
        bool covered = false;
        subproblem.excluded = 0;
        for (auto u = all.begin(); u != all.end() && !covered; ++u) {
            if (ordered_->position[*u] > at) continue;
            const int degree = fill(size + subproblem.excluded, ordered_->position[*u]);
            subproblem.excluded += degree > 0;
            covered = degree == size;
        }
        subproblem.candidates.clear();
        for (int i = 0; i < size && !covered; ++i) {
            subproblem.candidates.push_back(ordered_->order[members[i]]);
            fill(i, members[i]);
            for_each_bit(subproblem.rows[i], words_for(i),
                         [&](int j) { set_bit(subproblem.rows[j], i); });
        }
        for (int member : members) index[member] = -1;
        return covered ? Holds::nothing : Holds::candidates;
    }

  private:
    void take_whole(Subproblem& subproblem, Ticker& ticker) const {
        const int count = graph_.vertex_count(), words = row_words(count);
        subproblem.candidates.resize(count);
        std::iota(subproblem.candidates.begin(), subproblem.candidates.end(), 0);
        subproblem.rows = graph_.rows(words, ticker);
        if (sizes_.least <= 1) return;
        // The bound on sizes colours from the first vertex, so it needs them in a good order.
        std::vector<Word> all(words);
        fill_row(all.data(), count, words);
        OrderedRows ordered;
        flip_rows(subproblem.rows, count, ticker);
        SmallestLast().arrange(subproblem.rows, all.data(), ordered, ticker);
        flip_rows(ordered.non_neighbors, count, ticker);
        subproblem.candidates = std::move(ordered.vertices),
        subproblem.rows = std::move(ordered.non_neighbors);
    }

    const Graph graph_;
    const Sizes sizes_;
    Ragged neighbors_;
    std::optional<Degeneracy> ordered_;
};

// Each thread takes the next subproblem; or, if there is only one, the next branch of its root.
struct Counter {
    bool claim() {
        if (!shares_root) return true;
        if (ticket < branch) ticket = next++;
        return ticket == branch++;
    }
    void found(const PivotSearch<Counter>&) { ++count; }
    bool full(std::int64_t work) {
        ticker->tick(work);
        return count >= 1 << 16;
    }

    Ticker* const ticker;
    std::atomic<int>& next;
    const bool shares_root;
    int ticket = -1, branch = 0;
    std::int64_t count = 0;
};

}  // namespace

bool enumerates_whole(const Graph& graph) { return graph.density() >= 0.75; }

struct CliqueLister::State {
    // A batch ends at this many vertices; or, if it has a clique, after this much work.
    static constexpr std::size_t kBatchVertices = 1 << 13;
    static constexpr std::int64_t kBatchWork = 1 << 22;
    static constexpr int kMostVerticesForMatrix = 8192;

    State(const Graph& graph, Sizes sizes, Ticker& ticker)
        : graph(graph), subproblems(graph, sizes, ticker), search(*this, sizes) {
        const std::int64_t count = graph.vertex_count();
        if (count <= kMostVerticesForMatrix && count * count <= 1024 * graph.edge_count()) {
            matrix = graph.rows(words_for(count), ticker);
        }
    }

    bool claim() { return true; }
    bool full(std::int64_t done) {
        ticker->tick(done);
        work += done;
        return values.size() >= kBatchVertices || (work > kBatchWork && !values.empty());
    }

    // Successive cliques mostly begin alike, so only their ends are checked and ranked.
    void found(const PivotSearch<State>& search) {
        const Subproblem& subproblem = search.subproblem;
        const IntSpan chosen = search.chosen();
        const int given = subproblem.given >= 0, size = given + chosen.size();
        const auto vertex = [&](int i) {
            return i < given ? subproblem.given : subproblem.candidates[chosen[i - given]];
        };
        int same = 0;
        while (same < std::min(size, path_size) && path[same] == vertex(same)) ++same;
        while (path_size > same) {
            const int count = --path_size, v = path[count];
            for (int i = 0; i < count; ++i) ranks[i] -= path[i] > v;
        }
        if (size > static_cast<int>(path.size())) path.resize(size), ranks.resize(size);
        while (path_size < size) extend(vertex(path_size));
        const std::size_t start = values.size();
        values.resize(start + size);
        for (int i = 0; i < size; ++i) values[start + ranks[i]] = path[i];
        starts.push_back(values.size());
    }

    void extend(int v) {
        const int count = path_size++;
        const Word* const row = matrix.stride() ? matrix[v] : nullptr;
        int adjacent = 0, above = 0;
        for (int i = 0; i < count; ++i) {
            const int u = path[i];
            adjacent += row ? has_bit(row, u) : graph.has_edge(v, u);
            ranks[i] += u > v, above += u > v;
        }
        if (adjacent < count)
            throw std::logic_error("the enumeration gave a set that is no clique");
        path[count] = v, ranks[count] = count - above;
        ticker->tick(4 * count);
    }

    const Graph graph;
    const Decomposition subproblems;
    BitMatrix matrix;
    PivotSearch<State> search;
    int next_subproblem = 0;
    Ints index;
    Ints path, ranks;  // the last clique as it was chosen, and where each vertex sorts to
    int path_size = 0;
    std::atomic<bool> unusable = false;

    // Of the batch in hand:
    Ticker* ticker = nullptr;
    Ints values, starts;
    std::int64_t work = 0;
};

CliqueLister::CliqueLister(const Graph& graph, Sizes sizes, Ticker& ticker)
    : state_(std::make_unique<State>(graph, sizes, ticker)) {}
CliqueLister::~CliqueLister() = default;

Ragged CliqueLister::next(Ticker& ticker) {
    State& state = *state_;
    require(!state.unusable.exchange(true), "the listing is in use, or was cut short");
    state.ticker = &ticker, state.values.clear(), state.starts = {0}, state.work = 0;
    while (!state.full(16)) {
        if (!state.search.finished()) {
            state.search.resume();
            continue;
        }
        if (state.next_subproblem == state.subproblems.count()) break;
        const auto holds = state.subproblems.cut(state.next_subproblem++, state.search.subproblem,
                                                 state.index, ticker);
        if (holds == Decomposition::Holds::candidates) state.search.start();
        if (holds == Decomposition::Holds::lone_vertex) {
            state.values.push_back(state.search.subproblem.given);
            state.starts.push_back(state.values.size());
        }
    }
    const Ragged batch(IntArray(state.values), IntArray(state.starts));
    ticker.control.advance(batch.size());
    state.unusable = false;
    return batch;
}

std::int64_t count_maximal_cliques(const Graph& graph, Sizes sizes, int threads, Ticker& ticker) {
    const Decomposition subproblems(graph, sizes, ticker);
    // Each thread has its own copy of the subproblem, which for a whole graph can be large.
    if (subproblems.whole() && graph.vertex_count() > 4096) threads = 1;
    std::atomic<int> next = 0;
    std::atomic<std::int64_t> total = 0;
    ticker.run_threads(std::min(threads, graph.vertex_count() / 16), [&](int, Ticker& own) {
        Counter counter{&own, next, subproblems.whole()};
        PivotSearch search(counter, sizes);
        Ints index;
        const auto publish = [&] {
            own.control.advance(counter.count);
            total += std::exchange(counter.count, 0);
        };
        for (int turn = 0, at;
             (at = subproblems.whole() ? turn++ : next++) < subproblems.count();) {
            const auto holds = subproblems.cut(at, search.subproblem, index, own);
            counter.count += holds == Decomposition::Holds::lone_vertex;
            if (holds != Decomposition::Holds::candidates) continue;
            for (search.start(); !search.finished();) {
                search.resume();
                if (counter.full(0)) publish();
            }
        }
        publish();
    });
    return total;
}

}  // namespace kernel::cliques
