#include "two_phase/two_phase.hpp"

#include "binding/binding.hpp"

namespace kernel {

static const Area area(2, [](nb::module_& module) {
    nb::class_<TwoPhase>(module, "TwoPhase")
        .def_static("prepare", controlled<const Graph&, int, bool>(TwoPhase::prepare), "graph"_a,
                    "most_neighbors"_a, "brief"_a, "control"_a)
        .def("find_largest",
             controlled<const TwoPhase&, int, std::int64_t, int>(&TwoPhase::find_largest),
             "stop_at"_a, "work_limit"_a, "threads"_a, "control"_a)
        .def("cliques", controlled<const TwoPhase&, int, int, int>(&TwoPhase::cliques), "first"_a,
             "end"_a, "threads"_a, "control"_a);
});

}  // namespace kernel
