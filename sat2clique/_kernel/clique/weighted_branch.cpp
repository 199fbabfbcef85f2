#include "clique/weighted_branch.hpp"

#include <deque>
#include <numeric>

#include "clique/order.hpp"
#include "clique/weighted_bound.hpp"

namespace kernel::weighted {
using cliques::last_bit, cliques::row_words;

namespace {

// A level is searched as a graph of its own, in a fresh order and with shorter rows, if it has this
// many branches, and at most this share of the vertices.
constexpr int kBranchesToReorder = 16;
constexpr double kShareToReorder = 0.75;

constexpr std::int64_t kLeastWorkForThreads = 1'000'000;
constexpr int kMostThreads = 1024;

void fill(Word* row, int count, int words) {
    std::fill_n(row, words, 0);
    for (int v = 0; v < count; ++v) set_bit(row, v);
}

// Such candidates add nothing, but below a clique that ties the floor no bound would cut them off.
void drop_weightless(Word* row, const Weights& weights) {
    for (int v = 0; v < std::ssize(weights); ++v) {
        if (!weights[v]) clear_bit(row, v);
    }
}

}  // namespace

// Its vertices are those of the whole graph.
struct Branching::Subgraph : cliques::OrderedRows {
    std::int64_t arrange(const Subgraph& outer, const Word* members, cliques::SmallestLast& order,
                         Pulse& pulse) {
        const std::int64_t work = order.arrange(outer.conflicts, members, *this, pulse);
        weights.clear();
        for (int& v : vertices) weights.push_back(outer.weights[v]), v = outer.vertices[v];
        return work;
    }

    Weights weights;
};

// What one thread has: a depth-first search of its piece, with a frame for each set of rows.
class Branching::Worker {
  public:
    explicit Worker(Branching& search) : search_(search), best_(search.best_) {}

    bool busy() const { return depth_ > 0; }

    void advance(std::int64_t work, Pulse& pulse) {
        pulse_ = &pulse;
        for (work_left_ = work; work_left_ > 0;) {
            if (busy()) {
                cliques::run_for_width(frames_[depth_ - 1].words, *this);
            } else if (const int piece = --search_.waiting_; piece < 0) {
                return;
            } else {
                search_.order_ ? take_neighborhood(piece) : take_branch(piece);
            }
        }
    }

    // Searches the top frame, until it ends, or begins another, or the work is spent.
    template <int kWords>
    KERNEL_INLINE void run() {
        Frame& frame = frames_[depth_ - 1];
        const Subgraph& graph = *frame.graph;
        const int words = kWords ? kWords : frame.words;
        Cover<kWords> cover(graph.conflicts, graph.weights, space_, *pulse_);
        while (work_left_ > 0) {
            Level& level = frame.levels[frame.level];
            Word *const here = frame.candidates(), *const open = here + words;
            chosen_.resize(frame.chosen + frame.level);
            // A level is bounded when it is entered, and again if the floor has risen.
            if (const Weight floor = best_.floor(); level.floor != floor) {
                if (level.weight > floor && !any_bit(here, words))
                    best_.offer(level.weight, chosen_);
                level.floor = floor;
                if (level.weight > floor) {
                    std::copy_n(here, words, open);
                } else {
                    cover.select(here, floor - level.weight, open);
                }
                account(16 + std::exchange(cover.work, 0));
                if (level.weight < floor && count_common(open, open, words) >= kBranchesToReorder &&
                    count_common(here, here, words) <= kShareToReorder * graph.vertices.size()) {
                    return search_apart(frame, level.weight);
                }
            }
            const int v = last_bit(open, words);
            if (v < 0) {
                if (frame.level-- > 0) continue;
                --depth_;
                return;
            }
            clear_bit(open, v), clear_bit(here, v);
            chosen_.push_back(graph.vertices[v]);
            Word* const below = frame.descend(level.weight + graph.weights[v]);
            for (int w = 0; w < words; ++w)
                below[w] = below[w - 2 * words] & ~graph.conflicts[v][w];
        }
    }

  private:
    struct Level {
        Weight weight;      // of what is chosen
        Weight floor = -1;  // when it was last bounded
    };

    // Level d has the candidates that remain after d choices, and then its branches.
    struct Frame {
        Word* candidates() { return &stack[2 * std::size_t(level) * words]; }
        KERNEL_INLINE Word* descend(Weight weight) {
            if (++level >= levels.size()) {
                levels.resize(level + 8);
                stack.resize(2 * levels.size() * words);
            }
            levels[level] = {weight};
            return candidates();
        }

        Subgraph own;
        const Subgraph* graph;
        int words, level;
        int chosen;  // how many were chosen before level 0
        std::vector<Word> stack;
        std::vector<Level> levels;
    };

    void account(std::int64_t work) { pulse_->beat(work), work_left_ -= work; }

    Subgraph& next_graph() {
        if (depth_ == frames_.size()) frames_.emplace_back();
        return frames_[depth_].own;
    }

    // Starts a frame with all of `graph` for candidates.
    Word* enter(const Subgraph& graph, Weight weight) {
        next_graph();
        Frame& frame = frames_[depth_++];
        frame.graph = &graph, frame.words = graph.conflicts.stride();
        frame.level = -1, frame.chosen = chosen_.size(), frame.levels.clear();
        fill(frame.descend(weight), graph.vertices.size(), frame.words);
        return frame.candidates();
    }

