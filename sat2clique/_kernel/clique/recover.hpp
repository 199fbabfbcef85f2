// Finds a partite form for a bare graph. Any colouring gives one; this one is made to find the
// clauses of a formula's graph, and the domains of a constraint problem's, in any vertex order.
#pragma once

#include "clique/instance.hpp"

namespace kernel::cliques {

// The lists ascend. `names` gets the graph's vertex for each of the form's.
std::unique_ptr<const Partite> recover_form(const Ragged& non_neighbors, Ints& names,
                                            Ticker& ticker);

// About how much work that takes.
double recovery_work(const Ragged& non_neighbors);

}  // namespace kernel::cliques
