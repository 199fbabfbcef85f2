// The records in which our own checker takes the steps of a running search, with their hints. It
// finds the hints that are missing, as an elaborator of FRAT does, and can then write LRAT.
//
// A record is 32-bit words: a tag, a count, and so many items. checker/reader.hpp reads them.
#include "sat/proof/systems.hpp"

namespace kernel {
namespace {

enum Tag { kLemma, kDeletion, kHints, kWitnessed };

void put(std::string& bytes, Tag tag, auto items) {
    const int header[] = {tag, static_cast<int>(items.size())};
    bytes.append(reinterpret_cast<const char*>(header), sizeof header);
    bytes.append(reinterpret_cast<const char*>(items.data()), items.size_bytes());
}

}  // namespace

Encoder records(bool) {
    return [](const ProofStep& step, std::string& bytes) {
        if (!step.hints.empty()) put(bytes, kHints, step.hints);
        const Tag lemma = step.kind == ProofStep::witnessed ? kWitnessed : kLemma;
        put(bytes, step.kind == ProofStep::deleted ? kDeletion : lemma, step.clause);
    };
}

}  // namespace kernel
