// Asks the partite search for a clique that may miss some parts.
#pragma once

#include "sat/search.hpp"

namespace kernel::cliques {

// Whether the larger form that this takes is of a size to build.
bool slack_fits(const Partite& form, int size);

// Like search_partite, but for a clique of at least `size` vertices, from 1 to the number of parts.
PartiteResult search_with_slack(const Partite& form, int size, const PartiteOptions& options,
                                Pulse& pulse);

}  // namespace kernel::cliques
