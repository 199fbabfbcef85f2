// On a dense graph the techniques take turns, in rounds of growing work. Work is counted and not
// timed, so a run can be repeated. Local search raises the floor, the partite search lowers the
// ceiling, and branch and bound closes the gap.
#include "clique/search.hpp"

#include "clique/branch.hpp"
#include "clique/class_walk.hpp"
#include "clique/lists.hpp"
#include "clique/recover.hpp"
#include "clique/slack.hpp"
#include "clique/tabu.hpp"

namespace kernel::cliques {
namespace {

// A unit of work is about a nanosecond here, and ten in the partite search.
constexpr std::int64_t kFirstRound = 200'000, kLastRound = std::int64_t{1} << 54;
constexpr std::int64_t kPerPartiteUnit = 10;

// Below these densities, branch and bound needs no help from local search, or from a form.
constexpr double kTabuDensity = 0.55, kFormDensity = 0.65;

// A graph that came as a form is treated as a bare one too only up to this size.
constexpr int kMostVerticesToExpand = 4096;

// A larger clique takes too long to build afresh.
constexpr int kMostToExplore = 200;

class Rounds {
  public:
    Rounds(const Graph& graph, Goal goal, const CliqueOptions& options, Pulse& pulse)
        : graph_(graph), goal_(goal), options_(options), pulse_(pulse) {
        goal_.most = std::min(goal_.most, graph.vertex_count());
        if (graph.partite()) adopt(*graph.partite(), {});
    }

    void run() {
        if (goal_.settled()) return;
        if (options_.strategy == CliqueStrategy::branch) {
            while (!goal_.settled()) branch(kFirstRound / 8, options_.threads);
        }
        if (options_.strategy == CliqueStrategy::learn) {
            if (!form_) conflicts_ = adjacency_lists(graph_.complement(), pulse_), recover();
            while (!goal_.settled() && slack_fits(*form_, goal_.most)) learn(kLastRound);
        }
        if (form_ && !goal_.settled()) {
            walk(kFirstRound + 8 * std::int64_t{graph_.vertex_count()});
            // Whether all parts can be met is the very question that the partite search is for.
            if (!goal_.settled() && goal_.most == form_->parts().size()) learn(kLastRound);
        }
        for (auto work = kFirstRound; !goal_.settled(); work = std::min(3 * work, kLastRound)) {
            round(work);
        }
    }

  private:
    void round(std::int64_t work) {
        const std::int64_t count = graph_.vertex_count();
        const bool bare = !graph_.partite() || count <= kMostVerticesToExpand;
        const bool branches = bare && count <= options_.matrix_vertices;
        if (bare && density(graph_) >= kTabuDensity) {
            tabu(work, branches);
            if (goal_.settled()) return;
            if (!form_ && (!branches || density(graph_) >= kFormDensity) &&
                recovery_work(conflicts_) <= work) {
                recover();
            }
        }
        if (twins_ && !goal_.settled()) walk(form_share(work) / 3);
        while (form_ && (twins_ || close() || !branches) && !goal_.settled() &&
               slack_fits(*form_, goal_.most)) {
            if (!learn(form_share(work))) break;
        }
        // The matrix is put off until a round is as long as making it takes.
        if (branches && !goal_.settled() && count * count <= 4 * work) {
            branch(work, work > 5 * kFirstRound ? options_.threads : 1);
        }
    }

    // The fewer parts the best clique misses, the likelier it is that the form settles the matter.
    int gap() const { return form_->parts().size() - goal_.floor(); }
    bool close() const { return form_ && gap() <= 2; }
    std::int64_t form_share(std::int64_t work) const {
        return !twins_ || gap() > 6 ? work / 2 : close() ? 24 * work : 4 * work;
    }

    void tabu(std::int64_t work, bool branches) {
        if (!tabu_) {
            conflicts_ = adjacency_lists(graph_.complement(), pulse_);
            tabu_.emplace(conflicts_, options_.seed);
        }
        // What it finds, it mostly finds early, so its share falls as the rounds grow.
        const std::int64_t share = std::min(work, 2'000'000 + work / 12);
        const bool could_settle = !branches || (close() && !twins_);
        tabu_->advance(TabuSearch::Mode::wander, could_settle ? 2 * work : share, goal_, pulse_);
        if (work > kFirstRound && !goal_.settled() && goal_.control.best_size() <= kMostToExplore) {
            tabu_->advance(TabuSearch::Mode::explore, share, goal_, pulse_);
        }
    }

    void recover() {
        recovered_ = recover_form(conflicts_, pulse_);
        if (!goal_.names.empty()) {
            for (int& v : recovered_.vertices) v = goal_.names[v];
        }
        adopt(*recovered_.form, recovered_.vertices);
    }

    void adopt(const Partite& form, IntSpan names) {
        form_ = &form, form_names_ = names;
        twins_ = graph_.partite() || 3 * std::int64_t{form.class_count()} <= 2 * names.size();
        int reachable = 0;
        for (int part = 0; part < form.parts().size(); ++part) {
            reachable += !form.parts()[part].empty();
        }
        goal_.most = std::min(goal_.most, reachable);
    }

    Goal form_goal() const { return {goal_.control, goal_.least, goal_.most, form_names_}; }

    void walk(std::int64_t work) {
        if (!walk_) walk_.emplace(*form_, options_.seed, pulse_);
        walk_->advance(work, form_goal(), pulse_);
    }

    // Reaches the ceiling or lowers it by one. False if the work was not enough for either.
    bool learn(std::int64_t work) {
        PartiteOptions options{options_.planner, options_.seed + attempts_++};
        options.threads = work > 50 * kFirstRound ? options_.threads : 1;
        options.work_limit = work / kPerPartiteUnit;
        PartiteResult result = search_with_slack(*form_, goal_.most, options, pulse_);
        if (result.clique) {
            form_goal().offer(Ints(result.clique->begin(), result.clique->end()));
        } else if (result.decided_by) {
            --goal_.most;
        }
        return result.decided_by.has_value();
    }

    void branch(std::int64_t work, int threads) {
        if (!branch_) branch_.emplace(graph_, goal_, pulse_);
        if (branch_->advance(work, threads, pulse_)) goal_.most = goal_.floor();
    }

    const Graph& graph_;
    Goal goal_;
    const CliqueOptions& options_;
    Pulse& pulse_;

    Ragged conflicts_;
    Recovered recovered_;
    const Partite* form_ = nullptr;
    IntSpan form_names_;
    bool twins_ = false;  // whether the form is much smaller than the graph, as a formula's is
    int attempts_ = 0;
    std::optional<TabuSearch> tabu_;
    std::optional<ClassWalk> walk_;
    std::optional<BranchAndBound> branch_;
};

}  // namespace

void search_dense(const Graph& graph, Goal goal, const CliqueOptions& options, Pulse& pulse) {
    Rounds(graph, goal, options, pulse).run();
}

void search_clique(const Graph& graph, Goal goal, const CliqueOptions& options, Pulse& pulse) {
    if (graph.vertex_count() == 0) return;
    goal.offer({0});
    const bool sparse = options.strategy == CliqueStrategy::measured
                            ? !graph.partite() && density(graph) < kTabuDensity
                            : options.strategy == CliqueStrategy::neighborhoods;
    (sparse ? search_sparse : search_dense)(graph, goal, options, pulse);
}

}  // namespace kernel::cliques
