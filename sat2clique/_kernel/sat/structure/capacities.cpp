// Counting with capacities, as in rooms that take four talks and shifts that need two people.
//
// A demand is a clause or an at-least-k constraint, and a place is an at-most-k constraint. Demands
// that share no literal are the sources of a flow, which runs along their literals into the places.
// A place may lie inside another, as "one shift a day" does in "six shifts in all". If the flow
// cannot meet a demand, the cut that stops it is a Hall violator.
#include <deque>
#include <map>

#include "sat/structure/certificate.hpp"
#include "sat/structure/exclusions.hpp"
#include "sat/structure/original.hpp"

namespace kernel {
namespace {

class Network {
  public:
    Network(const std::vector<const Cardinality*>& demands, const Values& units, Effort& effort)
        : demands_(demands), effort_(effort), demand_of_(units.size(), -1), place_of_(demand_of_) {
        effort.spend(demand_of_.size());
        for (int demand = 0; demand < demands.size(); ++demand) {
            for (int x : demands[demand]->literals) {
                if (units[x] >= 0) demand_of_[x] = demand;
            }
        }
    }

    // The violator, if there is one. Otherwise the literals that carry flow become the phases,
    // unless there are phases already.
    Certificate solve(const Problem& problem, const Counters& counters, Ints& phases) {
        add_counters(counters);
        // Probing each input of a large counter takes quadratic time, so the counters go first.
        if (Certificate found = send_flow()) return found;
        add_groups(probe(problem));
        if (Certificate found = send_flow(); found || !effort_.left()) return found;
        const bool wanted = phases.empty();
        for (int x = 0; wanted && x < used_.size(); ++x) {
            if (used_[x] && place_of_[x] >= 0) phases.push_back(x);
        }
        return {};
    }

  private:
    struct Place {
        const Cardinality* constraint;
        int size;  // how many literals lie in it, at any depth
        int outer = -1, load = 0;
        Ints literals = {}, inner = {};  // the literals and places directly inside it
    };

    // Finds by propagation the literals of one place and of different demands that exclude each
    // other, as the ends of edges. Gives none if they do not fit. A failed literal is
    // dropped from its demand.
    Ints probe(const Problem& problem) {
        Propagator state(problem, effort_.ticker);
        Ints edges = room_for_ends(problem);
        for (int x = 0; x < demand_of_.size() && effort_.left(); ++x) {
            if (demand_of_[x] < 0 || state.refuted() || state.assigned()[x]) continue;
            if (place_of_[x] >= 0 && places_[place_of_[x]].constraint->bound == 1) continue;
            if (!state.assume(x)) demand_of_[x] = -1;
            for (int follows : state.latest()) {
                const int y = follows ^ 1;
                if (follows != x && compete(x, y) && place_of_[x] == place_of_[y])
                    edges.insert(edges.end(), {x, y});
            }
            state.undo(0);
            effort_.spend(state.take_work());
            if (edges.size() > most_ends(problem)) return {};
        }
        return edges;
    }

    bool compete(int x, int y) const {
        return demand_of_[x] >= 0 && demand_of_[y] >= 0 && demand_of_[x] != demand_of_[y];
    }

    // Makes places of the counters, the tightest first. A sequential counter can be read from
    // either end. Similar ones must be read from the same end, since a proof is shortest if they
    // all count the demands in one order.
    void add_counters(const Counters& counters) {
        std::multimap<std::pair<double, int>, std::pair<const Cardinality*, Ints>> ranked;
        for (const Cardinality& counter : counters) {
            Ints wanted = counter.literals;
            effort_.spend(4 * wanted.size());
            std::erase_if(wanted, [&](int x) { return demand_of_[x] < 0; });
            if (std::ranges::none_of(wanted, [&](int x) { return compete(x, wanted[0]); }))
                continue;
            const int first = std::min(demand_of_[wanted[0]], demand_of_[wanted[1]]);
            ranked.insert({{1.0 * counter.bound / wanted.size(), first}, {&counter, wanted}});
        }
        for (const auto& [rank, entry] : ranked) add_place(*entry.first, entry.second);
    }

    void add_groups(Ints edges) {
        const Ragged graph = undirected(place_of_.size(), std::move(edges), effort_);
        GreedyClique cliques(graph, effort_);
        const int first_group = places_.size();
        auto is_free = [&](int x) { return demand_of_[x] >= 0 && place_of_[x] < first_group; };
        for (int x = 0; x < graph.size() && effort_.left(); ++x) {
            if (graph[x].empty() || !is_free(x)) continue;
            Ints candidates;
            std::ranges::copy_if(graph[x], std::back_inserter(candidates), is_free);
            const Cardinality& group =
                groups_.emplace_back(Cardinality{cliques.grow(x, candidates)});
            add_place(group, group.literals);
        }
    }

