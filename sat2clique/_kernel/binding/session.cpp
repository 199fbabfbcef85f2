#include <nanobind/stl/function.h>

#include "binding/binding.hpp"
#include "core/literals.hpp"
#include "core/numbering.hpp"
#include "sat/model_enumerator.hpp"

namespace kernel {
namespace {

using Literals = nb::typed<nb::list, int>;

template <class Item>
nb::list list_of(std::size_t size, Item item) {
    auto list = nb::steal<nb::list>(PyList_New(size));
    if (!list) throw nb::python_error();
    for (std::size_t i = 0; i < size; ++i)
        PyList_SET_ITEM(list.ptr(), i, nb::cast(item(i)).release().ptr());
    return list;
}

// Python's integers for the literals are made once, since making them is most of a model's cost.
struct Names : Numbering {
    nb::object literal(int twin_class) {
        check_index(twin_class, names().size());
        while (made.size() <= twin_class) made.push_back(nb::int_(names()[made.size()]));
        return made[twin_class];
    }
    Literals literals(IntSpan classes) {
        return list_of(classes.size(), [&](int i) { return literal(classes[i]); });
    }
    IntArray classes(const IntArray& literals) {
        const std::int64_t largest = largest_variable(literals.span());
        require(largest >= 0 && largest < 1 << 30, "literal out of range");
        Ints classes(literals.size());
        for (int i = 0; i < literals.size(); ++i) {
            classes[i] = class_of(literals[i]);
            if ((i + 1) % 65536 == 0) poll_signals();
        }
        return IntArray(std::move(classes));
    }

    std::vector<nb::object> made;
};

std::optional<bool> verdict(Answer answer) {
    return answer == Answer::open ? std::nullopt : std::optional(answer == Answer::clique);
}

void bind_numbering(nb::module_& module) {
    nb::class_<Names>(module, "Numbering")
        .def(nb::init<>())
        .def("classes", &Names::classes, "literals"_a)
        .def(
            "literals", [](Names& self, const IntArray& row) { return self.literals(row.span()); },
            "classes"_a)
        .def(
            "rows",
            [](Names& self, const IntArray& classes, int count) -> nb::typed<nb::list, Literals> {
                require(count >= 0, "negative count");
                const int width = count ? classes.size() / count : 0;
                return list_of(count, [&](int row) {
                    return self.literals(classes.span().subspan(row * width, width));
                });
            },
            "classes"_a, "count"_a)
        .def(
            "model",
            [](Names& self, const Session& session, int count) -> Literals {
                const Values& values = session.outcome().values;
                require(count >= 0 && values.size() <= self.names().size(), "no such model");
                Ints chosen(count, -1);
                for (int first = 0; first < values.size(); first += 2) {
                    const int variable = self.names()[first];
                    if (variable <= count) chosen[variable - 1] = first + (values[first] < 0);
                }
                return list_of(count, [&](int i) {
                    return chosen[i] < 0 ? nb::object(nb::int_(-i - 1)) : self.literal(chosen[i]);
                });
            },
            "session"_a, "count"_a)
        .def(
            "true_variables",
            [](const Names& self, const Session& session) {
                const Values& values = session.outcome().values;
                require(values.size() <= self.names().size(), "no such model");
                Ints variables;
                for (int first = 0; first < values.size(); first += 2) {
                    if (values[first] > 0) variables.push_back(self.names()[first]);
                }
                return IntArray(std::move(variables));
            },
            "session"_a)
        .def_prop_ro("names", [](const Names& self) { return IntArray(self.names()); })
        .def_prop_ro("largest", [](const Names& self) { return self.largest(); });
}

void bind_session(nb::module_& module) {
    auto taking_classes = [](void (Session::*method)(IntSpan)) {
        return [method](Session& self, const IntArray& classes) { (self.*method)(classes.span()); };
    };
    nb::class_<Session>(module, "Session")
        .def(
            "__init__",
            [](Session* self, std::uint64_t seed,
               std::optional<std::function<void(IntArray)>> proof) {
                Proof::Sink sink;
                if (proof) sink = [to = *proof](Ints steps) { to(IntArray(std::move(steps))); };
                new (self) Session(seed, std::move(sink));
            },
            "seed"_a, "proof"_a.none())
        .def("add", taking_classes(&Session::add), "part"_a)
        .def("add_all", &Session::add_all, "parts"_a)
        .def("refute", &Session::refute)
        .def("prefer", taking_classes(&Session::prefer), "classes"_a)
        .def(
            "ask",
            [](Session& self, const IntArray& assumed, std::int64_t work, std::int64_t conflicts,
               Control& control) {
                return verdict(released(control, [&](Pulse& pulse) {
                    return self.ask(assumed.span(), work, conflicts, pulse);
                }));
            },
            "assumed"_a, "work"_a, "conflicts"_a, "control"_a)
        .def(
            "pursue",
            [](Session& self, Planner planner, int threads, Control& control) {
                return verdict(released(
                    control, [&](Pulse& pulse) { return self.pursue(planner, threads, pulse); }));
            },
            "planner"_a, "threads"_a, "control"_a)
        .def("conclude", &Session::conclude)
        .def_prop_ro("parts", [](const Session& self) { return Rows(self.parts()).take(); })
        .def_prop_ro("part_count", [](const Session& self) { return self.parts().size(); })
        .def_prop_ro("size", [](const Session& self) { return self.parts().total(); })
        .def_prop_ro("exhausted", &Session::exhausted)
        .def_prop_ro("finding", &Session::finding)
        .def_prop_ro("core", [](const Session& self) { return IntArray(self.core()); })
        .def_prop_ro("trail", [](const Session& self) {
            const IntSpan trail = self.lead() ? self.lead()->trail() : IntSpan();
            return IntArray(Ints(trail.begin(), trail.end()));
        });

    nb::class_<ModelEnumerator>(module, "ModelEnumerator")
        .def(
            "__init__",
            [](ModelEnumerator* self, Session& session, const IntArray& classes) {
                new (self) ModelEnumerator(session, classes.span());
            },
            "session"_a, "classes"_a, nb::keep_alive<1, 2>())
        .def(
            "next",
            [](ModelEnumerator& self, int most, std::int64_t work, Control& control) {
                require(work >= 0 && work <= Session::kEndless, "bad limit");
                return IntArray(
                    released(control, [&](Pulse& pulse) { return self.next(most, work, pulse); }));
            },
            "most"_a, "work"_a, "control"_a)
        .def_ro("found", &ModelEnumerator::found)
        .def_ro("stuck", &ModelEnumerator::stuck)
        .def_ro("finished", &ModelEnumerator::finished);
}

const Area area(3, [](nb::module_& module) {
    bind_session(module);
    bind_numbering(module);
});

}  // namespace
}  // namespace kernel
