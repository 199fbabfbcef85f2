// Writes the core of a segment as LRAT, and deletes each clause after its last use.
//
// A literal at the root becomes a unit lemma, so that it costs each later step only one hint. That
// unit takes the place of the literal's reason: from then on, a hint of the reason means the unit.
#pragma once

#include <functional>
#include <string>

#include "checker/clauses.hpp"

namespace kernel::checker {

class LratWriter {
  public:
    using Sink = std::function<void(std::string_view)>;
    // Among the hints, this comes before a clause with which a RAT lemma is resolved.
    static constexpr Ref kCandidate = kNone;

    LratWriter(Sink sink, bool binary, std::uint32_t last_id)
        : sink_(std::move(sink)), binary_(binary), last_id_(last_id) {}

    // A clause that has an id already. `ref` is kNone if the segment has no use for it.
    void give(Ref ref, std::uint32_t id, bool repeats) { given_.push_back({ref, id, repeats}); }

    // These are called from the last step to the first.
    void derive_empty_clause(const Refs& hints) { derived_.push_back({kNone, {}, hints}); }
    void derive_lemma(Ref ref, const Refs& hints) { derived_.push_back({ref, {}, hints}); }
    void derive_unit(Ref reason, Literal unit, const Refs& hints) {
        derived_.push_back({reason, unit, hints});
    }

    // The `kept` clauses are not deleted, and have their ids afterwards.
    void write(Clauses& clauses, const Variables& variables, const Refs& kept, Ticker& ticker);
    void clear() {
        given_.clear();
        derived_.clear();
    }

  private:
    struct Given {
        Ref ref;
        std::uint32_t id;
        bool repeats;  // whether it has a literal twice, and so would never be unit as a hint
    };
    struct Derived {
        Ref ref;
        std::optional<Literal> unit;
        Refs hints, last_uses = {};
        bool needed = false;
    };

    void find_last_uses(Clauses& clauses, Ticker& ticker);
    void begin_lemma();
    void put_literals(Clause& clause, const Variables& variables);
    void put_deletions();
    void put(std::int64_t number);
    void end_step();

    const Sink sink_;
    const bool binary_;
    std::uint32_t last_id_;
    std::vector<Given> given_;
    std::vector<Derived> derived_;
    std::vector<std::uint32_t> deletions_;
    std::string bytes_;
};

}  // namespace kernel::checker
