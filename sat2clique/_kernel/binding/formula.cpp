#include <nanobind/stl/tuple.h>

#include "binding/binding.hpp"
#include "core/literals.hpp"
#include "text/cnf_scanner.hpp"
#include "text/writing.hpp"

namespace kernel {
namespace {

const Area area(1, [](nb::module_& module) {
    module.def("largest_variable", largest_variable, "literals"_a);
    module.def("number_literals", number_literals, "clauses"_a, "control"_a, released);

    module.def("positive_variables", positive_variables, "clauses"_a, "positions"_a, "control"_a,
               released);
    module.def("first_true_literals", first_true_literals, "clauses"_a, "true_variables"_a,
               "control"_a, released);
    module.def("false_clauses", false_clauses, "clauses"_a, "true_variables"_a, "control"_a,
               released);

    nb::class_<CnfScanner>(module, "CnfScanner")
        .def(nb::init<int>(), "most_variables"_a)
        .def(
            "scan",
            [](CnfScanner& self, nb::bytes text, std::size_t offset) {
                return self.scan(view(text), offset);
            },
            "text"_a, "offset"_a)
        .def("expect_weights", &CnfScanner::expect_weights, "top"_a)
        .def("expect_no_weights", &CnfScanner::expect_no_weights)
        .def("part", &CnfScanner::part, "rows"_a)
        .def("skip_line", &CnfScanner::skip_line)
        .def("drop_literals", &CnfScanner::drop_literals)
        .def("drop_empty_clauses", &CnfScanner::drop_empty_clauses)
        .def("drop_open_clause", &CnfScanner::drop_open_clause)
        .def("drop_lone_zero", &CnfScanner::drop_lone_zero)
        .def("take", &CnfScanner::take, "by_lines"_a, "count"_a)
        .def_prop_ro("literal_count", &CnfScanner::literal_count)
        .def_prop_ro("zero_count", &CnfScanner::zero_count)
        .def_prop_ro("split_count", &CnfScanner::split_count)
        .def_prop_ro("open_size", &CnfScanner::open_size)
        .def_prop_ro("clause_open", &CnfScanner::clause_open)
        .def_prop_ro("trailing_empty_clauses", &CnfScanner::trailing_empty_clauses)
        .def_ro("empty_count", &CnfScanner::empty_count)
        .def_ro("first_empty_line", &CnfScanner::first_empty_line)
        .def_ro("first_inner_zero_line", &CnfScanner::first_inner_zero_line)
        .def_ro("first_double_zero_line", &CnfScanner::first_double_zero_line)
        .def_ro("may_have_projection", &CnfScanner::may_have_projection)
        .def_ro("line", &CnfScanner::line)
        .def_ro("last_number_line", &CnfScanner::last_number_line)
        .def_ro("first_split_line", &CnfScanner::first_split_line)
        .def_ro("largest_variable", &CnfScanner::largest_variable)
        .def_ro("largest_variable_line", &CnfScanner::largest_variable_line);

    module.def(
        "clause_lines",
        [](const Ragged& clauses, int first, int end) {
            return to_bytes(clause_lines(clauses, first, end));
        },
        "clauses"_a, "first"_a, "end"_a);
    module.def(
        "model_lines",
        [](IntSpan true_variables, int first, int end) {
            return to_bytes(model_lines(true_variables, first, end));
        },
        "true_variables"_a, "first"_a, "end"_a);
});

}  // namespace
}  // namespace kernel
