// Writes the core of a segment as LRAT, and deletes each clause after its last use.
//
// A literal at the root becomes a unit lemma, so that it costs each later step only one hint. That
// unit takes the place of the literal's reason: from then on, a hint of the reason means the unit.
#pragma once

#include <charconv>
#include <utility>

#include "checker/checker.hpp"
#include "checker/clauses.hpp"

namespace kernel::checker {

class LratWriter {
  public:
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
    void write(Clauses& clauses, const Variables& variables, const Refs& kept, Ticker& ticker) {
        for (Ref ref : kept) clauses[ref].written = true;
        find_last_uses(clauses, ticker);

        for (const auto [ref, id, repeats] : given_) {
            ticker.tick(8);
            const bool used = ref != kNone && clauses[ref].written;
            if (used && repeats) {
                begin_lemma();
                put_literals(clauses[ref], variables);
                put(0);
                put(id);
                end_step();
            }
            if (used) clauses[ref].id = repeats ? last_id_ : id;
            if (!used || repeats) deletions_.push_back(id);
        }

        for (; !derived_.empty(); derived_.pop_back()) {
            const auto& [ref, unit, hints, last_uses, needed] = derived_.back();
            if (!needed) continue;
            ticker.tick(8 + 4 * hints.size());
            put_deletions();
            begin_lemma();
            if (unit) {
                put(variables.decode(*unit));
            } else if (ref != kNone) {
                put_literals(clauses[ref], variables);
            }
            put(0);
            for (auto hint = hints.begin(); hint != hints.end(); ++hint) {
                put(*hint == kCandidate ? -std::int64_t(clauses[*++hint].id) : clauses[*hint].id);
            }
            end_step();
            if (ref == kNone) break;
            for (Ref used : last_uses) deletions_.push_back(clauses[used].id);
            if (unit) deletions_.push_back(clauses[ref].id);
            clauses[ref].id = last_id_;
        }
        sink_(std::exchange(bytes_, {}));
    }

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

    // Also marks the clauses that are to be written.
    void find_last_uses(Clauses& clauses, Ticker& ticker) {
        for (Derived& step : derived_) {
            step.needed = step.ref == kNone || clauses[step.ref].written;
            if (!step.needed) continue;
            ticker.tick(8 + step.hints.size());
            for (Ref hint : step.hints) {
                if (hint == kCandidate || clauses[hint].written) continue;
                clauses[hint].written = true;
                step.last_uses.push_back(hint);
            }
        }
    }

    void begin_lemma() {
        require(++last_id_ != 0, "the LRAT proof is past the limit of 4,294,967,295 clauses");
        if (binary_) bytes_ += 'a';
        put(last_id_);
    }

    void put_literals(Clause& clause, const Variables& variables) {
        if (clause.size > 0) put(variables.decode(clause.pivot));
        for (Literal literal : clause) {
            if (literal != clause.pivot) put(variables.decode(literal));
        }
    }

    void put_deletions() {
        if (deletions_.empty()) return;
        if (!binary_) put(last_id_);
        bytes_ += binary_ ? "d" : "d ";
        for (std::uint32_t id : deletions_) put(id);
        deletions_.clear();
        end_step();
    }

    void put(std::int64_t number) {
        if (binary_) {
            std::uint64_t bits = 2 * std::abs(number) + (number < 0);
            for (; bits > 127; bits >>= 7) bytes_ += char(bits | 128);
            bytes_ += char(bits);
        } else {
            char text[24];
            char* end = std::to_chars(text, text + 23, number).ptr;
            *end = ' ';
            bytes_.append(text, end + 1 - text);
        }
    }

    void end_step() {
        put(0);
        if (!binary_) bytes_.back() = '\n';
        if (bytes_.size() < 1 << 18) return;
        sink_(bytes_);
        bytes_.clear();
    }

    const Sink sink_;
    const bool binary_;
    std::uint32_t last_id_;
    std::vector<Given> given_;
    std::vector<Derived> derived_;
    std::vector<std::uint32_t> deletions_;
    std::string bytes_;
};

}  // namespace kernel::checker
