// The exact search for a clique that meets every part of a graph in partite form.
#pragma once

#include "core/graph.hpp"
#include "sat/plan.hpp"
#include "sat/structure/certificate.hpp"

namespace kernel {

struct PartiteOptions {
    Planner planner;
    std::uint64_t seed = 0;
    int threads = 1;
    // Gives up after about this much counted work; a unit is roughly 10 ns.
    std::int64_t work_limit = std::numeric_limits<std::int64_t>::max();
    // Needs paired classes, as Karp's reduction makes them: each is non-adjacent to exactly one
    // other, its negation.
    Proof::Sink proof = {};
};

struct PartiteResult {
    std::optional<Technique> decided_by;  // none only if the work limit was reached
    std::optional<IntArray> clique;       // one vertex of each part, ascending, if there is one
    Certificate certificate;              // in twin classes, and only if they are paired
    Statistics statistics;
};

// On one thread, the same form and options give the same result.
PartiteResult search_partite(const Partite& form, const PartiteOptions& options, Ticker& ticker);

}  // namespace kernel
