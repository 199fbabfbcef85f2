// The proof systems. Each is a file of this folder, which turns the tracer's steps into bytes.
#pragma once

#include <functional>
#include <string>

#include "core/ints.hpp"

namespace kernel {

struct ProofStep {
    // An original clause is the formula's. A derived one follows from the live clauses by unit
    // propagation (RUP). A defined one begins with a new variable, on which it is RAT.
    enum Kind { original, derived, defined, deleted } kind;
    IntSpan clause;  // in DIMACS literals
};

// Appends a step to the bytes of a proof. It gets every step, in order, and may keep state.
using Encoder = std::function<void(const ProofStep&, std::string&)>;

Encoder drat(bool binary);

struct ProofSystem {
    std::string_view name;
    Encoder (*encoder)(bool binary);
};
inline constexpr ProofSystem kProofSystems[] = {{"drat", drat}};

}  // namespace kernel
