#include "binding/binding.hpp"
#include "clique/weighted_branch.hpp"
#include "clique/weighted_tabu.hpp"

namespace kernel::weighted {
namespace {

using cliques::Degeneracy;

// A search that an exception has left halfway cannot go on, and two threads cannot share one.
template <class Search>
struct Resumable : Search {
    using Search::Search;

    auto resume(std::int64_t work, Control& control) {
        require(!unusable.exchange(true), "the search is in use, or was cut short");
        const bool done =
            released(control, [&](Pulse& pulse) { return this->advance(work, pulse); });
        unusable = false;
        return done;
    }

    std::atomic<bool> unusable = false;
};

const Area area(3, [](nb::module_& module) {
    nb::class_<Heaviest>(module, "Heaviest")
        .def(nb::init<Graph, Weights>(), "graph"_a, "weights"_a)
        .def("raise_floor", &Heaviest::raise_floor, "weight"_a)
        .def_prop_ro("floor", &Heaviest::floor)
        .def_prop_ro("weight", &Heaviest::weight)
        .def_prop_ro("clique", &Heaviest::clique);

    nb::class_<Degeneracy>(module, "Degeneracy")
        .def(
            "__init__",
            [](Degeneracy* self, const Graph& graph, Control& control) {
                released(control, [&](Pulse& pulse) {
                    new (self) Degeneracy(cliques::adjacency_lists(graph, pulse), pulse);
                });
            },
            "graph"_a, "control"_a)
        .def_prop_ro("order", [](const Degeneracy& self) { return IntArray(self.order); })
        .def_ro("later", &Degeneracy::later);

    using Walker = Resumable<Walk>;
    nb::class_<Walker>(module, "WeightedWalk")
        .def(
            "__init__",
            [](Walker* self, Heaviest& best, std::uint64_t seed, Control& control) {
                released(control, [&](Pulse& pulse) { new (self) Walker(best, seed, pulse); });
            },
            "best"_a, "seed"_a, "control"_a, nb::keep_alive<1, 2>())
        .def("advance", &Walker::resume, "work"_a, "control"_a);

    using Brancher = Resumable<Branching>;
    nb::class_<Brancher>(module, "WeightedBranching")
        .def(
            "__init__",
            [](Brancher* self, Heaviest& best, int threads, Control& control) {
                released(control, [&](Pulse& pulse) { new (self) Brancher(best, threads, pulse); });
            },
            "best"_a, "threads"_a, "control"_a, nb::keep_alive<1, 2>())
        .def(
            "__init__",
            [](Brancher* self, Heaviest& best, const Degeneracy& order, int end, int threads,
               Control& control) {
                released(control, [&](Pulse& pulse) {
                    new (self) Brancher(best, order, end, threads, pulse);
                });
            },
            "best"_a, "order"_a, "end"_a, "threads"_a, "control"_a, nb::keep_alive<1, 2>(),
            nb::keep_alive<1, 3>())
        .def("advance", &Brancher::resume, "work"_a, "control"_a)
        .def_prop_ro("ceiling", [](const Brancher& self) { return self.ceiling(); });
});

}  // namespace
}  // namespace kernel::weighted
