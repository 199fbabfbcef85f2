// The one owner of a proof, after CaDiCaL's tracer. Every technique tells it the clauses that it
// derives and deletes. It gives each step to the proof systems in DIMACS literals, and it alone
// numbers new variables and writes the empty clause.
#pragma once

#include <mutex>
#include <utility>

#include "core/numbering.hpp"
#include "sat/proof/systems.hpp"

namespace kernel {

class Tracer {
  public:
    using Sink = std::function<void(std::string_view)>;

    // `numbering` has the DIMACS literal for each external one. New variables are above those, and
    // above `variables`.
    explicit Tracer(const Numbering* numbering = nullptr, int variables = 0)
        : numbering_(numbering), last_variable_(variables) {}

    // Sends the proof to `sink` in this system, in batches. Without any sink, nothing is traced.
    void connect(std::string_view system, bool binary, Sink sink);
    explicit operator bool() const { return !outputs_.empty(); }
    bool wants_hints() const { return wants_hints_; }
    // The key of a clause is the sum of this over its external literals. The checker defines that
    // hash, and it is written again here because the two share no code.
    Key key(int literal) const {
        const std::uint64_t bits = std::uint32_t(name(literal)) * 0x9E3779B97F4A7C15ull;
        return (bits ^ bits >> 32) * 0xD6E8FEB86659FD93ull >> 32;
    }

    // The search's steps, in external literals. Any of its threads may call `derive` and `erase`.
    void original(IntSpan clause);
    void derive(IntSpan clause, Hints hints = {}) {
        if (*this && !clause.empty()) trace(ProofStep::derived, clause, hints);
    }
    void erase(IntSpan clause) {
        if (*this) trace(ProofStep::deleted, clause);
    }
    // Deletes an irredundant clause at the end of the plan's step, since other threads may need it
    // until then. If it `may_be_original`, it waits until the plan releases the original clauses,
    // on which the proofs of some techniques rest.
    void retire(IntSpan clause, bool may_be_original) {
        if (*this) retired_[may_be_original].add(clause);
    }
    void end_step(bool released);

    // A witness must keep every live clause, which no learned one does. So the steps that come
    // before the symmetry pass are held back, unless a system has no witnesses. They are let go if
    // they become very many.
    void hold() { flush(), most_held_ = has_witnesses_ ? kMostHeld : kBatch; }
    void hold_longer() { most_held_ = 32 * kMostHeld; }
    bool may_restart() const { return !*this || most_held_ > kBatch; }
    bool has_witnesses() const { return has_witnesses_; }
    // Drops the steps that were held, and begins with these witnessed ones.
    void restart(const Rows& steps);

    // For a certificate's steps, which come in DIMACS literals once the search is over.
    int new_variable();
    void write(const ProofStep& step);

    // Hands over the steps so far. If a sink fails, they are kept.
    void flush();
    // Ends the proof with the empty clause.
    void conclude() {
        write({ProofStep::derived, {}});
        flush();
    }

  private:
    struct Output {
        Encoder encode;
        Sink sink;
        std::string bytes = {};
    };
    static constexpr std::size_t kBatch = 1 << 18, kMostHeld = 1 << 25;  // bytes

    int name(int literal) const { return numbering_->names().at(literal); }
    void trace(ProofStep::Kind kind, IntSpan clause, Hints hints = {});

    const Numbering* numbering_;
    int last_variable_;
    std::vector<Output> outputs_;
    bool wants_hints_ = false, has_witnesses_ = true;
    std::size_t most_held_ = kBatch;
    std::mutex mutex_;
    Ints dimacs_, distinct_;
    std::vector<char> seen_;  // by external literal, and 0 between uses
    Rows retired_[2];
};

}  // namespace kernel
