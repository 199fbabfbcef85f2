#include "sat/structure/certificate.hpp"

#include "binding/binding.hpp"
#include "certificates/implications.hpp"

namespace kernel {

static const Area area(2, [](nb::module_& module) {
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

    using checker::Implications;
    nb::class_<Implications>(module, "Implications")
        .def(
            "__init__",
            [](Implications* self, const Ragged& formula, const IntArray& literals,
               Control& control) {
                released(control, [&](Ticker& ticker) {
                    new (self) Implications(formula, literals, ticker);
                });
            },
            "formula"_a, "literals"_a, "control"_a)
        .def("first_unimplied",
             controlled<Implications&, const Ragged&>(&Implications::first_unimplied), "clauses"_a,
             "control"_a)
        .def("missing_exclusions",
             controlled<Implications&, const Ints&>(&Implications::missing_exclusions), "group"_a,
             "control"_a)
        .def_ro("lemmas", &Implications::lemmas)
        .def_prop_ro("unused", &Implications::unused);
});

}  // namespace kernel
