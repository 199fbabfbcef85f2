// Counting. Clauses that share no literal each need a true literal of their own, and an at-most-one
// group has at most one. So if some such clauses touch fewer groups than they number, they violate
// Hall's condition and there is no model. In graph terms this is the colouring bound.
//
// A "part" below is a clause as `fold` leaves it. There are two ways to choose clauses and groups:
//   - Outward from one clause: a group for each literal, a clause for each literal of that group,
//     and so on. This finds pigeons and holes, or the black and the white squares of a board.
//   - The same, within a set of clauses that all compete for most of their literals. This finds the
//     vertices that need more colours than there are.
#include <numeric>

#include "sat/structure/certificate.hpp"
#include "sat/structure/exclusions.hpp"
#include "sat/structure/original.hpp"

namespace kernel {
namespace {

class Counter {
  public:
    Counter(const Problem& problem, const Folded& folded, Random& random, Effort& effort)
        : problem_(problem),
          random_(random),
          effort_(effort),
          folded_(folded),
          parts_(folded_.parts),
          cliques_(folded_.exclusions, effort),
          seeds_(parts_.size()),
          owner_(2 * problem.variables, -1),
          group_of_(owner_),
          suggested_(owner_.size()) {
        std::iota(seeds_.begin(), seeds_.end(), 0);
        random.shuffle(seeds_);
    }

    Certificate among_competitors() {
        const Ragged graph = competition();
        GreedyClique cliques(graph, effort_);
        std::vector<char> tried(parts_.size());
        for (int seed : seeds_) {
            if (!effort_.left()) break;
            if (tried[seed]) continue;
            Ints competing = cliques.grow(seed, Ints(graph[seed].begin(), graph[seed].end()));
            // Among n clauses, only those with fewer than n literals can run short of groups.
            std::ranges::sort(competing, {}, [&](int part) { return parts_[part].size(); });
            while (!competing.empty() && parts_[competing.back()].size() >= competing.size())
                competing.pop_back();
            for (int part : competing) tried[part] = true, choose(part);
            if (auto violator = cover(false) ? squeeze(nullptr) : Certificate{}) return violator;
            clear();
        }
        return {};
    }

    Certificate outward(Ints& phases) {
        std::vector<char> tried(parts_.size());
        std::size_t visits = 0;
        for (int seed : seeds_) {
            if (!effort_.left() || visits > 8 * seeds_.size()) break;
            if (tried[seed]) continue;
            choose(seed);
            if (auto violator = cover(true) ? squeeze(&phases) : Certificate{}) return violator;
            for (int part : chosen_) tried[part] = true;
            visits += chosen_.size();
            clear();
        }
        return {};
    }

  private:
    // A graph on the clauses. Two are adjacent if they share no literal, and most literals of one
    // exclude a literal of the other.
    Ragged competition() {
        Ints edges, hits(parts_.size()), last(parts_.size(), -1), met;
        auto frequent = [&](int x) { return folded_.parts_of[x].size() > kMostPartsOfLiteral; };
        for (int part = 0; part < parts_.size() && effort_.left(); ++part) {
            if (edges.size() > most_ends(problem_) / 2) break;
            if (std::ranges::any_of(parts_[part], frequent)) continue;
            for (int literal : parts_[part]) {
                for (int excluded : folded_.exclusions[literal]) {
                    effort_.spend(1);
                    if (frequent(excluded)) continue;
                    effort_.spend(folded_.parts_of[excluded].size() / 2);
                    for (int other : folded_.parts_of[excluded]) {
                        if (std::exchange(last[other], literal) != literal && !hits[other]++)
                            met.push_back(other);
                    }
                }
            }
            for (int literal : parts_[part]) {
                effort_.spend(folded_.parts_of[literal].size() / 2);
                for (int other : folded_.parts_of[literal]) hits[other] = 0;
            }
            for (int other : met) {
                if (hits[other] > 1 && 2 * hits[other] > parts_[part].size())
                    edges.insert(edges.end(), {part, other});
                hits[other] = 0, last[other] = -1;
            }
            met.clear();
        }
        return undirected(parts_.size(), std::move(edges), effort_);
    }

    bool is_free(int part) {
        effort_.spend(1 + parts_[part].size() / 4);
        return std::ranges::all_of(parts_[part], [&](int literal) { return owner_[literal] < 0; });
    }

    void choose(int part) {
        if (!is_free(part)) return;
        for (int literal : parts_[part]) owner_[literal] = chosen_.size();
        chosen_.push_back(part);
    }

    // Puts each literal of the chosen clauses in a group. Going `outward` chooses more clauses.
    // False if it gave up, since groups were plentiful.
    bool cover(bool outward) {
        Ints candidates;
        for (int index = 0; index < chosen_.size(); ++index) {
            if (!effort_.left() || groups_.size() > 2 * chosen_.size() + 8) return false;
            for (int literal : parts_[chosen_[index]]) {
                if (group_of_[literal] >= 0 || join(literal)) continue;
                candidates.clear();
                for (int excluded : folded_.exclusions[literal]) {
                    if (group_of_[excluded] >= 0 || owner_[excluded] == index) continue;
                    if (outward || owner_[excluded] >= 0) candidates.push_back(excluded);
                }
                groups_.push_back(cliques_.grow(literal, candidates));
                for (int member : groups_.back()) group_of_[member] = groups_.size() - 1;
                for (int member : groups_.back()) {
                    for (int part : folded_.parts_of[member]) {
                        if (owner_[member] >= 0) break;
                        choose(part);
                    }
                }
            }
        }
        return true;
    }