    // The new place goes inside the place that has all its literals. If there is none, it takes the
    // literals that have no place, and the places that lie wholly within it.
    void add_place(const Cardinality& constraint, IntSpan literals) {
        const int place = places_.size(), outer = place_of_[literals[0]], count = literals.size();
        if (std::ranges::all_of(literals, [&](int x) { return place_of_[x] == outer; })) {
            if (count <= constraint.bound) return;
            if (outer >= 0 && places_[outer].constraint->bound <= constraint.bound) return;
            for (int x : literals) place_of_[x] = place;
            return places_.push_back({&constraint, count, outer});
        }
        std::map<int, int> shared;  // by outermost place, or -1
        for (int x : literals) {
            int top = place_of_[x];
            while (top >= 0 && places_[top].outer >= 0) top = places_[top].outer;
            ++shared[top];
        }
        std::erase_if(shared,
                      [&](auto at) { return at.first >= 0 && at.second < places_[at.first].size; });
        int size = 0;
        for (auto [top, share] : shared) size += share;
        if (size <= constraint.bound) return;
        for (auto [top, share] : shared) {
            if (top >= 0) places_[top].outer = place;
        }
        for (int x : literals) place_of_[x] = place_of_[x] < 0 ? place : place_of_[x];
        places_.push_back({&constraint, size});
    }

    // Meets all demands from an empty flow, or gives the violator that prevents it.
    Certificate send_flow() {
        for (Place& place : places_) place.load = 0, place.literals.clear(), place.inner.clear();
        for (int x = 0; x < place_of_.size(); ++x) {
            if (place_of_[x] >= 0) places_[place_of_[x]].literals.push_back(x);
        }
        for (int place = 0; place < places_.size(); ++place) {
            if (places_[place].outer >= 0) places_[places_[place].outer].inner.push_back(place);
        }
        used_.assign(place_of_.size(), false);
        came_from_.assign(demands_.size() + places_.size(), {-1});
        for (int demand = 0; demand < demands_.size(); ++demand) {
            for (int unit = 0; unit < demands_[demand]->bound && effort_.left(); ++unit) {
                if (!augment(demand)) return violator();
            }
        }
        return {};
    }

    // Sends one more unit of flow from this demand, along a shortest augmenting path. The nodes are
    // the demands, and then the places. If it fails, `reached_` has one side of the cut.
    bool augment(int start) {
        const int first_place = demands_.size();
        for (int node : std::exchange(reached_, {})) came_from_[node] = {-1};
        auto reach = [&](int node, Move move) {
            if (came_from_[node].node < 0) came_from_[reached_.emplace_back(node)] = move;
        };
        auto send = [&](Move move) {
            for (;; move = came_from_[move.node]) {
                if (move.literal >= 0) used_[move.literal] ^= 1;
                if (move.place >= 0) places_[move.place].load += move.change;
                if (move.node == start) return true;
            }
        };
        reach(start, {start});
        for (std::size_t next = 0; next < reached_.size(); ++next) {
            const int node = reached_[next];
            if (node < first_place) {
                effort_.spend(1 + demands_[node]->literals.size() / 2);
                for (int x : demands_[node]->literals) {
                    if (demand_of_[x] < 0 || used_[x]) continue;
                    if (place_of_[x] < 0) return send({node, x});
                    reach(first_place + place_of_[x], {node, x});
                }
                continue;
            }
            const Place& place = places_[node - first_place];
            if (place.load < place.constraint->bound) {
                const Move outward{node, -1, node - first_place, 1};
                if (place.outer < 0) return send(outward);
                reach(first_place + place.outer, outward);
            }
            effort_.spend(1 + (place.literals.size() + place.inner.size()) / 2);
            for (int inner : place.inner) {
                if (places_[inner].load > 0) reach(first_place + inner, {node, -1, inner, -1});
            }
            for (int x : place.literals) {
                if (used_[x]) reach(demand_of_[x], {node, x});
            }
        }
        return false;
    }

    // The cut runs through full places, and through literals, each of which counts as a place of
    // capacity 1.
    Certificate violator() const {
        const int first_place = demands_.size();
        auto inside = [&](int place) {
            return place >= 0 && came_from_[first_place + place].node >= 0;
        };
        Certificate found;
        for (int node : reached_) {
            if (node >= first_place) {
                const Place& place = places_[node - first_place];
                if (!inside(place.outer)) found.places.push_back(*place.constraint);
                continue;
            }
            found.demands.push_back(*demands_[node]);
            for (int x : demands_[node]->literals) {
                if (demand_of_[x] >= 0 && !inside(place_of_[x])) found.places.push_back({{x}});
            }
        }
        return found;
    }

