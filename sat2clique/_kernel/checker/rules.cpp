// The rules of inference, by which a segment checks a lemma, and how its core grows.
#include <numeric>
#include <utility>

#include "checker/segment.hpp"

namespace kernel::checker {

// A lemma is RUP, or else SR with its witness. RAT is SR with a witness that makes one literal
// true. That should be the first, but like drat-trim we try each one that is not false at the root.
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

}  // namespace kernel::checker