    // Stray exclusions can mislead the greedy groups, so a near miss is regrouped, again and again.
    Certificate squeeze(Ints* phases) {
        Certificate violator = match(phases);
        const int spare = groups_.size() - chosen_.size();
        if (chosen_.size() < kFewestToRegroup || spare > 2 + chosen_.size() / 4) return violator;
        for (int tries = 0; !violator && tries < 4 + 4 * spare && effort_.left(); ++tries) {
            const std::size_t before = groups_.size();
            regroup();
            if (groups_.size() < before) violator = match(nullptr), tries = 0;
        }
        return violator;
    }

    // Greedy colouring that takes the old groups in a new order never needs more (Culberson).
    void regroup() {
        std::vector<Ints> old = std::exchange(groups_, {});
        random_.shuffle(old);
        for (const Ints& group : old) {
            for (int literal : group) group_of_[literal] = -1;
        }
        for (const Ints& group : old) {
            for (int literal : group) {
                if (owner_[literal] < 0 || join(literal)) continue;
                group_of_[literal] = groups_.size();
                groups_.push_back({literal});
            }
        }
    }

    // Puts the literal in the first group whose members it all excludes. False if there is none.
    bool join(int literal) {
        const IntSpan exclusions = folded_.exclusions[literal];
        effort_.spend(4 + exclusions.size());
        hits_.resize(groups_.size());
        int first = groups_.size();
        for (int excluded : exclusions) {
            const int group = group_of_[excluded];
            if (group >= 0 && ++hits_[group] == groups_[group].size())
                first = std::min(first, group);
        }
        for (int excluded : exclusions) {
            if (group_of_[excluded] >= 0) hits_[group_of_[excluded]] = 0;
        }
        if (first == groups_.size()) return false;
        groups_[group_of_[literal] = first].push_back(literal);
        return true;
    }

    // Matches each clause to a group of its own, by augmenting paths. If one gets none, the clauses
    // that its search reached are a Hall violator.
    Certificate match(Ints* phases) {
        Ints taker(groups_.size(), -1), via(groups_.size()), seen_by(groups_.size(), -1);
        Ints taken(chosen_.size(), -1), reached;
        for (int start = 0; start < chosen_.size(); ++start) {
            if (!effort_.left()) return {};
            int free = -1;
            reached.assign(1, start);
            for (std::size_t i = 0; free < 0 && i < reached.size(); ++i) {
                effort_.spend(1 + parts_[chosen_[reached[i]]].size() / 2);
                for (int literal : parts_[chosen_[reached[i]]]) {
                    const int group = group_of_[literal];
                    if (std::exchange(seen_by[group], start) == start) continue;
                    via[group] = literal;
                    if (taker[group] < 0) {
                        free = group;
                        break;
                    }
                    reached.push_back(taker[group]);
                }
            }
            if (free < 0) return violator_of(reached);
            while (free >= 0) {
                const int before = std::exchange(taken[taker[free] = owner_[via[free]]], via[free]);
                free = before < 0 ? -1 : group_of_[before];
            }
        }
        if (phases) suggest(taken, *phases);
        return {};
    }

    Certificate violator_of(IntSpan reached) {
        Certificate violator{.places = std::vector<Cardinality>(groups_.size())};
        for (int index : reached) {
            const IntSpan clause = problem_.clauses[folded_.clauses[chosen_[index]]];
            violator.demands.push_back({Ints(clause.begin(), clause.end())});
            for (int literal : parts_[chosen_[index]])
                violator.places[group_of_[literal]].literals.push_back(literal);
        }
        std::erase_if(violator.places, [](auto& place) { return place.literals.empty(); });
        return violator;
    }

    // A matching makes good phases if groups are scarce, and no earlier one covers its
    // literals.
    void suggest(IntSpan taken, Ints& phases) {
        if (taken.size() < 3 || groups_.size() > 2 * taken.size()) return;
        if (std::ranges::any_of(taken, [&](int literal) { return suggested_[literal]; })) return;
        phases.insert(phases.end(), taken.begin(), taken.end());
        for (int part : chosen_) {
            for (int literal : parts_[part]) suggested_[literal] = true;
        }
    }

    void clear() {
        for (int part : chosen_) {
            for (int literal : parts_[part]) owner_[literal] = -1;
        }
        for (const Ints& group : groups_) {
            for (int literal : group) group_of_[literal] = -1;
        }
        chosen_.clear(), groups_.clear();
    }

    // A literal in more clauses than this is no pigeon's choice of a hole.
    static constexpr int kMostPartsOfLiteral = 32;
    // CDCL refutes a smaller Hall violator at once.
    static constexpr int kFewestToRegroup = 8;

    const Problem& problem_;
    Random& random_;
    Effort& effort_;
    const Folded& folded_;
    const Ragged& parts_;
    GreedyClique cliques_;
    Ints seeds_, chosen_, hits_;
    std::vector<Ints> groups_;
    Ints owner_, group_of_;  // by literal: its index in chosen_ and in groups_, or -1
    std::vector<char> suggested_;
};

}  // namespace

template <bool Implied>
Certificate find_hall_violator(const Problem& problem, Random& random, Ints& phases,
                               Effort& effort) {
    // The short clauses of an encoding can hide the real choices, so those go alone first.
    for (int width : {5, 3}) {
        const std::optional<Folded> folded = fold(problem, width, Implied, effort);
        if (!folded) break;
        Counter counter(problem, *folded, random, effort);
        if (auto violator = counter.among_competitors()) return violator;
        phases.clear();
        if (auto violator = counter.outward(phases); violator || !effort.left()) return violator;
    }
    return {};
}
template Certifier find_hall_violator<false>;
template Certifier find_hall_violator<true>;

}  // namespace kernel
