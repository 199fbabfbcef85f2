// Checking proofs, models and certificates.
#include <nanobind/stl/string.h>

#include "binding/binding.hpp"
#include "certificates/implications.hpp"
#include "checker/reader.hpp"
#include "sat/structure/certificate.hpp"

namespace kernel::checker {
namespace {

// A checker that only one thread can use at a time, and that nobody can use after an exception.
struct Guarded {
    Checker& idle() const {
        require(!busy, "this checker is in use, or was interrupted");
        return *inner;
    }
    void run(auto body) {
        Checker& checker = idle();
        busy = true;
        WithoutGil(), body(checker);
        busy = false;
    }

    void read(Reader& reader, nb::bytes block, Ticker& ticker) {
        run([&, bytes = view(block)](Checker& checker) { reader.read(bytes, checker, ticker); });
    }
    void feed(nb::bytes bytes, Ticker& ticker) {
        require(bytes.size() % sizeof(int) == 0, "a batch ends within a word");
        run([&, batch = to_ints(bytes)](Checker& checker) { read_batch(batch, checker, ticker); });
    }
    void catch_up(Ticker& ticker) {
        run([&](Checker& checker) { checker.catch_up(ticker); });
    }
    bool finish(Ticker& ticker) {
        bool refuted = false;
        run([&](Checker& checker) { refuted = checker.finish(ticker); });
        return refuted;
    }

    std::unique_ptr<Checker> inner;
    bool busy = false;
};

Guarded for_drat(const Ragged& formula, std::size_t segment_words, std::optional<ByteSink> write,
                 bool binary, Ticker& ticker) {
    const Sink sink = write ? Sink(Callback<void, std::string_view>(*write)) : Sink();
    return {(WithoutGil(), drat_checker(formula, segment_words, sink, binary, ticker))};
}
Guarded for_lrat(const Ragged& formula, Ticker& ticker) { return {lrat_checker(formula, ticker)}; }

const Area area(2, [](nb::module_& module) {
    nb::enum_<ProofSystem>(module, "ProofSystem")
        .value("drat", ProofSystem::drat)
        .value("dsr", ProofSystem::dsr)
        .value("lrat", ProofSystem::lrat);
    nb::class_<Reader>(module, "ProofReader")
        .def(nb::init<ProofSystem, bool>(), "system"_a, "binary"_a)
        .def_ro("place", &Reader::place)
        .def_ro("steps", &Reader::steps)
        .def_ro("witnesses", &Reader::witnesses);
    nb::class_<Fault>(module, "ProofFault")
        .def_ro("step", &Fault::step)
        .def_ro("lemma", &Fault::lemma)
        .def_ro("cause", &Fault::cause);
    nb::class_<Guarded>(module, "ProofChecker")
        .def_static("for_drat", for_drat, "formula"_a, "segment_words"_a, "write"_a.none(),
                    "binary"_a, "control"_a)
        .def_static("for_lrat", for_lrat, "formula"_a, "control"_a, released)
        .def("read", &Guarded::read, "reader"_a, "block"_a, "control"_a)
        .def("feed", &Guarded::feed, "batch"_a, "control"_a)
        .def("catch_up", &Guarded::catch_up, "control"_a)
        .def("finish", &Guarded::finish, "control"_a)
        .def_prop_ro("fault", [](Guarded& self) { return self.idle().fault; })
        .def_prop_ro("core", [](Guarded& self) { return self.idle().statistics.core; })
        .def_prop_ro("propagated", [](Guarded& self) { return self.idle().statistics.propagated; })
        .def_prop_ro("witnessed", [](Guarded& self) { return self.idle().statistics.witnessed; });
    module.def("first_unsatisfied", first_unsatisfied, "formula"_a, "model"_a, "control"_a,
               released);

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

    nb::class_<Implications>(module, "Implications")
        .def(nb::init<const Ragged&, IntSpan, Ticker&>(), "formula"_a, "literals"_a, "control"_a,
             released)
        .def("first_unimplied", &Implications::first_unimplied, "clauses"_a, "control"_a, released)
        .def("missing_exclusions", &Implications::missing_exclusions, "group"_a, "control"_a,
             released)
        .def_ro("lemmas", &Implications::lemmas)
        .def_prop_ro("unused", &Implications::unused);
});

}  // namespace
}  // namespace kernel::checker
