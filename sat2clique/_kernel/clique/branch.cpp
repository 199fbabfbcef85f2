#include "clique/branch.hpp"

#include "clique/weighted_bound.hpp"

namespace kernel::cliques {
namespace {

// A level is searched as a graph of its own, in a fresh order and with shorter rows, if it has this
// many branches, and at most this share of the vertices.
template <bool kWeighted>
constexpr int kBranchesToReorder = kWeighted ? 16 : 12;
constexpr double kShareToReorder = 0.75;

}  // namespace

// What one thread has. Tasks and `chosen` count vertices as the search's own rows do.
struct BranchAndBound::Worker {
    BranchAndBound& search;
    std::int64_t work_left;
    Ticker& ticker;
    Ints chosen{};
    BoundSpace space{};
    SmallestLast order{};
};

// A depth-first search on one set of rows. Level d has the candidates that remain after d choices,
// and those of them that it must still branch on.
template <bool kWeighted>
class BranchAndBound::Descent {
  public:
    Descent(Worker& worker, Descent* outer)
        : worker_(worker),
          search_(worker.search),
          outer_(outer),
          graph_(outer ? subgraph_ : search_.graph_) {}

    void take_up(const Task& task) {
        worker_.chosen.clear();
        Weight weight = search_.given_ < 0 ? 0 : search_.instance_.weight(search_.given_);
        for_each_bit(task.chosen.data(), task.chosen.size(),
                     [&](int v) { worker_.chosen.push_back(v), weight += weight_of(v); });
        begin(weight);
        std::ranges::copy(task.candidates, candidates(0));
        run_for_width(words_, *this);
    }

    template <int kWords>
    KERNEL_INLINE void operator()() {
        const int words = kWords ? kWords : words_;
        const Instance& instance = search_.instance_;
        Ints& chosen = worker_.chosen;
        auto bound = make_bound<kWords>();
        for (;;) {
            // A level is bounded when it is entered, and again if a better clique has turned up.
            if (const Weight cutoff = instance.cutoff(); levels_[level_].cutoff != cutoff) {
                const Weight room = cutoff - levels_[level_].weight;
                Word *const here = candidates(level_), *const open = here + words;
                if (room < 0 && !any_bit(here, words)) offer();
                if (cutoff >= instance.upper_bound()) return;
                levels_[level_].cutoff = cutoff;
                bound.select(here, room, open);
                const std::int64_t work = (kWeighted ? 16 : 8) + std::exchange(bound.work, 0);
                worker_.ticker.tick(work);
                worker_.work_left -= work;
                if (room > 0 && count_common(open, open, words) >= kBranchesToReorder<kWeighted> &&
                    count_common(here, here, words) <= kShareToReorder * graph_.vertices.size()) {
                    search_apart();
                    if (paused_) return;
                }
            }
            const int v = last_bit(branches(level_), words);
            if (v < 0) {
                if (level_-- == 0) return;
                chosen.pop_back();
                continue;
            }
            clear_bit(branches(level_), v), clear_bit(candidates(level_), v);
            chosen.push_back(name(v));
            const Weight weight = levels_[level_].weight + weight_of(v);
            make_level(++level_, weight);
            const Word *above = candidates(level_ - 1), *lacks = graph_.non_neighbors[v];
            Word* below = candidates(level_);
            for (int w = 0; w < words; ++w) below[w] = above[w] & ~lacks[w];

            if (worker_.work_left < 0) search_.pausing_ = true;
            if (search_.pausing_.load(std::memory_order_relaxed)) {
                pause();
                return search_.give(task_at(level_));
            }
            if (search_.wanted_.load(std::memory_order_relaxed)) share();
        }
    }

  private:
    struct Level {
        Weight weight;       // of what is chosen
        Weight cutoff = -1;  // when it was last bounded
    };

    template <int kWords>
    KERNEL_INLINE auto make_bound() {
        if constexpr (kWeighted) {
            return WeightedBound<kWords>(graph_.non_neighbors, graph_.weights, worker_.space,
                                         worker_.ticker);
        } else {
            return Bound<kWords>(graph_.non_neighbors, worker_.space, worker_.ticker);
        }
    }

    Word* candidates(std::size_t level) { return &stack_[2 * level * words_]; }
    Word* branches(std::size_t level) { return candidates(level) + words_; }
    int name(int v) const { return outer_ ? subgraph_.vertices[v] : v; }
    Weight weight_of(int v) const { return kWeighted ? graph_.weights[v] : 1; }

    void begin(Weight weight) {
        words_ = graph_.non_neighbors.stride();
        root_ = worker_.chosen.size();
        levels_.clear();
        make_level(level_ = 0, weight);
    }

    KERNEL_INLINE void make_level(std::size_t level, Weight weight) {
        if (level >= levels_.size()) {
            levels_.resize(level + 8);
            stack_.resize(2 * levels_.size() * words_);
        }
        levels_[level] = {weight};
    }

    // Has an inner descent finish the current level.
    void search_apart() {
        if (!inner_) inner_ = std::make_unique<Descent>(worker_, this);
        Subgraph& subgraph = inner_->subgraph_;
        worker_.work_left -= worker_.order.arrange(graph_.non_neighbors, candidates(level_),
                                                   subgraph, worker_.ticker);
        subgraph.weights.clear();
        for (int& v : subgraph.vertices) {
            if (kWeighted) subgraph.weights.push_back(graph_.weights[v]);
            v = name(v);
        }
        std::fill_n(candidates(level_), 2 * words_, 0);
        inner_->begin(levels_[level_].weight);
        fill_row(inner_->candidates(0), subgraph.vertices.size(), inner_->words_);
        run_for_width(inner_->words_, *inner_);
    }

