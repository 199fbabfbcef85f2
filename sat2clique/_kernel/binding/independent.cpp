#include <nanobind/stl/function.h>

#include "binding/binding.hpp"
#include "clique/lists.hpp"
#include "clique/reducer.hpp"
#include "clique/rounds.hpp"

namespace kernel::independent {
namespace {

using cliques::Rounds;

std::int64_t checked_work(std::int64_t work) {
    require(work > 0 && work <= Rounds::kLast, "work out of range");
    return work;
}

void bind_rounds(nb::module_& module) {
    module.def("is_sparse", cliques::is_sparse, "graph"_a);
    module.def(
        "store_conflicts",
        [](const Graph& graph, Control& control) {
            return released(control, [&](Pulse& pulse) {
                return Graph(cliques::adjacency_lists(graph.complement(), pulse)).complement();
            });
        },
        "graph"_a, "control"_a);
    module.def(
        "conflict_lists",
        [](const Graph& graph, Control& control) {
            return released(control, [&](Pulse& pulse) {
                return cliques::adjacency_lists(graph.complement(), pulse);
            });
        },
        "graph"_a, "control"_a);
    const auto turn = [](void (Rounds::*method)(std::int64_t, Pulse&)) {
        return [method](Rounds& self, std::int64_t work, Control& control) {
            released(control, [&](Pulse& pulse) { (self.*method)(checked_work(work), pulse); });
        };
    };
    nb::class_<Rounds>(module, "Rounds")
        .def(
            "__init__",
            [](Rounds* self, const Graph& graph, Control& holder, std::uint64_t seed, int threads,
               int matrix_vertices, Planner planner) {
                require(threads > 0, "threads out of range");
                new (self) Rounds(graph, {holder, 0, graph.vertex_count()},
                                  {seed, threads, matrix_vertices, {}, std::move(planner)});
            },
            "graph"_a, "holder"_a, "seed"_a, "threads"_a, "matrix_vertices"_a, "planner"_a,
            nb::keep_alive<1, 3>())
        .def("round", turn(&Rounds::round), "work"_a, "control"_a)
        .def("form_round", turn(&Rounds::form_round), "work"_a, "control"_a)
        .def(
            "branch",
            [](Rounds& self, std::int64_t work, Control& control) {
                released(control, [&](Pulse& pulse) { self.branch(checked_work(work), 1, pulse); });
            },
            "work"_a, "control"_a)
        .def(
            "offer", [](Rounds& self, Ints clique) { self.goal.offer(std::move(clique)); },
            "clique"_a)
        .def(
            "raise_floor",
            [](Rounds& self, int size) {
                self.goal.least = std::max(self.goal.least, std::min(size, self.goal.most) + 1);
            },
            "size"_a)
        .def(
            "lower_ceiling",
            [](Rounds& self, int size) { self.goal.most = std::min(self.goal.most, size); },
            "size"_a)
        .def_prop_ro("floor", [](const Rounds& self) { return self.goal.floor(); })
        .def_prop_ro("ceiling", [](const Rounds& self) { return self.goal.most; })
        .def_prop_ro("settled", [](const Rounds& self) { return self.goal.settled(); })
        .def_prop_ro("form_leads", &Rounds::form_leads);
}

void bind_reducer(nb::module_& module) {
    nb::enum_<Rule>(module, "Rule", nb::is_flag())
        .value("low_degree", low_degree)
        .value("folding", folding)
        .value("twins", twins)
        .value("domination", domination)
        .value("unconfined", unconfined)
        .value("crowns", crowns);
    nb::class_<Reducer>(module, "Reducer")
        .def(
            "__init__",
            [](Reducer* self, const Graph& graph, Control& control) {
                released(control, [&](Pulse& pulse) {
                    new (self) Reducer(cliques::adjacency_lists(graph.complement(), pulse), pulse);
                });
            },
            "graph"_a, "control"_a)
        .def("suspect_all", &Reducer::suspect_all)
        .def(
            "branch",
            [](Reducer& self, int vertex, bool taken, Control& control) {
                released(control, [&](Pulse& pulse) { self.branch(vertex, taken, pulse); });
            },
            "vertex"_a, "taken"_a, "control"_a)
        .def(
            "sweep",
            [](Reducer& self, Rule rules, std::int64_t work, Control& control) {
                return released(control, [&](Pulse& pulse) {
                    return self.sweep(rules, checked_work(work), pulse);
                });
            },
            "rules"_a, "work"_a, "control"_a)
        .def(
            "split",
            [](Reducer& self, Control& control) {
                return released(control, [&](Pulse& pulse) { return self.split(pulse); });
            },
            "control"_a)
        .def_prop_ro("gain", &Reducer::gain)
        .def_prop_ro("left", &Reducer::left)
        .def_prop_ro("spent", &Reducer::spent)
        .def("lift", &Reducer::lift, "cliques"_a);
}

const Area area(4, [](nb::module_& module) {
    bind_rounds(module);
    bind_reducer(module);
});

}  // namespace
}  // namespace kernel::independent
