#include "checker/segment.hpp"

#include <utility>

namespace kernel::checker {

// Forwards

void Segment::give(IntSpan literals, std::uint32_t id, int copies, Ticker& ticker) {
    if (refuted()) return;
    const Ref ref = add(literals, {}, copies, ticker);
    if (writer_) writer_->give(ref, id, set_.literals().size() < literals.size());
}

void Segment::take(const Step& step, Ticker& ticker) {
    ++statistics_.steps;
    steps_.push_back(step.deletion ? remove(step.literals, ticker)
                                   : add(step.literals, step, 0, ticker));
}

Ref Segment::add(IntSpan literals, const Step& step, int copies, Ticker& ticker) {
    ticker.tick(8 + literals.size() + step.hints.size());
    set_.assign(literals, variables_);
    const auto [key, same] = live_.find(set_, variables_, clauses_);
    if (same != kNone) {
        ++clauses_[same].copies;
        return kNone;
    }
    extra_.clear();
    for (int dimacs : step.witness) extra_.push_back(variables_.encode(dimacs));
    for (std::size_t index = 0; step.witness.empty() && index < step.hints.size(); ++index) {
        const Ref hint = live_.find(step.hints[index], [](Ref) { return true; });
        if (hint != kNone) extra_.push_back(hint);
    }
    propagator_.grow(variables_.literal_count());
    for (Literal literal : set_.literals()) {
        if (propagator_.is_true(literal) || set_.contains(negation(literal))) return kNone;
    }

    const Ref ref = clauses_.add(set_.literals(), extra_);
    Clause& clause = clauses_[ref];
    clause.has_witness = !step.witness.empty();
    clause.has_hints = step.witness.empty() && !extra_.empty();
    clause.copies = copies;
    live_.insert(key, ref);
    propagator_.attach(ref);
    if (clause.size == 0 || propagator_.is_false(clause[0])) {
        conflict_ = ref;
    } else if (clause.size == 1 || propagator_.is_false(clause[1])) {
        propagator_.assign(clause[0], ref);
        conflict_ = propagator_.propagate(ticker);
    }
    return ref;
}

Ref Segment::remove(IntSpan literals, Ticker& ticker) {
    ticker.tick(8 + literals.size());
    set_.assign(literals, variables_);
    const auto [key, ref] = live_.find(set_, variables_, clauses_);
    if (ref == kNone || is_root_reason(ref)) return kNone;
    if (clauses_[ref].copies > 0) {
        --clauses_[ref].copies;
        return kNone;
    }
    clauses_[ref].state = kDeleted;
    live_.erase(key, ref);
    if (++deleted_ > live_.size() + variables_.literal_count()) {
        propagator_.attach_only(live_.sorted(), ticker);
        deleted_ = 0;
    }
    return ref;
}

// A reason at the root has its true literal first.
bool Segment::is_root_reason(Ref ref) {
    Clause& clause = clauses_[ref];
    return clause.size > 0 && propagator_.is_true(clause[0]) &&
           propagator_.reason(clause[0]) == ref;
}

// Backwards

std::optional<Fault> Segment::check(Segment* next, Ticker& ticker) {
    Refs live = std::exchange(live_, {}).sorted();
    propagator_.grow(variables_.literal_count());
    seen_.resize(variables_.literal_count() / 2);
    propagator_.turn_back(live, ticker);
    root_ = propagator_.trail().size();

    // The next segment gets each clause that is not true at the root, and a unit for each reason.
    Refs kept;
    Ints units;
    if (refuted()) {
        explain(conflict_, {});
        if (writer_) writer_->derive_empty_clause(antecedents_);
    } else {
        const auto is_true = [&](Literal literal) { return propagator_.is_true(literal); };
        for (Ref ref : live) {
            ticker.tick(8 + clauses_[ref].size);
            if (is_root_reason(ref)) {
                add_root_reason_to_core(ref);
                units.push_back(variables_.decode(clauses_[ref][0]));
            } else if (std::ranges::none_of(clauses_[ref], is_true)) {
                add_to_core(ref);
                units.push_back(0);
            } else {
                continue;
            }
            kept.push_back(ref);
        }
    }
    live = Refs();

    if (auto fault = undo_steps(ticker)) return fault;
    if (writer_ && !statistics_.witnessed) writer_->write(clauses_, variables_, kept, ticker);
    if (writer_) writer_->clear();
    for (std::size_t index = 0; index < kept.size(); ++index) {
        const Clause& clause = clauses_[kept[index]];
        const Ints literals = units[index] ? Ints{units[index]} : decoded(kept[index]);
        next->give(literals, clause.id, clause.copies, ticker);
    }
    return {};
}

std::optional<Fault> Segment::undo_steps(Ticker& ticker) {
    for (std::int64_t number = statistics_.steps; !steps_.empty(); --number, steps_.pop_back()) {
        const Ref ref = steps_.back();
        if (ref == kNone) continue;
        Clause& clause = clauses_[ref];
        ticker.tick(8 + clause.size);
        if (clause.state == kDeleted) {  // so this step is its deletion
            clause.state = kLive;
            propagator_.attach(ref);
            continue;
        }
        if (is_root_reason(ref)) retract_root(propagator_.position(clause[0]));
        propagator_.end = ref;
        if (clause.state != kCore) continue;
        ++statistics_.core;
        if (!is_redundant(ref, ticker)) {
            return Fault{number, decoded(ref),
                         clause.has_witness ? "is neither RUP nor SR with its witness"
                         : clause.size > 0  ? "is neither RUP nor RAT"
                                            : "does not follow by unit propagation"};
        }
        if (writer_) writer_->derive_lemma(ref, antecedents_);
        propagator_.backtrack(root_);
    }
    retract_root(0);
    return {};
}

void Segment::retract_root(std::size_t size) {
    for (; writer_ && root_ > size; --root_) {
        const Literal literal = propagator_.trail()[root_ - 1];
        const Ref reason = propagator_.reason(literal);
        if (clauses_[reason].state != kCore || clauses_[reason].size == 1) continue;
        antecedents_.clear();
        for (Literal other : clauses_[reason]) {
            if (other != literal) antecedents_.push_back(propagator_.reason(other));
        }
        antecedents_.push_back(reason);
        writer_->derive_unit(reason, literal, antecedents_);
    }
    propagator_.backtrack(root_ = size);
}

// Its DIMACS literals, with the first as written in front.
Ints Segment::decoded(Ref ref) {
    Ints literals;
    for (Literal literal : clauses_[ref]) {
        literals.push_back(variables_.decode(literal));
        if (literal == clauses_[ref].pivot) std::swap(literals.front(), literals.back());
    }
    return literals;
}

}  // namespace kernel::checker
