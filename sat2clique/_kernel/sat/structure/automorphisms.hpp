// The symmetries of a formula: permutations of its literals that keep its clauses. They are the
// automorphisms of its graph's partite form, and are found by individualisation and colour
// refinement (McKay 1981). As in saucy, a search ends as soon as the rest can stay in place.
#pragma once

#include <bit>
#include <numeric>
#include <ranges>

#include "core/random.hpp"
#include "sat/structure/original.hpp"

namespace kernel {

// Each literal that moves, with its image.
using Permutation = std::vector<std::pair<int, int>>;

class Automorphisms {
  public:
    // Of what these units leave of the problem.
    Automorphisms(const Problem& problem, const Values& units, Effort& effort)
        : effort_(effort),
          slots_(std::bit_ceil(problem.clauses.size() * 3u / 2 + 1), -1),
          images_(2 * problem.variables),
          changes_(images_.size()) {
        Rows rows;
        rows.make_room(problem.clauses.size(), problem.clauses.values().size());
        for_each_open(problem, units, effort, [&](int, Ints& clause) {
            if (int& slot = slot_of(clause, rows); slot < 0) slot = rows.size(), rows.add(clause);
        });
        clauses_ = rows.take();
        occurrences_ = occurrences_in({problem.variables, clauses_}, effort.ticker);
        stamps_.resize(clauses_.size());
        std::iota(images_.begin(), images_.end(), 0);
        root_ = {Ints(images_.size()), {static_cast<int>(images_.size())}};
        refine(root_, images_);
    }

    // What is left, with each clause once.
    const Ragged& clauses() const { return clauses_; }
    IntSpan occurrences(int literal) const { return occurrences_[literal]; }
    // No symmetry maps a literal to one of another colour. Those of one colour are a cell.
    int colour(int literal) const { return root_.colours[literal]; }
    int cell_size(int literal) const { return root_.sizes[colour(literal)]; }

    // A symmetry that maps one literal to the other. It may miss one, and stops with the effort.
    // The symmetry maps each literal of the left colouring to one of the same colour on the right.
    std::optional<Permutation> find(int from, int to) {
        if (std::exchange(from_, from) != from)
            source_trace_ = individualise(source_ = root_, from);
        Colouring left = source_, right = root_;
        if (individualise(right, to) != source_trace_) return {};
        const auto literals = std::views::iota(0, static_cast<int>(images_.size()));
        auto moves = [&](int x) { return left.colours[x] != right.colours[x]; };
        auto is_open = [&](int x) { return moves(x) && left.sizes[left.colours[x]] > 1; };
        for (int next; (next = *std::ranges::find_if(literals, is_open)) < images_.size();) {
            if (!effort_.left() || !match_next(left, right, next)) return {};
        }
        Ints with_colour(images_.size());
        for (int x : literals) with_colour[right.colours[x]] = x;
        Permutation permutation;
        for (int x : literals | std::views::filter(moves))
            permutation.emplace_back(x, with_colour[left.colours[x]]);
        return confirm(permutation) ? std::optional(permutation) : std::nullopt;
    }

    // Drops the variables that do not occur, and tells whether the rest maps each clause to one.
    // No hash decides this.
    bool confirm(Permutation& permutation) {
        std::erase_if(permutation, [&](auto move) {
            return occurrences_[move.first].empty() && occurrences_[move.first ^ 1].empty();
        });
        for (auto [literal, image] : permutation) images_[literal] = image;
        ++stamp_;
        Ints image;
        auto is_kept = [&](int index) {
            if (std::exchange(stamps_[index], stamp_) == stamp_) return true;
            image.clear();
            for (int literal : clauses_[index]) image.push_back(images_[literal]);
            return slot_of(image, clauses_) >= 0;
        };
        const bool holds = std::ranges::all_of(permutation, [&](auto move) {
            return images_[move.first ^ 1] == (move.second ^ 1) &&
                   std::ranges::all_of(occurrences_[move.first], is_kept);
        });
        for (auto [literal, _] : permutation) images_[literal] = literal;
        return holds && !permutation.empty();
    }

  private:
    struct Colouring {
        Ints colours, sizes;  // by literal, and by colour
    };
    using Hash = std::uint64_t;
    static Hash mixed(Hash value) { return Random(value).next(); }

    // Sorts the clause. Its slot holds its row, or -1.
    int& slot_of(Ints& clause, const auto& rows) {
        std::ranges::sort(clause);
        Hash hash = 0;
        for (int literal : clause) hash += mixed(literal);
        effort_.spend(4 + clause.size());
        for (;; ++hash) {
            int& slot = slots_[hash & (slots_.size() - 1)];
            if (slot < 0 || std::ranges::equal(rows[slot], clause)) return slot;
        }
    }

    Hash individualise(Colouring& colouring, int literal) {
        --colouring.sizes[std::exchange(colouring.colours[literal], colouring.sizes.size())];
        colouring.sizes.push_back(1);
        effort_.spend(colouring.colours.size() / 3);
        return refine(colouring, {literal});
    }

