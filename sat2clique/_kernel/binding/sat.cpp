#include "binding/sat.hpp"

#include "sat/search.hpp"

namespace kernel {

static void bind_plan(nb::module_& module) {
    nb::enum_<Technique>(module, "Technique")
        .value("lucky", Technique::lucky)
        .value("counting", Technique::counting)
        .value("implied_counting", Technique::implied_counting)
        .value("capacities", Technique::capacities)
        .value("parity", Technique::parity)
        .value("probing", Technique::probing)
        .value("congruence", Technique::congruence)
        .value("sweeping", Technique::sweeping)
        .value("vivification", Technique::vivification)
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
        .def_ro("shape", &State::shape, nb::rv_policy::copy)
        .def_ro("variables", &State::variables)
        .def_ro("literals", &State::literals)
        .def_ro("proved", &State::proved)
        .def_ro("hinted", &State::hinted)
        .def_ro("spent", &State::spent)
        .def_ro("finished", &State::finished)
        .def_ro("merged", &State::merged)
        .def_ro("outputs", &State::outputs)
        .def_ro("fewest_false", &State::fewest_false);
    // The list is converted here, since nanobind's conversion aborts if memory runs out.
    using Share = std::pair<Technique, double>;
    nb::class_<Step>(module, "Step")
        .def(
            "__init__",
            [](Step* self, nb::typed<nb::list, Share> techniques, std::int64_t work, bool alone,
               int growth, bool releases) {
                std::vector<Share> shares;
                for (nb::handle share : techniques) shares.push_back(nb::cast<Share>(share));
                new (self) Step{std::move(shares), work, alone, growth, releases};
            },
            "techniques"_a, "work"_a, "alone"_a = false, "growth"_a = 0, "releases"_a = false);
}

static void bind_certificate(nb::module_& module) {
    nb::class_<Adder>(module, "Adder")
        .def_ro("left", &Adder::left)
        .def_ro("right", &Adder::right)
        .def_ro("first", &Adder::first)
        .def_ro("outputs", &Adder::outputs);
    nb::class_<Cardinality>(module, "Cardinality")
        .def_ro("literals", &Cardinality::literals)
        .def_ro("bound", &Cardinality::bound)
        .def_ro("adders", &Cardinality::adders);
    // Members are copied out: nanobind aborts if memory runs out while it makes a reference.
    nb::class_<Certificate>(module, "Certificate")
        .def("__bool__", &Certificate::operator bool)
        .def_ro("demands", &Certificate::demands, nb::rv_policy::copy)
        .def_ro("places", &Certificate::places, nb::rv_policy::copy)
        .def_ro("equations", &Certificate::equations, nb::rv_policy::copy);
}

static const Area area(2, [](nb::module_& module) {
    bind_plan(module);
    bind_certificate(module);
    nb::class_<Statistics>(module, "Statistics")
        .def_ro("conflicts", &Statistics::conflicts)
        .def_ro("decisions", &Statistics::decisions)
        .def_ro("propagations", &Statistics::propagations)
        .def_ro("restarts", &Statistics::restarts);
    nb::class_<PartiteResult>(module, "PartiteResult")
        .def_ro("decided_by", &PartiteResult::decided_by, nb::rv_policy::copy)
        .def_ro("clique", &PartiteResult::clique, nb::rv_policy::copy)
        .def_ro("statistics", &PartiteResult::statistics, nb::rv_policy::copy)
        .def_prop_ro("certificate", [](const PartiteResult& self) { return self.certificate; });
    module.def(
        "search_partite",
        [](const Graph& graph, PythonPlanner planner, std::uint64_t seed, int threads,
           PythonSink proof, Control& control) {
            require(graph.partite(), "the graph is not in partite form");
            PartiteOptions options{to_planner(planner), seed, threads};
            options.proof = to_sink(proof);
            return released(control, [&](Ticker& ticker) {
                return search_partite(*graph.partite(), options, ticker);
            });
        },
        "graph"_a, "planner"_a, "seed"_a, "threads"_a, "proof"_a.none(), "control"_a);
});

}  // namespace kernel
