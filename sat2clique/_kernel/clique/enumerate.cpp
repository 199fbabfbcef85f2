#include "clique/enumerate.hpp"

#include "clique/pivot.hpp"

namespace kernel::cliques {
namespace {

class Lister {
  public:
    Lister(const Graph& graph, Sizes sizes, Ticker& ticker) : subproblems_(graph, sizes, ticker) {
        const std::int64_t count = graph.vertex_count();
        if (count <= kMostVerticesForMatrix && count * count <= 1024 * graph.edge_count()) {
            matrix_ = graph.rows(words_for(count), ticker);
        }
    }

    Ragged next(Ticker& ticker) {
        require(!unusable_.exchange(true), "the listing is in use, or was cut short");
        batch_ = {};
        search_.advance(ticker);
        const Ragged batch = batch_.take();
        unusable_ = false;
        return batch;
    }

  private:
    static constexpr int kMostVerticesForMatrix = 8192;

    // Successive cliques mostly begin alike, so only their ends are checked and ranked.
    void add(IntSpan clique, Ticker& ticker) {
        const int size = clique.size();
        const int same = std::ranges::mismatch(last_, clique).in1 - last_.begin();
        for (int gone = same; gone < last_.size(); ++gone) {
            for (int i = 0; i < same; ++i) ranks_[i] -= last_[i] > last_[gone];
        }
        last_.resize(size), ranks_.resize(size), sorted_.resize(size);
        for (int count = same; count < size; ++count) {
            const int v = last_[count] = clique[count];
            const Word* const row = matrix_.stride() ? matrix_[v] : nullptr;
            int adjacent = 0, above = 0;
            for (int i = 0; i < count; ++i) {
                const int u = clique[i];
                adjacent += row ? has_bit(row, u) : subproblems_.graph.has_edge(v, u);
                ranks_[i] += u > v, above += u > v;
            }
            if (adjacent < count) throw std::logic_error("a listed set is no clique");
            ranks_[count] = count - above;
            ticker.tick(4 * count);
        }
        for (int i = 0; i < size; ++i) sorted_[ranks_[i]] = clique[i];
        batch_.add(sorted_);
    }

    Subproblems subproblems_;
    PivotSearch search_{subproblems_, std::bind_front(&Lister::add, this)};
    BitMatrix matrix_;
    Ints last_, ranks_,
        sorted_;  // the last clique as it was chosen, and where each vertex sorts to
    Rows batch_;
    std::atomic<bool> unusable_ = false;
};

}  // namespace

bool enumerates_whole(const Graph& graph) { return graph.density() >= 0.75; }

Listing list_maximal_cliques(const Graph& graph, Sizes sizes, Ticker& ticker) {
    return std::bind_front(&Lister::next, std::make_shared<Lister>(graph, sizes, ticker));
}

std::int64_t count_maximal_cliques(const Graph& graph, Sizes sizes, int threads, Ticker& ticker) {
    Subproblems subproblems(graph, sizes, ticker);
    // Each thread has its own copy of the subproblem, which for a whole graph can be large.
    if (subproblems.whole() && graph.vertex_count() > 4096) threads = 1;
    std::atomic<std::int64_t> total = 0;
    ticker.run_threads(std::min(threads, graph.vertex_count() / 16), [&](int, Ticker& own) {
        PivotSearch search(subproblems);
        while (const int found = search.advance(own)) total += found;
    });
    return total;
}

}  // namespace kernel::cliques
