#include "clique/search.hpp"

#include "clique/lists.hpp"
#include "clique/rounds.hpp"
#include "clique/slack.hpp"

namespace kernel::cliques {
namespace {

// A unit of work is ten nanoseconds in the partite search.
constexpr std::int64_t kPerPartiteUnit = 10;

// Below these densities, branch and bound needs no help from local search, or from a form.
constexpr double kTabuDensity = 0.55, kFormDensity = 0.65;

// A graph that came as a form is treated as a bare one too only up to this size.
constexpr int kMostVerticesToExpand = 4096;

// A larger clique takes too long to build afresh.
constexpr int kMostToExplore = 200;

}  // namespace

Rounds::Rounds(const Graph& graph, Goal wanted, const CliqueOptions& options)
    : goal(wanted), graph_(graph), options_(options) {
    goal.most = std::min(goal.most, graph.vertex_count());
    if (graph.partite()) adopt(*graph.partite(), {});
}

void Rounds::run(Pulse& pulse) {
    if (goal.settled()) return;
    if (options_.strategy == CliqueStrategy::branch) {
        while (!goal.settled()) branch(kFirst / 8, options_.threads, pulse);
    }
    if (options_.strategy == CliqueStrategy::learn) {
        recover(kLast, pulse);
        while (!goal.settled() && learn(kLast, pulse)) continue;
    }
    if (form_ && !goal.settled()) {
        walk(kFirst + 8 * std::int64_t{graph_.vertex_count()}, pulse);
        // Whether all parts can be met is the very question that the partite search is for.
        if (unrefuted()) learn(kLast, pulse);
    }
    for (auto work = kFirst; !goal.settled(); work = std::min(3 * work, kLast)) round(work, pulse);
}

void Rounds::round(std::int64_t work, Pulse& pulse) {
    if (goal.settled()) return;
    const std::int64_t count = graph_.vertex_count();
    const bool bare = !graph_.partite() || count <= kMostVerticesToExpand;
    const bool branches = bare && count <= options_.matrix_vertices;
    if (bare && (!branches || density(graph_) >= kTabuDensity)) {
        tabu(work, branches, pulse);
        if (!branches || density(graph_) >= kFormDensity) recover(work, pulse);
    }
    if (twins_) walk(form_share(work) / 3, pulse);
    while (form_ && (twins_ || close() || !branches) && learn(form_share(work), pulse)) continue;
    // The matrix is put off until a round is as long as making it takes.
    if (branches && count * count <= 4 * work) {
        branch(work, work > 5 * kFirst ? options_.threads : 1, pulse);
    }
}

void Rounds::form_round(std::int64_t work, Pulse& pulse) {
    // It is slow on a huge graph, which the other searches may be about to settle.
    recover(work - 100 * std::int64_t{graph_.vertex_count()}, pulse);
    if (twins_) walk(form_share(work) / 3, pulse);
    while ((twins_ || unrefuted()) && learn(form_share(work), pulse)) continue;
}

const Ragged& Rounds::conflicts(Pulse& pulse) {
    if (!conflicts_) conflicts_ = adjacency_lists(graph_.complement(), pulse);
    return *conflicts_;
}

std::int64_t Rounds::form_share(std::int64_t work) const {
    if (!twins_ || (gap() > 6 && !unrefuted())) return work / 2;
    return close() ? 24 * work : 4 * work;
}

void Rounds::tabu(std::int64_t work, bool branches, Pulse& pulse) {
    if (!tabu_) tabu_.emplace(conflicts(pulse), options_.seed);
    // What it finds, it mostly finds early, so its share falls as the rounds grow.
    const std::int64_t share = std::min(work, 2'000'000 + work / 12);
    const bool could_settle = !branches || (close() && !twins_);
    tabu_->advance(TabuSearch::Mode::wander, could_settle ? 2 * work : share, goal, pulse);
    if (work > kFirst && !goal.settled() && goal.control.best_size() <= kMostToExplore) {
        tabu_->advance(TabuSearch::Mode::explore, share, goal, pulse);
    }
}

// Once, and only if the work is enough for it.
void Rounds::recover(std::int64_t work, Pulse& pulse) {
    if (form_ || goal.settled() || recovery_work(conflicts(pulse)) > work) return;
    recovered_ = recover_form(*conflicts_, pulse);
    if (!goal.names.empty()) {
        for (int& v : recovered_.vertices) v = goal.names[v];
    }
    adopt(*recovered_.form, recovered_.vertices);
}

void Rounds::adopt(const Partite& form, IntSpan names) {
    form_ = &form, form_names_ = names;
    twins_ = graph_.partite() || 3 * std::int64_t{form.class_count()} <= 2 * names.size();
    int reachable = 0;
    for (int part = 0; part < form.parts().size(); ++part) {
        reachable += !form.parts()[part].empty();
    }
    goal.most = std::min(goal.most, reachable);
}

void Rounds::walk(std::int64_t work, Pulse& pulse) {
    if (goal.settled()) return;
    if (!walk_) walk_.emplace(*form_, options_.seed, pulse);
    walk_->advance(work, form_goal(), pulse);
}

// Reaches the ceiling or lowers it by one, and says whether it did either.
bool Rounds::learn(std::int64_t work, Pulse& pulse) {
    if (goal.settled() || !slack_fits(*form_, goal.most)) return false;
    PartiteOptions options{options_.planner, options_.seed + attempts_++};
    options.threads = work > 50 * kFirst ? options_.threads : 1;
    options.work_limit = work / kPerPartiteUnit;
    PartiteResult result = search_with_slack(*form_, goal.most, options, pulse);
    if (result.clique) {
        form_goal().offer(Ints(result.clique->begin(), result.clique->end()));
    } else if (result.decided_by) {
        --goal.most;
    }
    return result.decided_by.has_value();
}

void Rounds::branch(std::int64_t work, int threads, Pulse& pulse) {
    if (goal.settled()) return;
    if (!branch_) branch_.emplace(graph_, goal, pulse);
    if (branch_->advance(work, threads, pulse)) goal.most = std::min(goal.most, goal.floor());
}

bool is_sparse(const Graph& graph) { return !graph.partite() && density(graph) < kTabuDensity; }

void search_dense(const Graph& graph, Goal goal, const CliqueOptions& options, Pulse& pulse) {
    Rounds(graph, goal, options).run(pulse);
}

void search_clique(const Graph& graph, Goal goal, const CliqueOptions& options, Pulse& pulse) {
    if (graph.vertex_count() == 0) return;
    goal.offer({0});
    const bool sparse = options.strategy == CliqueStrategy::measured
                            ? is_sparse(graph)
                            : options.strategy == CliqueStrategy::neighborhoods;
    (sparse ? search_sparse : search_dense)(graph, goal, options, pulse);
}

}  // namespace kernel::cliques