    // Splits the cells until the literals of each have alike opposites and alike clauses. Returns a
    // hash of the splits, which two colourings share if a symmetry maps one to the other.
    Hash refine(Colouring& colouring, Ints changed) {
        auto touch = [&](int literal, Hash change) {
            if (!changes_[literal]) touched_.push_back(literal);
            changes_[literal] += change >> 24 | 1;  // no sum of these is 0
        };
        Hash trace = 0;
        for (; !changed.empty() && effort_.left();
             trace = mixed(trace + split(colouring, changed))) {
            ++stamp_;
            for (int literal : changed) {
                touch(literal ^ 1, mixed(~colouring.colours[literal]));
                std::int64_t work = 2 + occurrences_[literal].size() / 4;
                for (int index : occurrences_[literal]) {
                    if (std::exchange(stamps_[index], stamp_) == stamp_) continue;
                    Hash sum = 0;
                    for (int other : clauses_[index]) sum += mixed(colouring.colours[other]);
                    sum = mixed(sum);
                    for (int other : clauses_[index]) touch(other, sum);
                    work += 1 + clauses_[index].size() / 2;
                }
                effort_.spend(work);
            }
        }
        return trace;
    }

    // Splits each cell by the changes of its literals, and lists those that get a new colour. One
    // part keeps the colour, which saves reading its clauses: the untouched one, or a larger one if
    // that saves more than it costs to look for the untouched literals.
    Hash split(Colouring& colouring, Ints& changed) {
        auto& [colours, sizes] = colouring;
        std::vector<std::tuple<int, Hash, int>> sorted;
        for (int literal : touched_) {
            if (sizes[colours[literal]] > 1)
                sorted.emplace_back(colours[literal], changes_[literal], literal);
        }
        std::ranges::sort(sorted, [&](auto& a, auto& b) { return effort_.ticker.tick(), a < b; });
        effort_.spend(5 * sorted.size());
        changed.clear();
        Hash trace = 0;
        Ints starts;
        for (int first = 0, end = 0; first < sorted.size(); first = end) {
            const int colour = get<0>(sorted[first]);
            for (starts.clear(); end < sorted.size() && get<0>(sorted[end]) == colour; ++end) {
                if (end == first || get<1>(sorted[end]) != get<1>(sorted[end - 1]))
                    starts.push_back(end);
            }
            starts.push_back(end);
            auto size_of = [&](int part) { return starts[part + 1] - starts[part]; };
            auto recolour = [&](int literal) {
                colours[literal] = sizes.size() - 1, --sizes[colour], ++sizes.back();
                changed.push_back(literal);
            };
            const auto parts = std::views::iota(0, static_cast<int>(starts.size()) - 1);
            const int largest = std::ranges::max(parts, {}, size_of),
                      untouched = sizes[colour] - (end - first);
            const std::int64_t saved =
                std::int64_t{size_of(largest) - untouched} *
                (1 + std::ssize(occurrences_[get<2>(sorted[starts[largest]])]));
            const bool largest_keeps = untouched == 0 || 16 * saved > std::ssize(colours);
            for (int part : parts) {
                trace = mixed(trace + colour + get<1>(sorted[starts[part]]) * size_of(part));
                if (part == largest && largest_keeps) continue;
                sizes.push_back(0);
                for (int at = starts[part]; at < starts[part + 1]; ++at)
                    recolour(get<2>(sorted[at]));
            }
            if (untouched == 0 || !largest_keeps) continue;
            sizes.push_back(0), effort_.spend(colours.size() / 16);
            for (int literal = 0; literal < colours.size(); ++literal) {
                if (colours[literal] == colour && !changes_[literal]) recolour(literal);
            }
        }
        for (int literal : touched_) changes_[literal] = 0;
        touched_.clear();
        return trace;
    }

    // Individualises the literal on the left, and one that fits it on the right. Those that would
    // trade places with it are tried first, and among them its neighbours, so that few literals
    // move.
    bool match_next(Colouring& left, Colouring& right, int literal) {
        constexpr int kMostTries = 16;
        const int colour = left.colours[literal], opposite = right.colours[literal];
        ++stamp_;
        for (int sign : {0, 1}) {
            for (int index : occurrences_[literal ^ sign]) stamps_[index] = stamp_;
        }
        auto is_near = [&](int x) {
            return std::ranges::any_of(occurrences_[x],
                                       [&](int index) { return stamps_[index] == stamp_; });
        };
        std::vector<std::tuple<int, bool, int>> candidates;
        for (int x = 0; x < images_.size(); ++x) {
            if (right.colours[x] != colour) continue;
            const int distance = (left.colours[x] != opposite) + (left.colours[x] == colour);
            candidates.emplace_back(distance, distance || !(is_near(x) || is_near(x ^ 1)), x);
        }
        std::ranges::sort(candidates);
        const Hash trace = individualise(left, literal);
        for (auto [distance, is_far, other] : candidates | std::views::take(kMostTries)) {
            if (Colouring next = right; individualise(next, other) == trace)
                return right = next, true;
        }
        return false;
    }

    Effort& effort_;
    Ragged clauses_, occurrences_;
    Ints slots_;               // a hash table of the clauses
    Ints images_;              // by literal, and the identity between uses
    Colouring root_, source_;  // the second has `from_` individualised
    int from_ = -1;
    Hash source_trace_ = 0;

    // For one round of refinement: the literals whose neighbours changed colour, and a hash of how.
    Ints touched_;
    std::vector<Hash> changes_;
    Ints stamps_;  // by clause: the last round or check that read it
    int stamp_ = 0;
};

}  // namespace kernel
