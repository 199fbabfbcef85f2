#include "checker/segment.hpp"

#include <numeric>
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

// Puts the literals into `set_`. Returns their key, and the live clause that has just those.
std::pair<Key, Ref> Segment::look_up(IntSpan literals) {
    set_.assign(literals, variables_);
    Key key = 0;
    for (Literal literal : set_.literals()) key += mix(variables_.decode(literal));
    return {key, live_.find(key, [&](Ref ref) {
                return clauses_[ref].size == set_.literals().size() &&
                       std::ranges::all_of(clauses_[ref],
                                           [&](Literal each) { return set_.contains(each); });
            })};
}

Ref Segment::add(IntSpan literals, const Step& step, int copies, Ticker& ticker) {
    ticker.tick(8 + literals.size() + step.hints.size());
    const auto [key, same] = look_up(literals);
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
    const auto [key, ref] = look_up(literals);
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
    propagator_.end = clauses_.end();
    propagator_.attach_only(live, ticker);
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

// The rules of inference. A lemma is RUP, or else SR with its witness. RAT is SR with a witness
// that makes one literal true. That should be the first, but like drat-trim we try each one that is
// not false at the root.
bool Segment::is_redundant(Ref lemma, Ticker& ticker) {
    Clause& clause = clauses_[lemma];
    assumed_.clear();
    antecedents_.clear();
    if (is_implied({clause.begin(), clause.end()}, clause.hints(), ticker)) return true;
    if (clause.has_witness) {
        ++statistics_.witnessed;
        return is_repaired(lemma, clause.witness(), ticker);
    }
    std::ranges::partition(clause, [&](Literal literal) { return literal == clause.pivot; });
    for (Literal pivot : clause) {
        if (propagator_.position(pivot) >= root_ && is_repaired(lemma, {&pivot, 1}, ticker)) {
            clause.pivot = pivot;
            return true;
        }
    }
    return false;
}

// RUP: whether unit propagation finds a conflict once the clause's literals are false, on top of
// what is assumed already. The caller backtracks.
bool Segment::is_implied(std::span<const Literal> clause, std::span<const Ref> hints,
                         Ticker& ticker) {
    const bool is_lemma = assumed_.empty();
    std::optional<Literal> contradicted;  // the first of them that became true
    for (Literal literal : clause) {
        if (!propagator_.is_true(literal)) {
            if (!propagator_.is_false(literal)) propagator_.assign(negation(literal), kNone);
            assumed_.push_back(literal);
        } else if (!contradicted ||
                   propagator_.position(literal) < propagator_.position(*contradicted)) {
            contradicted = literal;
        }
    }
    Ref conflict = contradicted ? kNone : propagator_.follow(hints, ticker);
    if (!contradicted && conflict == kNone) {
        statistics_.propagated += is_lemma;
        conflict = propagator_.propagate(ticker);
        if (conflict == kNone) return false;
    }
    explain(conflict, contradicted);
    return true;
}

// SR (Buss and Thapen, 2019): whether the witness turns any model that falsifies the lemma into a
// model of the lemma and the core. That is so if the image of each of these clauses is RUP, given
// that the lemma is false, as it is on the trail now. No later step needs the other clauses.
bool Segment::is_repaired(Ref lemma, std::span<const Literal> witness, Ticker& ticker) {
    constexpr Literal kTrue = -2, kFalse = -1;  // each is the other's negation
    if (occurrences_.empty()) {
        occurrences_.resize(variables_.literal_count());
        for (Ref ref : std::exchange(core_, {})) {
            if (ref < lemma) list_occurrences(ref);
            ticker.tick(8 + clauses_[ref].size);
        }
        image_.resize(variables_.literal_count());
        std::iota(image_.begin(), image_.end(), 0);
    }
    const auto separator = std::find(witness.begin() + 1, witness.end(), witness[0]);
    const auto pairs = separator == witness.end() ? separator : separator + 1;
    if ((witness.end() - pairs) % 2 != 0) return false;

    Refs changed;
    const auto substitute = [&](Literal literal, Literal image) {
        for (Literal sign : {0, 1}) {
            image_[literal ^ sign] = image ^ sign;
            if ((image ^ sign) == kTrue) continue;
            Refs& refs = occurrences_[literal ^ sign];
            std::erase_if(refs, [&](Ref ref) { return ref >= lemma; });
            changed.insert(changed.end(), refs.begin(), refs.end());
            ticker.tick(8 + refs.size());
        }
    };
    for (auto at = witness.begin(); at != separator; ++at) substitute(*at, kTrue);
    for (auto at = pairs; at != witness.end(); at += 2) substitute(at[0], at[1]);
    changed.push_back(lemma);
    std::ranges::sort(changed);
    changed.erase(std::unique(changed.begin(), changed.end()), changed.end());

    const std::size_t trail_size = propagator_.trail().size(), assumed_size = assumed_.size();
    Literals image;
    antecedents_.clear();
    const bool repaired = std::ranges::all_of(changed, [&](Ref ref) {
        ticker.tick(8 + clauses_[ref].size);
        image.clear();
        for (Literal literal : clauses_[ref]) {
            if (image_[literal] == kTrue) return true;
            if (image_[literal] != kFalse) image.push_back(image_[literal]);
        }
        antecedents_.insert(antecedents_.end(), {LratWriter::kCandidate, ref});
        const bool implied = is_implied(image, {}, ticker);
        propagator_.backtrack(trail_size);
        assumed_.resize(assumed_size);
        return implied;
    });
    for (Literal literal : witness) {
        for (Literal sign : {0, 1}) image_[literal ^ sign] = literal ^ sign;
    }
    return repaired;
}

// Adds to the core all that a conflict depends on, or all that made an assumed literal true.
void Segment::explain(Ref conflict, std::optional<Literal> contradicted) {
    const auto need = [&](Literal literal) {
        if (!std::exchange(seen_[variable(literal)], true)) needed_.push_back(literal);
    };
    const auto use = [&](Ref ref) {
        add_to_core(ref);
        for (Literal literal : clauses_[ref]) need(literal);
    };
    if (contradicted && propagator_.reason(*contradicted) == kNone) return;  // a tautology
    for (Literal literal : assumed_) seen_[variable(literal)] = true;
    needed_.clear();
    if (contradicted) {
        needed_.push_back(*contradicted);
        seen_[variable(*contradicted)] = true;
    } else {
        use(conflict);
    }
    for (std::size_t index = 0; index < needed_.size(); ++index) {
        const Literal literal = needed_[index];
        if (propagator_.position(literal) < root_) {
            add_root_reason_to_core(propagator_.reason(literal));
        } else {
            use(propagator_.reason(literal));
        }
    }
    for (Literal literal : assumed_) seen_[variable(literal)] = false;
    for (Literal literal : needed_) seen_[variable(literal)] = false;

    if (!writer_) return;
    std::ranges::sort(needed_, {}, [&](Literal literal) { return propagator_.position(literal); });
    for (Literal literal : needed_) antecedents_.push_back(propagator_.reason(literal));
    if (!contradicted) antecedents_.push_back(conflict);
}

void Segment::add_to_core(Ref ref) {
    if (clauses_[ref].state == kCore) return;
    clauses_[ref].state = kCore;
    propagator_.watch(ref);
    if (occurrences_.empty()) {
        core_.push_back(ref);
    } else {
        list_occurrences(ref);
    }
}

// A reason at the root joins the core only here, together with all the reasons behind it.
void Segment::add_root_reason_to_core(Ref reason) {
    if (clauses_[reason].state == kCore) return;
    for (Refs pending{reason}; !pending.empty();) {
        const Ref ref = pending.back();
        pending.pop_back();
        if (clauses_[ref].state == kCore) continue;
        add_to_core(ref);
        for (Literal literal : clauses_[ref]) pending.push_back(propagator_.reason(literal));
    }
}

void Segment::list_occurrences(Ref ref) {
    for (Literal literal : clauses_[ref]) {
        append(occurrences_[literal], ref, [&](Ref other) { return other >= propagator_.end; });
    }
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
