// The Python functions that the SAT search calls, on whichever of its threads needs them.
#pragma once

#include "binding/binding.hpp"
#include "sat/plan.hpp"

namespace kernel {

using PythonPlanner = nb::typed<nb::callable, nb::typed<nb::callable, Step(State)>()>;
using PythonSink = std::optional<nb::typed<nb::callable, void(IntArray)>>;

inline Planner to_planner(const PythonPlanner& planner) {
    return Callback<Callback<Step, State>>(planner);
}

inline Proof::Sink to_sink(const PythonSink& sink) {
    if (!sink) return {};
    return
        [call = Callback<void, IntArray>(*sink)](Ints steps) { call(IntArray(std::move(steps))); };
}

}  // namespace kernel
