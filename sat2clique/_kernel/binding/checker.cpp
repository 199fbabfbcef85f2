#include <nanobind/stl/string.h>

#include "binding/binding.hpp"
#include "checker/drat.hpp"
#include "checker/lrat.hpp"
#include "checker/reader.hpp"

namespace kernel {
namespace {

// A checker that only one thread can use at a time, and that nobody can use after an exception.
struct GuardedChecker {
    std::unique_ptr<checker::Checker> inner;
    const checker::Statistics* statistics = nullptr;
    bool busy = false;

    template <class Body>
    void run(Control& control, Body body) {
        require_idle();
        busy = true;
        released(control, body);
        busy = false;
    }
    void require_idle() const { require(!busy, "this checker is in use, or was interrupted"); }
};

using ByteSink = std::optional<nb::typed<nb::callable, nb::object(nb::bytes)>>;

checker::LratWriter::Sink to_byte_sink(const ByteSink& write) {
    if (!write) return {};
    return Callback<void, std::string_view>(*write);
}

void require_literals(IntSpan literals) {
    const auto invalid = [](int x) { return x == 0 || x == std::numeric_limits<int>::min(); };
    require(std::ranges::none_of(literals, invalid), "not a literal");
}

void bind_checker(nb::module_& module) {
    nb::class_<checker::Fault>(module, "ProofFault")
        .def_ro("step", &checker::Fault::step)
        .def_ro("lemma", &checker::Fault::lemma)
        .def_ro("cause", &checker::Fault::cause);
    nb::class_<checker::Statistics>(module, "ProofStatistics")
        .def_ro("core", &checker::Statistics::core)
        .def_ro("propagated", &checker::Statistics::propagated)
        .def_ro("witnessed", &checker::Statistics::witnessed);
    nb::class_<GuardedChecker>(module, "ProofChecker")
        .def_static(
            "for_drat",
            [](const Ragged& formula, std::size_t segment_words, ByteSink write, bool binary,
               Control& control) {
                require_literals(formula.values().span());
                const auto sink = to_byte_sink(write);
                auto made = released(control, [&](Ticker& ticker) {
                    return std::make_unique<checker::DratChecker>(formula, segment_words, sink,
                                                                  binary, ticker);
                });
                const checker::Statistics* statistics = &made->statistics;
                return GuardedChecker{std::move(made), statistics};
            },
            "formula"_a, "segment_words"_a, "write"_a.none(), "binary"_a, "control"_a)
        .def_static(
            "for_lrat",
            [](const Ragged& formula, Control& control) {
                require_literals(formula.values().span());
                return GuardedChecker{released(control, [&](Ticker& ticker) {
                    return std::make_unique<checker::LratChecker>(formula, ticker);
                })};
            },
            "formula"_a, "control"_a)
        .def(
            "read",
            [](GuardedChecker& self, checker::Reader& reader, nb::bytes block, Control& control) {
                const std::string_view bytes = view(block);
                self.run(control, [&](Ticker& ticker) { reader.read(bytes, *self.inner, ticker); });
            },
            "reader"_a, "block"_a, "control"_a)
        .def(
            "feed",
            [](GuardedChecker& self, nb::bytes bytes, Control& control) {
                require(bytes.size() % sizeof(int) == 0, "a batch ends within a word");
                Ints batch(bytes.size() / sizeof(int));
                std::ranges::copy(view(bytes), reinterpret_cast<char*>(batch.data()));
                self.run(control,
                         [&](Ticker& ticker) { checker::read_batch(batch, *self.inner, ticker); });
            },
            "batch"_a, "control"_a)
        .def(
            "finish",
            [](GuardedChecker& self, Control& control) {
                bool refuted = false;
                self.run(control, [&](Ticker& ticker) { refuted = self.inner->finish(ticker); });
                return refuted;
            },
            "control"_a)
        .def(
            "catch_up",
            [](GuardedChecker& self, Control& control) {
                self.run(control, [&](Ticker& ticker) { self.inner->catch_up(ticker); });
            },
            "control"_a)
        .def_prop_ro("fault",
                     [](const GuardedChecker& self) {
                         self.require_idle();
                         return self.inner->fault;
                     })
        .def_prop_ro("statistics", [](const GuardedChecker& self) {
            self.require_idle();
            return self.statistics ? *self.statistics : checker::Statistics{};
        });
}

}  // namespace

static const Area area(2, [](nb::module_& module) {
    nb::enum_<checker::ProofSystem>(module, "ProofSystem")
        .value("drat", checker::ProofSystem::drat)
        .value("dsr", checker::ProofSystem::dsr)
        .value("lrat", checker::ProofSystem::lrat);
    nb::class_<checker::Reader>(module, "ProofReader")
        .def(nb::init<checker::ProofSystem, bool>(), "system"_a, "binary"_a)
        .def_ro("place", &checker::Reader::place)
        .def_ro("steps", &checker::Reader::steps)
        .def_ro("witnesses", &checker::Reader::witnesses);
    bind_checker(module);
    module.def(
        "first_unsatisfied",
        [](const Ragged& formula, const IntArray& model, Control& control) {
            require_literals(formula.values().span());
            require_literals(model.span());
            return released(control, [&](Ticker& ticker) {
                return checker::first_unsatisfied(formula, model.span(), ticker);
            });
        },
        "formula"_a, "model"_a, "control"_a);
    module.def(
        "first_contradiction",
        [](const IntArray& model) {
            require_literals(model.span());
            return checker::first_contradiction(model.span());
        },
        "model"_a);
});

}  // namespace kernel
