// Symmetry breaking along a chain of stabilisers (Anders, Codel and Heule 2026).
//
// If a model makes any literal of an orbit true, a symmetric model makes a chosen one true: the
// base literal. So each other literal of the orbit may imply that one, which is a Schreier cut. It
// is SR, with the symmetry as its witness. Often the cuts force a unit. The formula is then
// simplified, and the symmetry that is left is found anew.
//
// At the end of a chain, each way to assign its base literals may leave more symmetry. That is
// broken in the same way, by clauses that apply only in that case (orbital branching).
#pragma once

#include <cmath>
#include <deque>
#include <set>

#include "sat/store/propagator.hpp"
#include "sat/structure/automorphisms.hpp"

namespace kernel {

class SymmetryBreaker {
  public:
    SymmetryBreaker(const Problem& problem, bool proving, Ticker& ticker)
        : proving_(proving),
          ticker_(ticker),
          work_left_(300'000'000 + 200 * std::int64_t{problem.clauses.values().size()}),
          cases_{{problem, {}}} {}

    // Adds the cuts of one more orbit, or goes on to the next case.
    void step(Effort& effort) {
        // A step cannot be paused, so it gets little work until there is something to gain.
        const std::int64_t size = cases_[0].problem.clauses.values().size();
        Effort own{effort.ticker,
                   promising() ? work_left_ : std::min(work_left_, 3'000'000 + 150 * size)};
        if (!state_) enter_case();
        const bool goes_on = !state_->refuted() && break_next(own);
        own.spend(state_->take_work());
        work_left_ -= own.spent, effort.spent += own.spent;
        if (!goes_on) leave_case();
    }

    bool finished() const { return cases_.empty() || work_left_ <= 0 || idle_steps_ > 5; }
    // Whether it has gained enough to go on in earnest, and to start the search anew for.
    bool promising() const { return gain_ > 0.2; }
    bool pays() const { return gain_ >= 1; }

    Symmetry found;
    Rows clauses;  // with these, the problem still has a model if it had one
    Rows steps;    // if `proving`: the same clauses, each followed by its witness as in DSR

  private:
    struct Case {
        Problem problem;
        Ints guard;  // the negation of what is assumed, which each clause gets too
    };
    struct Choice {
        int literal = -1;
        IntSpan clause = {};  // if its cuts on these literals are likely to force it
    };

    void enter_case() {
        const auto& [problem, guard] = cases_[0];
        state_.emplace(problem, ticker_);
        for (int literal : guard) {
            if (!state_->refuted()) state_->add_unit(literal ^ 1);
        }
        generators_.clear(), base_.clear();
        tried_.assign(problem.variables, false), in_last_orbit_ = tried_;
    }

    // False if no orbit is left.
    bool break_next(Effort& effort) {
        constexpr int kMostMisses = 8;
        Automorphisms group(cases_[0].problem, state_->assigned(), effort);
        cases_[0].problem.clauses = group.clauses();
        auto is_lost = [&](Permutation& generator) { return !group.confirm(generator); };
        for (Permutation& generator : generators_) {
            if (is_lost(generator)) generator.clear();
        }
        std::erase(generators_, Permutation());
        for (int misses = 0; misses < kMostMisses && effort.left(); ++misses) {
            const auto [base, clause] = choose(group, effort);
            if (base < 0) break;
            tried_[base >> 1] = true;
            Ints cell;
            for (int literal = 0; literal < 2 * tried_.size(); ++literal) {
                if (group.colour(literal) == group.colour(base)) cell.push_back(literal);
            }
            const bool covered = !clause.empty() && connect(group, clause, effort);
            if (!covered) connect(group, cell, effort);
            Ints others = orbit(base, effort);
            if (covered) others.assign(clause.begin(), clause.end());
            const bool fails = !state_->assume(base ^ 1);
            if (!fails) std::erase_if(others, [&](int x) { return state_->assigned()[x] < 0; });
            state_->undo(0);
            std::erase(others, base);
            if (!others.empty()) return cut(group, base, others, effort), true;
            for (int literal : cell) tried_[literal >> 1] = true;
        }
        return false;
    }

    // The further cases get much less work than the first, and only if they are few.
    void leave_case() {
        Ints guard = cases_[0].guard;
        if (guard.empty()) work_left_ = std::min<std::int64_t>(work_left_, 20'000'000);
        const std::size_t before = cases_.size();
        if (!state_->refuted() && !branch(0, guard, before + 2 * base_.size() + 2))
            cases_.resize(before);
        cases_.pop_front(), state_.reset();
    }

