// The exact search for a largest clique in any graph.
#pragma once

#include "clique/goal.hpp"
#include "core/graph.hpp"
#include "sat/plan.hpp"

namespace kernel::cliques {

// `measured` shares the work by the graph's shape; the others force one technique, for tests.
enum class CliqueStrategy { measured, branch, neighborhoods, learn };

struct CliqueOptions {
    std::uint64_t seed = 0;
    int threads = 1;
    int matrix_vertices = 0;  // the most that may get an adjacency matrix
    CliqueStrategy strategy = CliqueStrategy::measured;
    Planner planner = {};  // for the partite search
};

// Returns once the Control holds a clique of `goal.most` vertices, or else a largest one, or there
// is proved to be none of `goal.least`. On one thread, the same options give the same clique.
void search_clique(const Graph& graph, Goal goal, const CliqueOptions& options, Pulse& pulse);

// Its two halves. The first works on lists of neighbours, and the second on the non-neighbours.
bool is_sparse(const Graph& graph);
void search_sparse(const Graph& graph, Goal goal, const CliqueOptions& options, Pulse& pulse);
void search_dense(const Graph& graph, Goal goal, const CliqueOptions& options, Pulse& pulse);

}  // namespace kernel::cliques