    void search_apart(Frame& frame, Weight weight) {
        Subgraph& inner = next_graph();
        work_left_ -= inner.arrange(*frame.graph, frame.candidates(), order_, *pulse_);
        std::fill_n(frame.candidates(), 2 * frame.words, 0);
        enter(inner, weight);
    }

    void take_branch(int piece) {
        const Subgraph& whole = *search_.whole_;
        const IntSpan rest = IntSpan(search_.pieces_).subspan(piece);
        const int v = rest[0];
        chosen_.assign(1, whole.vertices[v]);
        Word* const row = enter(whole, whole.weights[v]);
        for (int w = 0; w < whole.conflicts.stride(); ++w) {
            row[w] = search_.root_[w] & ~whole.conflicts[v][w];
        }
        for (int taken : rest) clear_bit(row, taken);
        account(2 * whole.vertices.size());
    }

    void take_neighborhood(int at) {
        const cliques::Degeneracy& order = *search_.order_;
        const IntSpan members = order.later[at];
        const int size = members.size();
        account(8 + 4 * size);
        const Weight weight = best_.weights[order.order[at]];
        if (!weight || search_.neighborhood_weight(at) <= best_.floor()) return;
        Subgraph& piece = next_graph();
        piece.vertices.clear(), piece.weights.clear();
        piece.conflicts.reset(size, row_words(size));
        index_.resize(order.order.size(), -1);
        for (int i = 0; i < size; ++i) {
            piece.vertices.push_back(order.order[members[i]]);
            piece.weights.push_back(best_.weights[piece.vertices[i]]);
            Word* const row = piece.conflicts[i];
            std::fill_n(row, piece.conflicts.stride(), ~Word{0});
            clear_bit(row, i);
            account(8 + 2 * order.later[members[i]].size());
            for (int other : order.later[members[i]]) {
                if (const int j = index_[other]; j >= 0) {
                    clear_bit(row, j), clear_bit(piece.conflicts[j], i);
                }
            }
            index_[members[i]] = i;
        }
        for (int member : members) index_[member] = -1;
        chosen_.assign(1, order.order[at]);
        drop_weightless(enter(piece, weight), piece.weights);
    }

    Branching& search_;
    Heaviest& best_;
    std::deque<Frame> frames_;
    int depth_ = 0;  // how many of them are in use
    Ints chosen_, index_;
    CoverSpace space_;
    cliques::SmallestLast order_;
    Pulse* pulse_ = nullptr;
    std::int64_t work_left_ = 0;
};

Branching::Branching(Heaviest& best, int threads, Pulse& pulse)
    : best_(best),
      whole_(std::make_unique<Subgraph>()),
      threads_(std::clamp(threads, 1, kMostThreads)) {
    const int count = best.graph.vertex_count(), words = row_words(count);
    Subgraph given{{Ints(count), best.graph.complement().rows(words, pulse)}, best.weights};
    std::iota(given.vertices.begin(), given.vertices.end(), 0);
    root_.resize(words);
    fill(root_.data(), count, words);
    drop_weightless(root_.data(), best.weights);
    cliques::SmallestLast order;
    whole_->arrange(given, root_.data(), order, pulse);
    fill(root_.data(), whole_->vertices.size(), words);
    constexpr Weight kAll = std::numeric_limits<Weight>::max();
    ceiling_ = kAll - bound_root(kAll, pulse);
}

Branching::Branching(Heaviest& best, const cliques::Degeneracy& order, int end, int threads,
                     Pulse& pulse)
    : best_(best), order_(&order), waiting_(end), threads_(std::clamp(threads, 1, kMostThreads)) {
    require(order.order.size() == best.weights.size() && end >= 0 && end <= order.order.size(),
            "the order is not of this graph");
    for (int at = 0; at < end; ++at) {
        pulse.beat(2 + 2 * order.later[at].size());
        ceiling_ = std::max(ceiling_, neighborhood_weight(at));
    }
}

Branching::~Branching() = default;

Weight Branching::neighborhood_weight(int at) const {
    Weight sum = best_.weights[order_->order[at]];
    for (int member : order_->later[at]) sum += best_.weights[order_->order[member]];
    return sum;
}

// Drops the branches that have been taken, and chooses those of the rest of the root afresh.
Weight Branching::bound_root(Weight room, Pulse& pulse) {
    for (int v : IntSpan(pieces_).subspan(waiting_)) clear_bit(root_.data(), v);
    std::vector<Word> branches(root_.size());
    CoverSpace space;
    Cover<0> cover(whole_->conflicts, whole_->weights, space, pulse);
    const Weight spare = cover.select(root_.data(), root_floor_ = room, branches.data());
    pieces_.clear();
    for_each_bit(branches.data(), branches.size(), [&](int v) { pieces_.push_back(v); });
    waiting_ = pieces_.size();
    return spare;
}

bool Branching::advance(std::int64_t work, Pulse& pulse) {
    if (best_.floor() >= ceiling_) return true;
    if (whole_ && root_floor_ != best_.floor()) bound_root(best_.floor(), pulse);
    const int threads = work < kLeastWorkForThreads ? 1 : threads_;
    while (workers_.size() < threads) workers_.push_back(std::make_unique<Worker>(*this));
    std::atomic<int> next = 0;
    pulse.run_threads(threads, [&](int, Pulse& own) {
        for (int at; (at = next++) < workers_.size();) workers_[at]->advance(work, own);
    });
    waiting_ = std::max<int>(waiting_, 0);
    return !waiting_ && std::ranges::none_of(workers_, &Worker::busy);
}

}  // namespace kernel::weighted