    // Lists the ways to assign the base literals from this one on. False if they are too many.
    bool branch(int next, Ints& guard, std::size_t most_cases) {
        while (next < base_.size() && state_->assigned()[base_[next]]) ++next;
        if (next == base_.size()) {
            if (state_->level() > 0) cases_.push_back({cases_[0].problem, guard});
            return cases_.size() <= most_cases;
        }
        return std::ranges::all_of(std::array{base_[next], base_[next] ^ 1}, [&](int literal) {
            guard.push_back(literal ^ 1);
            work_left_ -= state_->take_work();
            const bool few =
                work_left_ > 0 && (!state_->assume(literal) || branch(next + 1, guard, most_cases));
            if (few) state_->undo(state_->level() - 1), guard.pop_back();
            return few;
        });
    }

    // A literal comes first if a clause lies within its cell, since it will be a unit. Among those,
    // the one that excludes most others grows a clique greedily, as of the vertices to colour
    // first. Failing that, the chain stays within the last orbit, and so sorts one row of a matrix.
    Choice choose(const Automorphisms& group, Effort& effort) const {
        const Ragged& all = group.clauses();
        const int literals = 2 * tried_.size();
        std::vector<IntSpan> covers(literals);
        std::vector<float> weights(literals);
        for (int index = 0; index < all.size(); ++index, effort.spend(3)) {
            const IntSpan clause = all[index];
            auto in_cell = [&](int x) { return group.colour(x) == group.colour(clause[0]); };
            const bool within = std::ranges::all_of(clause, in_cell);
            for (int literal : clause) {
                weights[literal] += 1.0f / clause.size() / clause.size();
                if (within && clause.size() > covers[literal].size()) covers[literal] = clause;
            }
        }
        Choice choice;
        std::tuple<std::size_t, int, bool, int, float, float> best;
        int occurring = 0, symmetric = 0;
        for (int x = 0; x < literals; ++x) {
            occurring += weights[x] > 0;
            if (!weights[x] || !weights[x ^ 1] || group.cell_size(x) == 1 || tried_[x >> 1])
                continue;
            ++symmetric;
            int implied = 0, excluded = 0;
            for (int index : covers[x].empty() ? IntSpan() : group.occurrences(x ^ 1)) {
                if (all[index].size() == 2)
                    ++implied, excluded += !covers[all[index][0] ^ all[index][1] ^ x].empty();
            }
            const IntSpan clause = implied ? covers[x] : IntSpan();
            const decltype(best) rank{
                clause.size() + 1,           excluded,
                in_last_orbit_[x >> 1],      implied ? 0 : -group.cell_size(x),
                weights[x] * weights[x ^ 1], weights[x ^ 1]};
            if (rank > best) best = rank, choice = {x, clause};
        }
        // The symmetries of a few variables, as most circuits have, save no search.
        return clauses.size() > 0 || 5 * symmetric >= occurring ? choice : Choice{};
    }

    // Looks for generators until these literals are in one orbit. All start from the last literal,
    // so that most of them still serve once another is the base.
    bool connect(Automorphisms& group, IntSpan literals, Effort& effort) {
        const int known = generators_.size();
        int misses = 0;
        orbit(literals.back(), effort);
        for (int literal : literals) {
            if (literal == literals.back() || reached_by_[literal].first >= 0) continue;
            if (misses > 4 || !effort.left()) return false;
            if (auto generator = group.find(literals.back(), literal)) {
                generators_.push_back(*generator), ++found.generators;
                orbit(literals.back(), effort);
            } else {
                ++misses;
            }
        }
        if (cases_[0].guard.empty()) describe(std::span(generators_).subspan(known));
        return misses == 0;
    }

    Ints orbit(int literal, Effort& effort) {
        reached_by_.assign(2 * tried_.size(), {-1, -1});
        auto is_reached = [&](int x) { return x == literal || reached_by_[x].first >= 0; };
        Ints members{literal};
        for (std::size_t before = 0; std::exchange(before, members.size()) < members.size();) {
            for (int index = 0; index < generators_.size(); ++index) {
                for (auto [from, to] : generators_[index]) {
                    if (is_reached(from) && !is_reached(to))
                        reached_by_[to] = {index, from}, members.push_back(to);
                }
                effort.spend(1 + generators_[index].size() / 4);
            }
        }
        effort.spend(tried_.size() / 8);
        return members;
    }

    // Rows are interchangeable if each generator swaps the same one with another.
    void describe(std::span<const Permutation> generators) {
        const int rows = generators.size() + 1;
        if (rows <= std::max(found.rows, 2)) return;
        std::set<int> moved;
        for (const Permutation& generator : generators) {
            if (generator.size() != generators[0].size()) return;
            for (auto [from, to] : generator) {
                if (to == (from ^ 1) || !std::ranges::binary_search(generator, std::pair(to, from)))
                    return;
                moved.insert(from >> 1);
            }
        }
        const int length = generators[0].size() / 4;
        if (moved.size() == rows * length) found.rows = rows, found.row_length = length;
    }

