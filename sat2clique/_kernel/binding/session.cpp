#include "binding/binding.hpp"
#include "core/literals.hpp"
#include "core/numbering.hpp"
#include "sat/model_enumerator.hpp"

namespace kernel {
namespace {

using Literals = nb::typed<nb::list, int>;

nb::object number(int value) { return checked(PyLong_FromLong(value)); }

// Python's integers for the literals are made once, since making them is most of a model's cost.
struct Names : Numbering {
    nb::object literal(int twin_class) {
        check_index(twin_class, names().size());
        while (made.size() <= twin_class) made.push_back(number(names()[made.size()]));
        return made[twin_class];
    }
    Literals literals(IntSpan classes) {
        return list_of(classes.size(), [&](int i) { return literal(classes[i]); });
    }
    Ints classes(IntSpan literals) {
        const std::int64_t largest = largest_variable(literals);
        require(largest >= 0 && largest < 1 << 30, "literal out of range");
        Ints classes(literals.size());
        for (int i = 0; i < literals.size(); ++i) {
            classes[i] = class_of(literals[i]);
            if ((i + 1) % 65536 == 0) poll_signals();
        }
        return classes;
    }

    // The quick way for the usual clause: a list or tuple of int, each from 1 to `largest` without
    // its sign. For anything else it returns false, and the session is as it was.
    bool add_plain(Session& session, int largest, int most_literals, nb::handle clause) {
        if (!PyList_CheckExact(clause.ptr()) && !PyTuple_CheckExact(clause.ptr())) return false;
        const std::span items(PySequence_Fast_ITEMS(clause.ptr()), Py_SIZE(clause.ptr()));
        if (session.clauses().total() + items.size() > most_literals) return false;
        part.clear();
        for (PyObject* item : items) {
            int overflow;
            const long literal =
                PyLong_CheckExact(item) ? PyLong_AsLongAndOverflow(item, &overflow) : 0;
            if (literal == 0 || overflow || literal < -largest || literal > largest) return false;
            part.push_back(literal);
        }
        all_or_nothing([&] {
            for (int& literal : part) literal = class_of(literal);
            session.add(part);
        });
        return true;
    }

