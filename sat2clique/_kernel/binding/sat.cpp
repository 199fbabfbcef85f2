#include <nanobind/stl/function.h>

#include "binding/binding.hpp"
#include "sat/search.hpp"

namespace kernel {

static void bind_plan(nb::module_& module) {
    nb::enum_<Technique>(module, "Technique")
        .value("lucky", Technique::lucky)
        .value("counting", Technique::counting)
        .value("implied_counting", Technique::implied_counting)
        .value("parity", Technique::parity)
        .value("probing", Technique::probing)
        .value("congruence", Technique::congruence)
        .value("sweeping", Technique::sweeping)
        .value("elimination", Technique::elimination)
        .value("cdcl", Technique::cdcl)
        .value("probsat", Technique::probsat)
        .value("ddfw", Technique::ddfw)
        .value("tabu", Technique::tabu)
        .value("look_ahead", Technique::look_ahead);
    nb::class_<Shape>(module, "Shape")
        .def_ro("variables", &Shape::variables)
        .def_ro("clauses", &Shape::clauses)
        .def_ro("literals", &Shape::literals)
        .def_ro("width", &Shape::width)
        .def_ro("same_width", &Shape::same_width)
        .def_ro("repeated", &Shape::repeated)
        .def_ro("plain_choice", &Shape::plain_choice)
        .def_ro("fits_look_ahead", &Shape::fits_look_ahead);
    nb::class_<State>(module, "State")
        .def_ro("shape", &State::shape)
        .def_ro("proving", &State::proving)
        .def_ro("spent", &State::spent)
        .def_ro("finished", &State::finished)
        .def_ro("merged", &State::merged)
        .def_ro("outputs", &State::outputs)
        .def_ro("fewest_false", &State::fewest_false);
    nb::class_<Step>(module, "Step")
        .def(nb::init<decltype(Step::techniques), std::int64_t, bool, int>(), "techniques"_a,
             "work"_a, "alone"_a = false, "growth"_a = 0);
}

static const Area area(2, [](nb::module_& module) {
    bind_plan(module);
    nb::class_<PartiteResult>(module, "PartiteResult")
        .def_ro("decided_by", &PartiteResult::decided_by, nb::rv_policy::copy)
        .def_ro("clique", &PartiteResult::clique, nb::rv_policy::copy)
        .def_prop_ro("parts", [](const PartiteResult& self) { return self.violator.parts; })
        .def_prop_ro("groups", [](const PartiteResult& self) { return self.violator.groups; })
        .def_ro("equations", &PartiteResult::equations);
    // nanobind's wrappers of Python functions take the GIL, on whichever thread calls them.
    module.def(
        "search_partite",
        [](const Graph& graph, Planner planner, std::uint64_t seed, int threads,
           std::optional<std::function<void(IntArray)>> proof, Control& control) {
            require(graph.partite(), "the graph is not in partite form");
            PartiteOptions options{planner, seed, threads};
            if (proof) options.proof = [&](Ints steps) { (*proof)(IntArray(std::move(steps))); };
            return released(control, [&](Pulse& pulse) {
                return search_partite(*graph.partite(), options, pulse);
            });
        },
        "graph"_a, "planner"_a, "seed"_a, "threads"_a, "proof"_a.none(), "control"_a);
});

}  // namespace kernel