    // `reached_by_` must be the base's tree. If its opposite is in the orbit, that cut is a unit.
    void cut(const Automorphisms& group, int base, Ints others, Effort& effort) {
        if (cases_[0].guard.empty()) {
            const double moved =
                generators_[reached_by_[others[0]].first].size() * (others.size() + 1) / 2;
            const double gain =
                std::log2(others.size() + 1) *
                std::min(4 * moved / std::ranges::count(state_->assigned(), 0), 0.5);
            gain_ += gain, idle_steps_ = gain < 0.05 ? idle_steps_ + 1 : 0;
        }
        std::ranges::fill(in_last_orbit_, false);
        for (int other : others) in_last_orbit_[other >> 1] = true;
        if (std::ranges::count(others, base ^ 1)) others = {base ^ 1};
        Rows rows(group.clauses());
        for (int other : others) {
            const Ints clause = other == (base ^ 1) ? Ints{base} : Ints{base, other ^ 1};
            add(clause, proving_ ? witness(base, other) : Ints());
            rows.add(clause);
            // The same work is counted without a proof, so that the search is the same.
            effort.spend(4 + tried_.size() / 4);
        }
        cases_[0].problem.clauses = rows.take();
        // No cut has these literals, so the group has all their clauses.
        drop_if_needless(group, base ^ 1);
        for (int other : others) drop_if_needless(group, other);
        state_->assigned()[base] > 0 ? drop_pure(group, effort) : base_.push_back(base);
    }

    // The base becomes true, and each other variable goes where the path to `other` takes it.
    Ints witness(int base, int other) {
        Ints images(2 * tried_.size()), words{base, base};
        std::iota(images.begin(), images.end(), 0);
        for (; other != base; other = reached_by_[other].second) {
            Permutation composed = generators_[reached_by_[other].first];
            for (auto& [from, to] : composed) to = images[to];
            for (auto [from, to] : composed) images[from] = to;
            ticker_.tick(composed.size());
        }
        for (int x = 0; x < images.size(); x += 2) {
            if (images[x] != x && x != (base & ~1)) words.insert(words.end(), {x, images[x]});
        }
        return words;
    }

    void add(Ints clause, IntSpan witness = {}) {
        state_->add_clause(clause);
        clause.insert(clause.end(), cases_[0].guard.begin(), cases_[0].guard.end());
        clauses.add(clause);
        clause.insert(clause.end(), witness.begin(), witness.end());
        if (proving_) steps.add(clause);
    }

    // Makes the literal false if it fails, or leads to another true literal in each of its clauses
    // (RAT).
    void drop_if_needless(const Automorphisms& group, int literal) {
        const Values& values = state_->assigned();
        if (state_->refuted() || values[literal]) return;
        auto holds_anyway = [&](int index) {
            return std::ranges::any_of(group.clauses()[index],
                                       [&](int x) { return x != literal && values[x] > 0; });
        };
        const bool needless = !state_->assume(literal) ||
                              std::ranges::all_of(group.occurrences(literal), holds_anyway);
        state_->undo(0);
        if (needless) add({literal ^ 1});
    }

    // A pure literal is no use as a base, and would hide that its clauses are as good as gone.
    void drop_pure(const Automorphisms& group, Effort& effort) {
        const Values& values = state_->assigned();
        auto occurs = [&](int literal) {
            return std::ranges::any_of(group.occurrences(literal), [&](int index) {
                effort.spend(1);
                return std::ranges::none_of(group.clauses()[index],
                                            [&](int x) { return values[x] > 0; });
            });
        };
        for (int before = -1;
             effort.left() && std::exchange(before, clauses.size()) < clauses.size();) {
            for (int literal = 0; literal < values.size() && !state_->refuted(); ++literal) {
                if (!values[literal] && !occurs(literal) && occurs(literal ^ 1)) add({literal ^ 1});
            }
            effort.spend(values.size() / 4);
        }
    }

    const bool proving_;
    Ticker& ticker_;
    std::int64_t work_left_;
    // Each orbit of the first case adds the logarithm of its size, or less if its generators move
    // few of the variables. A step is idle if it adds next to nothing.
    double gain_ = 0;
    int idle_steps_ = 0;
    std::deque<Case> cases_;  // the first is the current one

    // Of the current case.
    std::optional<Propagator> state_;
    std::vector<Permutation> generators_;
    Ints base_;                                // the base literals that were not forced
    std::vector<char> tried_, in_last_orbit_;  // by variable
    // A Schreier tree of the last `orbit`. By literal: a generator or -1, and what it maps there.
    std::vector<std::pair<int, int>> reached_by_;
};

}  // namespace kernel