    std::vector<nb::object> made;
    Ints part;
};

// A search of the session, whose answer becomes True, False or None.
template <class... Arguments>
auto answering(Answer (Session::*search)(Arguments...)) {
    return [search](Session& session, Arguments... arguments) {
        const Answer answer = (session.*search)(arguments...);
        return answer == Answer::open ? std::nullopt : std::optional(answer == Answer::satisfiable);
    };
}

void bind_numbering(nb::module_& module) {
    // A change to the session and the numbering of its new variables happen together or not at all.
    auto changing = [](void (Session::*change)(IntSpan)) {
        return [change](Names& self, Session& session, IntSpan literals) {
            self.all_or_nothing([&] { (session.*change)(self.classes(literals)); });
        };
    };
    nb::class_<Names>(module, "Numbering")
        .def(nb::init<>())
        .def("add", changing(&Session::add), "session"_a, "clause"_a)
        .def("add_plain", &Names::add_plain, "session"_a, "largest"_a, "most_literals"_a,
             "clause"_a.none())
        .def(
            "add_all",
            [](Names& self, Session& session, const Ragged& clauses, IntSpan order) {
                self.all_or_nothing([&] {
                    self.classes(order);
                    session.add_all({IntArray(self.classes(clauses.values())), clauses.starts()});
                });
            },
            "session"_a, "clauses"_a, "order"_a)
        .def("prefer", changing(&Session::prefer), "session"_a, "literals"_a)
        .def(
            "classes",
            [](Names& self, IntSpan literals) {
                return self.all_or_nothing([&] { return IntArray(self.classes(literals)); });
            },
            "literals"_a)
        .def("literals", &Names::literals, "classes"_a)
        .def(
            "rows",
            [](Names& self, IntSpan classes, int count) -> nb::typed<nb::list, Literals> {
                require(count >= 0, "negative count");
                const int width = count ? classes.size() / count : 0;
                return list_of(count, [&](int row) {
                    return self.literals(classes.subspan(row * width, width));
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
                    return chosen[i] < 0 ? number(-i - 1) : self.literal(chosen[i]);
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

void bind_tracer(nb::module_& module) {
    auto writing = [](ProofStep::Kind kind) {
        return [kind](Tracer& self, nb::typed<nb::iterable, int> clause) {
            Ints literals;
            for_each_item(clause, [&](nb::handle item) {
                literals.push_back(nb::cast<int>(item));
                require(literals.back() && literals.back() != INT_MIN, "literal out of range");
            });
            self.write({kind, literals});
        };
    };
    nb::class_<Tracer>(module, "Tracer")
        .def(nb::init<const Names*, int>(), "numbering"_a, "variables"_a, nb::keep_alive<1, 2>())
        .def(
            "connect",
            [](Tracer& self, std::string_view system, bool binary, ByteSink write) {
                self.connect(system, binary, Callback<void, std::string_view>(write));
            },
            "system"_a, "binary"_a, "write"_a)
        .def("new_variable", &Tracer::new_variable)
        .def("derive", writing(ProofStep::derived), "clause"_a)
        .def("delete", writing(ProofStep::deleted), "clause"_a)
        .def(
            "replay",
            [](Tracer& self, nb::bytes steps) {
                read_drat(view(steps), [&](auto& step) { self.write(step); });
            },
            "steps"_a)
        .def("flush", &Tracer::flush)
        .def("conclude", &Tracer::conclude);
}

void bind_session(nb::module_& module) {
    nb::class_<Session>(module, "Session")
        .def(nb::init<std::uint64_t, Tracer&>(), "seed"_a, "tracer"_a, nb::keep_alive<1, 3>())
        .def(
            "load",
            [](Session& self, const Graph& graph, int assumed, Ticker& ticker) {
                require(graph.partite(), "the graph is not in partite form");
                self.load(*graph.partite(), assumed, ticker);
            },
            "graph"_a, "assumed"_a, "control"_a, released, nb::keep_alive<1, 2>())
        .def(
            "shape", [](Session& self, Ticker& ticker) { return measure(self.original(ticker)); },
            "control"_a, released)
        .def("leave_proof", &Session::leave_proof)
        .def("refute", &Session::refute)
        .def("reuse_model", &Session::reuse_model, "assumed"_a)
        .def("run_cdcl", answering(&Session::run_cdcl), "assumed"_a, "work"_a, "conflicts"_a,
             "propagations"_a, "control"_a, released)
        .def("run_plan", answering(&Session::run_plan), "planner"_a, "threads"_a, "control"_a,
             released)
        .def("run_once", answering(&Session::run_once), "planner"_a, "threads"_a, "work"_a,
             "control"_a, released)
        .def("propagate", &Session::propagate, "assumed"_a, "control"_a, released)
        .def("split", &Session::split, "cube"_a, "control"_a, released)
        .def_prop_ro("simplified", [](const Session& self) { return self.outcome().simplified; })
        .def("clique", &Session::clique, "control"_a, released)
        .def_prop_ro("parts", [](const Session& self) { return Rows(self.clauses()).take(); })
        .def_prop_ro("preferred",
                     [](const Session& self) {
                         Ints classes = self.preferred();
                         std::erase(classes, -1);
                         return IntArray(std::move(classes));
                     })
        .def_prop_ro("part_count", [](const Session& self) { return self.clauses().size(); })
        .def_prop_ro("size", &Session::size)
        .def_prop_ro("exhausted", &Session::exhausted)
        .def_prop_ro("technique", [](const Session& self) { return self.outcome().technique; })
        .def_prop_ro("certificate", [](const Session& self) { return self.outcome().certificate; })
        .def_prop_ro("core", [](const Session& self) { return IntArray(self.core()); })
        .def_prop_ro("trail", [](const Session& self) {
            return IntArray(self.lead() ? self.lead()->trail() : Ints());
        });

    nb::class_<ModelEnumerator>(module, "ModelEnumerator")
        .def(nb::init<Session&, IntSpan>(), "session"_a, "classes"_a, nb::keep_alive<1, 2>())
        .def("next", &ModelEnumerator::next, "most"_a, "work"_a, "control"_a, released)
        .def_ro("found", &ModelEnumerator::found)
        .def_ro("stuck", &ModelEnumerator::stuck)
        .def_ro("finished", &ModelEnumerator::finished);
}

const Area area(3, [](nb::module_& module) {
    bind_numbering(module);
    bind_tracer(module);
    bind_session(module);
});

}  // namespace
}  // namespace kernel
