// The proof systems. Each is a file of this folder, which turns the tracer's steps into bytes.
#pragma once

#include <functional>
#include <string>

#include "core/ints.hpp"

namespace kernel {

// Clauses have no ids, which a search without a proof would pay for. A hint is a hash of a clause.
using Key = std::uint32_t;  // a hash of a clause, by which a hint names it
using Hints = std::span<const Key>;

struct ProofStep {
    // A derived clause follows from the live ones by unit propagation (RUP), or is RAT on its first
    // literal. A witnessed one is SR, and its literals go on with the witness, as in DSR.
    enum Kind { derived, witnessed, deleted } kind;
    IntSpan clause;    // in DIMACS literals
    Hints hints = {};  // some or all of its antecedents, in the order of propagation
};

// Appends a step to the bytes of a proof. It gets every step, in order, and may keep state.
using Encoder = std::function<void(const ProofStep&, std::string&)>;

Encoder drat(bool binary);
Encoder records(bool binary);
// The inverse of `drat(true)`, on whole steps.
void read_drat(std::string_view bytes, const std::function<void(const ProofStep&)>& take);

struct ProofSystem {
    std::string_view name;
    Encoder (*encoder)(bool binary);
    bool wants_hints, has_witnesses;
};
inline constexpr ProofSystem kProofSystems[] = {
    {"drat", drat, false, false},
    {"dsr", drat, false, true},
    {"records", records, true, true},
    {"lrat", records, true, false},  // for the checker, which writes it
};

}  // namespace kernel