    // A move from a node: along a literal, or out of or back into a place, whose load changes.
    struct Move {
        int node, literal = -1, place = -1, change = 0;
    };

    const std::vector<const Cardinality*>& demands_;
    Effort& effort_;
    std::deque<Cardinality> groups_;
    std::vector<Place> places_;
    Ints demand_of_, place_of_;  // by literal, or -1. The place is the innermost
    std::vector<char> used_;     // by literal: whether it carries flow
    std::vector<Move> came_from_;
    Ints reached_;
};

// At most k of n literals means at least n - k of their negations, so each counter gives a demand.
// So does each clause that is outside the counters' encodings. A few gates of a circuit may pass
// for a counter, so the clauses that have no counter's input are limited to the number of inputs.
//
// A variable may occur in the demands with one sign only, which should be the one that is rarely
// true. So the demands that need the smallest share of their literals choose first.
std::vector<Cardinality> possible_demands(const Problem& problem, const Counters& counters,
                                          Effort& effort) {
    std::vector<Cardinality> demands = counters;
    std::vector<char> is_input(2 * problem.variables), is_output(problem.variables);
    for (Cardinality& demand : demands) {
        demand.bound = demand.literals.size() - demand.bound;
        for (int& x : demand.literals) is_input[x] = true, x ^= 1;
        for (const Adder& adder : demand.adders) {
            for (int x : adder.outputs) {
                if (x != Adder::kNever) is_output[x >> 1] = true;
            }
        }
    }
    auto counted = [&](int x) { return is_input[x]; };
    std::ptrdiff_t others = std::ranges::count(is_input, true);
    for (int index = 0; index < problem.clauses.size(); ++index) {
        const IntSpan clause = problem.clauses[index];
        effort.spend(2 + clause.size());
        if (std::ranges::any_of(clause, [&](int x) { return is_output[x >> 1]; })) continue;
        if (clause.size() > 2 ? std::ranges::any_of(clause, counted) || others-- > 0
                              : std::ranges::all_of(clause, counted))
            demands.push_back({Ints(clause.begin(), clause.end())});
    }
    std::ranges::stable_sort(demands, {}, [&](const Cardinality& demand) {
        return effort.ticker.tick(), 1.0 * demand.bound / demand.literals.size();
    });
    std::vector<char> chosen(2 * problem.variables);
    std::vector<Cardinality> agreeing;
    for (Cardinality& demand : demands) {
        effort.spend(16 + demand.literals.size());
        if (std::ranges::any_of(demand.literals, [&](int x) { return chosen[x ^ 1]; })) continue;
        for (int x : demand.literals) chosen[x] = true;
        agreeing.push_back(std::move(demand));
    }
    return agreeing;
}

Certificate find_violator(const Problem& problem, const Values& units, const Counters& counters,
                          Ints& phases, Effort& effort) {
    const std::vector<Cardinality> possible = possible_demands(problem, counters, effort);

    // Where demands overlap, a disjoint set is chosen greedily, in four orders: by rising or
    // falling bound, and then by rising or falling size.
    std::vector<std::vector<const Cardinality*>> tried;
    for (int order = 0; order < 4 && effort.left(); ++order) {
        std::vector<const Cardinality*> ranked, demands;
        for (const Cardinality& demand : possible) ranked.push_back(&demand);
        std::ranges::stable_sort(ranked, {}, [&](const Cardinality* demand) {
            const int size = demand->literals.size();
            effort.ticker.tick();
            return std::pair(order & 2 ? demand->bound : -demand->bound, order & 1 ? -size : size);
        });
        std::vector<char> taken(2 * problem.variables);
        for (const Cardinality* demand : ranked) {
            effort.spend(8 + demand->literals.size());
            if (std::ranges::any_of(demand->literals, [&](int x) { return taken[x]; })) continue;
            for (int x : demand->literals) taken[x] = true;
            demands.push_back(demand);
        }
        std::ranges::sort(demands);
        if (std::ranges::count(tried, demands)) continue;
        if (Certificate found = Network(demands, units, effort).solve(problem, counters, phases))
            return found;
        tried.push_back(std::move(demands));
    }
    return {};
}

}  // namespace

Certificate exceed_capacities(const Problem& problem, Random&, Ints& phases, Effort& effort) {
    const Values units = units_of(problem, effort);
    for (const Counters& counters : find_counters(problem, units, effort)) {
        if (Certificate found = find_violator(problem, units, counters, phases, effort))
            return found;
    }
    return {};
}

}  // namespace kernel
