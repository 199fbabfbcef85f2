// One node of the look-ahead search: what is left, which literals to try, and trying them.
#include "sat/searches/look_ahead.hpp"

namespace kernel {

// Tuned on random 3-CNF at the threshold, where the time changes little around these values.
constexpr float kPairWeight = 4;  // a shortened pair against a shortened triple
constexpr int kWeightRounds = 3;
constexpr int kVariablesPerCandidate = 10, kLeastCandidates = 10;
constexpr float kTriggerDecay = 0.95f;

// Returns false at a conflict. Otherwise `decision` is the literal to try first, or -1 if every
// clause is satisfied.
bool LookAhead::expand(int& decision) {
    Rest& rest = frames_[depth_].rest;
    for (decision = -1; decision < 0;) {
        const Rest& from = !fresh_ ? rest : depth_ ? frames_[depth_ - 1].rest : root_;
        fresh_ = false;
        int settled = trail_size_;
        if (!shrink(from, scratch_)) return false;
        for (std::swap(rest, scratch_); settled < trail_size_; std::swap(rest, scratch_)) {
            settled = trail_size_;
            if (!shrink(rest, scratch_)) return false;
        }
        if (rest.pairs.empty() && rest.triples.empty()) {
            if (!rest.wide.empty()) decision = rest.wide[1];
            return true;
        }
        index(rest);
        weigh(rest);
        preselect();
        if (!look_at_candidates()) return false;

        float best = -1;
        for (int literal : candidates_) {
            const float own = scores_[literal], opposite = scores_[literal ^ 1];
            const float rank = 1024 * own * opposite + own + opposite;
            if (values_[literal] || rank <= best) continue;
            best = rank;
            // The side that constrains less is the likelier to have a model.
            decision = own <= opposite ? literal : literal ^ 1;
        }
    }
    return true;
}

// Copies what is left of the clauses, and assigns the literals that are forced on the way. The copy
// is exact only if there were none. Returns false at a conflict.
bool LookAhead::shrink(const Rest& from, Rest& to) {
    const signed char* const values = values_.data();
    work_ += 10 + from.pairs.size() / 2 + from.triples.size() / 2 + from.wide.size() / 2;
    to.pairs.clear();
    to.wide.clear();
    auto keep_pair = [&](int a, int b) {
        if (values[a] > 0 || values[b] > 0) return true;
        if (values[a] < 0 && values[b] < 0) return false;
        if (values[a] < 0 || values[b] < 0) {
            assign(values[a] < 0 ? b : a);
        } else {
            to.pairs.push_back({std::uint16_t(a), std::uint16_t(b)});
        }
        return true;
    };
    for (const auto [a, b] : from.pairs) {
        if (!keep_pair(a, b)) return false;
    }
    to.triples.resize(from.triples.size());
    Triple* kept = to.triples.data();
    for (const Triple triple : from.triples) {
        const auto [a, b, c] = triple;
        const int any = values[a] | values[b] | values[c];
        *kept = triple;
        kept += any == 0;
        if (any >= 0) continue;
        if (!(values[a] < 0 ? keep_pair(b, c) : keep_pair(a, values[b] < 0 ? c : b))) return false;
    }
    to.triples.resize(kept - to.triples.data());

    Ints open;
    for (auto at = from.wide.begin(); at != from.wide.end(); at += 1 + *at) {
        const IntSpan clause(at + 1, *at);
        if (std::ranges::any_of(clause, [&](int x) { return values[x] > 0; })) continue;
        open.clear();
        std::ranges::copy_if(clause, std::back_inserter(open), [&](int x) { return !values[x]; });
        if (open.empty()) return false;
        if (open.size() == 1) {
            assign(open[0]);
        } else if (open.size() == 2) {
            keep_pair(open[0], open[1]);
        } else if (open.size() == 3) {
            to.triples.push_back(
                {std::uint16_t(open[0]), std::uint16_t(open[1]), std::uint16_t(open[2])});
        } else {
            to.wide.push_back(open.size());
            to.wide.insert(to.wide.end(), open.begin(), open.end());
        }
    }
    return true;
}

void LookAhead::index(const Rest& rest) {
    std::ranges::fill(implied_sizes_, 0);
    std::ranges::fill(halved_sizes_, 0);
    for (const auto [a, b] : rest.pairs) ++implied_sizes_[a ^ 1], ++implied_sizes_[b ^ 1];
    for (const auto [a, b, c] : rest.triples) {
        ++halved_sizes_[a ^ 1], ++halved_sizes_[b ^ 1], ++halved_sizes_[c ^ 1];
    }
    for (int literal = 0; literal < literal_count_; ++literal) {
        implied_starts_[literal + 1] = implied_starts_[literal] + implied_sizes_[literal];
        halved_starts_[literal + 1] = halved_starts_[literal] + halved_sizes_[literal];
    }
    implied_.resize(2 * rest.pairs.size());
    halved_.resize(3 * rest.triples.size());
    auto imply = [&](int by, int literal) {
        implied_[implied_starts_[by] + --implied_sizes_[by]] = literal;
    };
    auto halve = [&](int by, Pair pair) {
        halved_[halved_starts_[by] + --halved_sizes_[by]] = pair;
    };
    for (const auto [a, b] : rest.pairs) imply(a ^ 1, b), imply(b ^ 1, a);
    for (const auto [a, b, c] : rest.triples) {
        halve(a ^ 1, {b, c}), halve(b ^ 1, {a, c}), halve(c ^ 1, {a, b});
    }
    work_ += literal_count_ / 4 + rest.pairs.size() + rest.triples.size();
}

// Estimates how much each literal constrains the rest: by the clauses that it shortens, weighted by
// the same estimate for their remaining literals (Mijnders, de Wilde and Heule 2010).
void LookAhead::weigh(const Rest& rest) {
    int open = 0;
    for (int literal = 0; literal < literal_count_; ++literal)
        open += weights_[literal] = !values_[literal];
    for (int round = 0; round < kWeightRounds; ++round) {
        float* const next = next_weights_.data();
        const float* const weights = weights_.data();
        std::ranges::fill(next_weights_, 0);
        for (const auto [a, b] : rest.pairs) {
            next[a ^ 1] += kPairWeight * weights[b];
            next[b ^ 1] += kPairWeight * weights[a];
        }
        for (const auto [a, b, c] : rest.triples) {
            const float x = weights[a], y = weights[b], z = weights[c];
            next[a ^ 1] += y * z;
            next[b ^ 1] += x * z;
            next[c ^ 1] += x * y;
        }
        float sums[2] = {};
        for (int literal = 0; literal < literal_count_; literal += 2) {
            sums[0] += next[literal], sums[1] += next[literal + 1];
        }
        const float scale = open / (sums[0] + sums[1] + 0.1f * open);
        for (int literal = 0; literal < literal_count_; ++literal) {
            weights_[literal] = (next[literal] + 0.1f) * scale;
        }
        work_ += literal_count_ / 8 + (rest.pairs.size() + rest.triples.size()) / 3;
    }
}

// Chooses the variables worth trying, and lists both literals of each.
void LookAhead::preselect() {
    ranked_.clear();
    for (int literal = 0; literal < literal_count_; literal += 2) {
        const bool occurs = implied_starts_[literal] < implied_starts_[literal + 2] ||
                            halved_starts_[literal] < halved_starts_[literal + 2];
        if (occurs) ranked_.emplace_back(-weights_[literal] * weights_[literal + 1], literal);
    }
    const int all = ranked_.size();
    const int count = std::min(all, std::max(kLeastCandidates, all / kVariablesPerCandidate));
    std::partial_sort(ranked_.begin(), ranked_.begin() + count, ranked_.end());
    candidates_.clear();
    for (int i = 0; i < count; ++i) {
        candidates_.insert(candidates_.end(), {ranked_[i].second, ranked_[i].second ^ 1});
    }
    work_ += ranked_.size();
}

// Goes round the candidates until none has failed for a whole turn. Returns false at a conflict.
// With a literal `assumed`, this is double look-ahead, which keeps no scores.
bool LookAhead::look_at_candidates(int assumed) {
    const int count = candidates_.size();
    float ignored;
    for (int i = 0, quiet = 0; quiet < count; i = i + 1 == count ? 0 : i + 1) {
        const int literal = candidates_[i], size = trail_size_;
        ++quiet;
        if (values_[literal]) continue;
        const bool survives = assumed < 0 ? look(literal) : propagate<false>(literal, ignored);
        undo(size);
        if (survives) continue;
        assumed < 0 ? log({literal}) : log({assumed, literal});
        if (!propagate<false>(literal ^ 1, ignored)) return false;
        quiet = 0;
    }
    return true;
}

// Assigns and scores a literal, or returns false if it fails.
bool LookAhead::look(int literal) {
    float& score = scores_[literal];
    bool survives = propagate<true>(literal, score);
    // The trigger rises with each wasted second look, and sinks slowly (Heule and van Maaren 2007).
    if (survives && score > deeper_trigger_) {
        survives = look_at_candidates(literal);
        if (survives) deeper_trigger_ = score;
    } else {
        deeper_trigger_ *= kTriggerDecay;
    }
    return survives;
}

// Assigns an open literal and all that it forces. Returns false at a conflict.
template <bool Scored>
bool LookAhead::propagate(int literal, float& score) {
    signed char* const values = values_.data();
    const float* const weights = weights_.data();
    int* const trail = trail_.data();
    int head = trail_size_, tail = head;
    auto force = [&](int x) {
        values[x] = 1;
        values[x ^ 1] = -1;
        trail[tail++] = x;
    };
    auto finish = [&](bool survives) {
        work_ += 2 + 6 * (head - trail_size_);
        trail_size_ = tail;
        return survives;
    };
    float sum = 0;
    for (force(literal); head < tail;) {
        const int held = trail[head++];
        const std::uint16_t* const implied_end = implied_.data() + implied_starts_[held + 1];
        for (const std::uint16_t* x = implied_.data() + implied_starts_[held]; x != implied_end;
             ++x) {
            if (values[*x] < 0) return finish(false);
            if (!values[*x]) force(*x);
        }
        const Pair* const halved_end = halved_.data() + halved_starts_[held + 1];
        for (const Pair* pair = halved_.data() + halved_starts_[held]; pair != halved_end; ++pair) {
            const auto [a, b] = *pair;
            const int x = values[a], y = values[b];
            if constexpr (Scored) sum += weights[a] * weights[b] * ((x | y) == 0);
            if (x + y >= 0) continue;
            if (x == y) return finish(false);
            force(x ? b : a);
        }
    }
    if constexpr (Scored) score = sum;
    return finish(true);
}

}  // namespace kernel