    Task task_at(int level) {
        const std::vector<Word> none(search_.graph_.non_neighbors.stride());
        Task task{none, none};
        for (int i = 0; i < root_ + level; ++i) set_bit(task.chosen.data(), worker_.chosen[i]);
        for_each_bit(candidates(level), words_,
                     [&](int v) { set_bit(task.candidates.data(), name(v)); });
        return task;
    }

    // Gives away what is left of a level, if anything is.
    bool hand_over(int level) {
        if (!any_bit(branches(level), words_)) return false;
        worker_.ticker.tick(64 * words_);
        search_.give(task_at(level));
        std::fill_n(candidates(level), 2 * words_, 0);
        return true;
    }

    // Gives away the open level that is nearest the root, which has the most work in it.
    bool share() {
        if (outer_ && outer_->share()) return true;
        for (int level = 0; level < level_; ++level) {
            if (hand_over(level)) return true;
        }
        return false;
    }

    // Gives away all the levels above the current one.
    void pause() {
        if (outer_) outer_->pause();
        for (int level = 0; level < level_; ++level) hand_over(level);
        paused_ = true;
    }

    void offer() {
        Ints clique(search_.given_ >= 0, search_.given_);
        for (int v : worker_.chosen) clique.push_back(search_.graph_.vertices[v]);
        search_.instance_.offer(std::move(clique));
    }

    Worker& worker_;
    BranchAndBound& search_;
    Descent* const outer_;
    std::unique_ptr<Descent> inner_;
    Subgraph subgraph_;  // of an inner descent
    const Subgraph& graph_;
    int words_ = 0, level_ = 0;
    int root_ = 0;  // how many were chosen before level 0
    bool paused_ = false;
    std::vector<Word> stack_;
    std::vector<Level> levels_;
};

BranchAndBound::BranchAndBound(Instance& instance, int given, OrderedRows graph)
    : instance_(instance), given_(given), graph_{std::move(graph), {}} {
    graph_.weights = instance.weights_of(graph_.vertices);
    const std::vector<Word> none(graph_.non_neighbors.stride());
    Task& root = tasks_.emplace_back(Task{none, none});
    // A vertex of no weight adds nothing, but no bound would cut it off below a clique that ties.
    for (int v = 0; v < graph_.vertices.size(); ++v) {
        if (instance.weight(graph_.vertices[v])) set_bit(root.candidates.data(), v);
    }
}

BranchAndBound::BranchAndBound(Instance& instance, Ticker& ticker)
    : BranchAndBound(instance, -1, arrange_whole(instance.graph, ticker)) {
    if (!instance.weighted()) return;
    constexpr Weight kAll = std::numeric_limits<Weight>::max();
    BoundSpace space;
    Task root = tasks_.back();
    WeightedBound<0> bound(graph_.non_neighbors, graph_.weights, space, ticker);
    instance.lower_upper_bound(kAll -
                               bound.select(root.candidates.data(), kAll, root.chosen.data()));
}

void BranchAndBound::advance(std::int64_t work, int threads, Ticker& ticker) {
    pausing_ = wanted_ = false;
    const auto member = [&](int, Ticker& own) {
        const std::int64_t operations = work * kOperationsPerUnit;
        instance_.weighted() ? run_tasks<true>(operations, own) : run_tasks<false>(operations, own);
    };
    threads > 1 ? ticker.run_threads(threads, member) : member(0, ticker);
    if (tasks_.empty()) instance_.lower_upper_bound(instance_.cutoff());
}

std::int64_t BranchAndBound::complete(Instance& instance, int vertex, OrderedRows neighbors,
                                      Ticker& ticker) {
    constexpr std::int64_t kAll = std::numeric_limits<std::int64_t>::max();
    BranchAndBound search(instance, vertex, std::move(neighbors));
    return instance.weighted() ? search.run_tasks<true>(kAll, ticker)
                               : search.run_tasks<false>(kAll, ticker);
}

// One thread's share. Returns the operations that it took.
template <bool kWeighted>
std::int64_t BranchAndBound::run_tasks(std::int64_t operations, Ticker& ticker) {
    Worker worker{*this, operations, ticker};
    Descent<kWeighted> descent(worker, nullptr);
    while (const std::optional<Task> task = take(ticker)) {
        descent.take_up(*task);
        finish();
    }
    return operations - worker.work_left;
}

std::optional<BranchAndBound::Task> BranchAndBound::take(Ticker& ticker) {
    for (;; ticker.tick(1 << 20)) {
        std::unique_lock lock(mutex_);
        if (pausing_ || instance_.solved() || (tasks_.empty() && !busy_)) return std::nullopt;
        if (!tasks_.empty()) {
            Task task = std::move(tasks_.back());
            tasks_.pop_back();
            ++busy_;
            return task;
        }
        wanted_ = true;
        changed_.wait_for(lock, std::chrono::milliseconds(20));
    }
}

void BranchAndBound::give(Task task) {
    std::lock_guard lock(mutex_);
    tasks_.push_back(std::move(task));
    wanted_ = false;
    changed_.notify_all();
}

void BranchAndBound::finish() {
    std::lock_guard lock(mutex_);
    if (--busy_ == 0) changed_.notify_all();
}

}  // namespace kernel::cliques
