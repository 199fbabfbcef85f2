#include "two_phase/two_phase.hpp"

#include "binding/binding.hpp"

namespace kernel {

static const Area area(2, [](nb::module_& module) {
    nb::class_<TwoPhase>(module, "TwoPhase")
        .def_static("prepare", TwoPhase::prepare, "graph"_a, "most_neighbors"_a, "brief"_a,
                    "control"_a, released)
        .def("find_largest", &TwoPhase::find_largest, "stop_at"_a, "work_limit"_a, "threads"_a,
             "control"_a, released)
        .def("cliques", &TwoPhase::cliques, "first"_a, "end"_a, "threads"_a, "control"_a, released);
});

}  // namespace kernel
