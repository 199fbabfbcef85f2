#include "sat/proof/tracer.hpp"

namespace kernel {

void Tracer::connect(std::string_view name, bool binary, Sink sink) {
    const auto system = std::ranges::find(kProofSystems, name, &ProofSystem::name);
    require(system != std::end(kProofSystems), "unknown proof system");
    outputs_.push_back({system->encoder(binary), std::move(sink)});
    wants_hints_ |= system->wants_hints, has_witnesses_ &= system->has_witnesses;
}

// Not every checker propagates through a repeated literal, so such a clause is replaced by a copy
// without it. Were both there, drat-trim might name the original in the hints of its LRAT.
void Tracer::original(IntSpan clause) {
    if (!*this) return;
    seen_.resize(numbering_->names().size());
    distinct_.clear(), distinct_.reserve(clause.size());
    bool tautology = false;
    for (int literal : clause) {
        tautology |= seen_.at(literal ^ 1);
        if (!std::exchange(seen_[literal], true)) distinct_.push_back(literal);
    }
    for (int literal : clause) seen_[literal] = false;
    if (tautology || distinct_.size() == clause.size()) return;
    derive(distinct_);
    if (distinct_.size() > 1) erase(clause);
}

void Tracer::end_step(bool released) {
    for (Rows& rows : std::span(retired_, 1 + released)) {
        for (int index = 0; index < rows.size(); ++index) erase(rows[index]);
        rows = {};
    }
}

void Tracer::restart(const Rows& steps) {
    for (Output& output : outputs_) output.bytes = std::string();
    retired_[0] = retired_[1] = {}, most_held_ = kBatch;
    for (int index = 0; index < steps.size(); ++index) trace(ProofStep::witnessed, steps[index]);
}

int Tracer::new_variable() {
    last_variable_ = std::max(last_variable_, numbering_->largest());
    require(last_variable_ < std::numeric_limits<int>::max(), "too many variables");
    return ++last_variable_;
}

void Tracer::trace(ProofStep::Kind kind, IntSpan clause, Hints hints) {
    std::lock_guard lock(mutex_);
    dimacs_.clear();
    for (int literal : clause) dimacs_.push_back(name(literal));
    write({kind, dimacs_, hints});
}

// A step is written whole or not at all.
void Tracer::write(const ProofStep& step) {
    if (step.kind == ProofStep::deleted && step.clause.size() < 2) return;  // checkers keep units
    for (Output& output : outputs_) {
        const std::size_t before = output.bytes.size();
        try {
            output.encode(step, output.bytes);
        } catch (...) {
            output.bytes.resize(before);
            throw;
        }
        if (output.bytes.size() >= most_held_) flush();
    }
}

void Tracer::flush() {
    most_held_ = kBatch;
    for (Output& output : outputs_) {
        if (!output.bytes.empty()) output.sink(output.bytes);
        output.bytes.clear();
    }
}

}  // namespace kernel
