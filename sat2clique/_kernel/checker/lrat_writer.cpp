#include "checker/lrat_writer.hpp"

#include <charconv>
#include <utility>

namespace kernel::checker {

void LratWriter::write(Clauses& clauses, const Variables& variables, const Refs& kept,
                       Ticker& ticker) {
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

// Also marks the clauses that are to be written.
void LratWriter::find_last_uses(Clauses& clauses, Ticker& ticker) {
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

void LratWriter::begin_lemma() {
    require(++last_id_ != 0, "the LRAT proof is past the limit of 4,294,967,295 clauses");
    if (binary_) bytes_ += 'a';
    put(last_id_);
}

void LratWriter::put_literals(Clause& clause, const Variables& variables) {
    if (clause.size > 0) put(variables.decode(clause.pivot));
    for (Literal literal : clause) {
        if (literal != clause.pivot) put(variables.decode(literal));
    }
}

void LratWriter::put_deletions() {
    if (deletions_.empty()) return;
    if (!binary_) put(last_id_);
    bytes_ += binary_ ? "d" : "d ";
    for (std::uint32_t id : deletions_) put(id);
    deletions_.clear();
    end_step();
}

void LratWriter::put(std::int64_t number) {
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

void LratWriter::end_step() {
    put(0);
    if (!binary_) bytes_.back() = '\n';
    if (bytes_.size() < 1 << 18) return;
    sink_(bytes_);
    bytes_.clear();
}

}  // namespace kernel::checker
