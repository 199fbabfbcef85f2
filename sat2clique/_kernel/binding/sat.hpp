// The planner, which is a Python function that the SAT search calls.
#pragma once

#include <nanobind/stl/string_view.h>

#include "binding/binding.hpp"
#include "sat/plan.hpp"

namespace kernel {

using PythonPlanner = nb::typed<nb::callable, nb::typed<nb::callable, Step(State)>()>;

inline Planner to_planner(const PythonPlanner& planner) {
    return Callback<Callback<Step, State>>(planner);
}

}  // namespace kernel
