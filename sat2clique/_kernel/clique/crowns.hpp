// The matching relaxation (Nemhauser and Trotter). A crown is an independent set into which its
// neighbours can be matched. They cannot outnumber it, so some largest independent set holds it.
#pragma once

#include "core/control.hpp"

namespace kernel::cliques {

// The vertices that are whole in an optimum of the relaxation with as few halves as can be.
Ints find_crowns(const Ragged& neighbors, Ticker& ticker);

}  // namespace kernel::cliques
