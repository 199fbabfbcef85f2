#include "clique/branch.hpp"

#include "clique/bound.hpp"

namespace kernel::cliques {
namespace {

// A level is searched as a graph of its own, in a fresh order and with shorter rows, if it has this
// many branches, and at most this share of the vertices.
constexpr int kBranchesToReorder = 12;
constexpr double kShareToReorder = 0.75;

std::vector<Word> full_row(int count) {
    std::vector<Word> row(row_words(count));
    for (int v = 0; v < count; ++v) set_bit(row.data(), v);
    return row;
}

OrderedRows arrange_whole(const Graph& graph, Pulse& pulse) {
    const int count = graph.vertex_count();
    OrderedRows result;
    SmallestLast().arrange(graph.complement().rows(row_words(count), pulse), full_row(count).data(),
                           result, pulse);
    return result;
}

}  // namespace

// What one thread has. Tasks and `chosen` count vertices as the search's own rows do.
struct BranchAndBound::Worker {
    BranchAndBound& search;
    std::int64_t work_left;
    Pulse& pulse;
    Ints chosen{};
    BoundSpace space{};
    SmallestLast order{};
};

// A depth-first search on one set of rows. Level d has the candidates that remain after d choices,
// and those of them that it must still branch on.
class BranchAndBound::Descent {
  public:
    Descent(Worker& worker, Descent* outer)
        : worker_(worker),
          search_(worker.search),
          outer_(outer),
          graph_(outer ? subgraph_ : search_.graph_) {}

    void take_up(const Task& task) {
        worker_.chosen.clear();
        for_each_bit(task.chosen.data(), task.chosen.size(),
                     [&](int v) { worker_.chosen.push_back(v); });
        begin();
        std::ranges::copy(task.candidates, candidates(0));
        run_for_width(words_, *this);
    }

    template <int kWords>
    KERNEL_INLINE void run() {
        const int words = kWords ? kWords : words_;
        const Goal& goal = search_.goal_;
        Ints& chosen = worker_.chosen;
        Bound<kWords> bound(graph_.conflicts, worker_.space);
        for (;;) {
            // A level is bounded when it is entered, and again if a larger clique has turned up.
            if (const int floor = goal.floor(); floors_[level_] != floor) {
                const int size = search_.given_.size() + chosen.size();
                Word *const here = candidates(level_), *const open = here + words;
                if (size > floor && !any_bit(here, words)) offer();
                if (goal.settled()) return;
                floors_[level_] = floor;
                bound.select(here, floor - size, open, worker_.pulse);
                const std::int64_t work = 8 + std::exchange(bound.work, 0);
                worker_.pulse.beat(work);
                worker_.work_left -= work;
                if (size < floor && count_common(open, open, words) >= kBranchesToReorder &&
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
            make_level(++level_);
            const Word *above = candidates(level_ - 1), *lacks = graph_.conflicts[v];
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
    static constexpr int kUnbounded = -2;

    Word* candidates(std::size_t level) { return &stack_[2 * level * words_]; }
    Word* branches(std::size_t level) { return candidates(level) + words_; }
    int name(int v) const { return outer_ ? subgraph_.vertices[v] : v; }

    void begin() {
        words_ = graph_.conflicts.stride();
        root_ = worker_.chosen.size();
        floors_.clear();
        make_level(level_ = 0);
    }

    KERNEL_INLINE void make_level(std::size_t level) {
        if (level >= floors_.size()) {
            floors_.resize(level + 8);
            stack_.resize(2 * floors_.size() * words_);
        }
        floors_[level] = kUnbounded;
    }

    // Has an inner descent finish the current level.
    void search_apart() {
        if (!inner_) inner_ = std::make_unique<Descent>(worker_, this);
        OrderedRows& subgraph = inner_->subgraph_;
        worker_.work_left -=
            worker_.order.arrange(graph_.conflicts, candidates(level_), subgraph, worker_.pulse);
        for (int& v : subgraph.vertices) v = name(v);
        std::fill_n(candidates(level_), 2 * words_, 0);
        inner_->begin();
        std::fill_n(inner_->candidates(0), inner_->words_, 0);
        for (int v = 0; v < subgraph.vertices.size(); ++v) set_bit(inner_->candidates(0), v);
        run_for_width(inner_->words_, *inner_);
    }

    Task task_at(int level) {
        const std::vector<Word> none(search_.graph_.conflicts.stride());
        Task task{none, none};
        for (int i = 0; i < root_ + level; ++i) set_bit(task.chosen.data(), worker_.chosen[i]);
        for_each_bit(candidates(level), words_,
                     [&](int v) { set_bit(task.candidates.data(), name(v)); });
        return task;
    }

    // Gives away what is left of a level, if anything is.
    bool hand_over(int level) {
        if (!any_bit(branches(level), words_)) return false;
        worker_.pulse.beat(64 * words_);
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
        Ints clique = search_.given_;
        for (int v : worker_.chosen) clique.push_back(search_.graph_.vertices[v]);
        search_.goal_.offer(std::move(clique));
    }

    Worker& worker_;
    BranchAndBound& search_;
    Descent* const outer_;
    std::unique_ptr<Descent> inner_;
    OrderedRows subgraph_;  // of an inner descent
    const OrderedRows& graph_;
    int words_ = 0, level_ = 0;
    int root_ = 0;  // how many were chosen before level 0
    bool paused_ = false;
    std::vector<Word> stack_;
    Ints floors_;  // the size to beat when each level was bounded
};

BranchAndBound::BranchAndBound(OrderedRows graph, Ints given, const Goal& goal)
    : graph_(std::move(graph)), given_(std::move(given)), goal_(goal) {
    const int count = graph_.vertices.size();
    tasks_.push_back({std::vector<Word>(row_words(count)), full_row(count)});
}

BranchAndBound::BranchAndBound(const Graph& graph, const Goal& goal, Pulse& pulse)
    : BranchAndBound(arrange_whole(graph, pulse), {}, goal) {}

bool BranchAndBound::advance(std::int64_t work, int threads, Pulse& pulse) {
    pausing_ = wanted_ = false;
    const auto member = [&](int, Pulse& own) {
        Worker worker{*this, work, own};
        Descent descent(worker, nullptr);
        while (const std::optional<Task> task = take(own)) {
            descent.take_up(*task);
            finish();
        }
    };
    // Alone, it keeps the caller's pulse, which may belong to a team already.
    threads > 1 ? pulse.run_threads(threads, member) : member(0, pulse);
    return tasks_.empty() || goal_.settled();
}

std::optional<BranchAndBound::Task> BranchAndBound::take(Pulse& pulse) {
    for (;; pulse.beat(1 << 20)) {
        std::unique_lock lock(mutex_);
        if (pausing_ || goal_.settled() || (tasks_.empty() && !busy_)) return std::nullopt;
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
