// SAT sweeping (Kuehlmann 2004; Mishchenko and others 2005). Random inputs are run through the
// circuit. Two variables that always agree may be equal, and a CDCL search on their fan-in cones
// either proves that or finds an input that tells them apart. Going from the inputs to the outputs,
// each equality makes the next one a local matter.
//
// It reads the gates in the original problem, since elimination takes them apart in the store.
#include <bit>

#include "sat/passes/circuit.hpp"
#include "sat/passes/passes.hpp"

namespace kernel {
namespace {

class Sweeper {
  public:
    Sweeper(const Problem& original, Store& store, std::uint64_t seed, Effort& effort)
        : clauses_(original.clauses),
          circuit_(original, effort),
          store_(store),
          random_(seed),
          effort_(&effort) {
        if (circuit_.gates().empty()) {
            round_ = kRounds;
            return;
        }
        nodes_.resize(original.variables), loaded_.resize(original.variables),
            in_cone_.resize(original.variables);
        equal_.grow(original.variables);
        take_inputs_from_store();
        for (int turn = 0; turn < 16; ++turn) {
            for (int variable = 0; variable < nodes_.size(); ++variable) {
                // Biased patterns reach the gates that are seldom true.
                Word& word = nodes_[variable].word = random_.next();
                for (int i = 0; i < turn / 4; ++i) word &= random_.next();
                if (turn % 2) word = ~word;
            }
            if (turn == 0) {
                for (int gate : circuit_.gates()) nodes_[gate].word = evaluate(gate);
                for (Node& node : nodes_) node.negated = node.word & 1;
            }
            simulate();
        }
    }

    // Goes on where it was, and gives the store what it has proved. Returns how many variables it
    // has shown, by a search, to be constant or equal to another.
    int run(Effort& effort) {
        effort_ = &effort;
        const int merged_before = equal_.merged(), proved_before = proved_;
        while (!finished() && effort.left() && !store_.refuted())
            cursor_ < circuit_.gates().size() ? visit(circuit_.gates()[cursor_++]) : end_round();
        if (!store_.refuted()) {
            drop_search();
            if (equal_.merged() > merged_before) give_to_store();
        }
        return proved_ - proved_before;
    }

  private:
    using Word = std::uint64_t;
    // Each round allows a pair more gates and more conflicts than the last.
    static constexpr int kRounds = 3;
    static constexpr int kMostGates[kRounds] = {6000, 100'000, 1'000'000};
    static constexpr int kMostConflicts[kRounds] = {100, 1000, 10'000};
    static constexpr int kNoCandidate = -3;

    // What simulation knows of a variable. Its values on the recent inputs are in `word`, of which
    // only the first `known` bits are up to date. All earlier ones are hashed into `signature`, and
    // negated if the very first was true.
    struct Node {
        Word signature = 0, word = 0;
        int next = -1;  // in its bucket
        unsigned char known = 0;
        bool negated = false;
    };

    bool finished() const { return round_ == kRounds; }

    // Inputs that the constraints fix, or tie together, are simulated that way.
    void take_inputs_from_store() {
        Ints first(nodes_.size(), -1);
        for (int variable = 0; variable < nodes_.size(); ++variable) {
            if (!circuit_.is_input(variable)) continue;
            const int root = store_.reconstruction().find(2 * variable);
            if (root >= 0 && first[root >> 1] < 0) {
                first[root >> 1] = 2 * variable ^ (root & 1);
                listed_.push_back(variable);
            } else {
                equal_.attach(2 * variable, root < 0 ? root : first[root >> 1] ^ (root & 1));
            }
        }
    }

    // Passes on the equalities. If the store has eliminated a representative, another member stands
    // in.
    void give_to_store() {
        const Reconstruction& reconstruction = store_.reconstruction();
        Ints stand_ins(nodes_.size(), Reconstruction::kAbsent);
        for (int variable = 0; variable < nodes_.size(); ++variable) {
            effort_->spend(1);
            const int root = equal_.find(2 * variable), own = reconstruction.internal(2 * variable);
            if (root == 2 * variable || own == Reconstruction::kAbsent) continue;
            int other = reconstruction.internal(root);
            if (other == Reconstruction::kAbsent) {
                int& stand_in = stand_ins[root >> 1];
                if (stand_in == Reconstruction::kAbsent) stand_in = own ^ (root & 1);
                other = stand_in ^ (root & 1);
            }
            if (own != other) store_.equate(own, other);
        }
    }

    // The store may have eliminated the variables of a miter's outputs, so the sweeper itself
    // checks whether the clauses outside the gates are now plainly contradictory.
    bool constraints_fail() {
        std::vector<char> in_gate(clauses_.size());
        for (int gate : circuit_.gates()) {
            for (int index : circuit_.clauses(gate)) in_gate[index] = true;
        }
        start_search();
        for (int index = 0; index < clauses_.size(); ++index) {
            if (!in_gate[index]) search_->add_original(clauses_[index]);
        }
        const Answer answer = solve(kMostConflicts[0]);
        effort_->spend(clauses_.size() + search_->work());
        if (answer != Answer::unsatisfiable) drop_search();
        return answer == Answer::unsatisfiable;
    }

    void end_round() {
        if (proved_ > 0 && constraints_fail()) return store_.add({});
        round_ = undecided_ ? round_ + 1 : kRounds;
        cursor_ = undecided_ = 0;
        std::erase_if(listed_, [&](int variable) { return !circuit_.is_input(variable); });
        simulate();
    }

    Word word_of(int literal) const {
        literal = equal_.find(literal);
        return (literal < 0 ? ~Word{0} : nodes_[literal >> 1].word) ^ -Word(literal & 1);
    }

    Word evaluate(int variable) const {
        Word needed = 0;
        for (int index : circuit_.cover(variable)) {
            Word others = 0;
            for (int literal : clauses_[index])
                others |= literal >> 1 == variable ? 0 : word_of(literal);
            needed |= ~others;
        }
        return needed ^ -Word(circuit_.output(variable) & 1);
    }

    // Takes the inputs' words through all gates and into the signatures, and begins new words.
    void simulate() {
        for (int gate : circuit_.gates()) nodes_[gate].word = evaluate(gate), effort_->spend(2);
        for (Node& node : nodes_) {
            node.signature = std::rotl(
                (node.signature ^ node.word ^ -Word(node.negated)) * 0x9E3779B97F4A7C15, 29);
            node.word = random_.next(), node.known = 0;
        }
        patterns_ = 0;
        buckets_.assign(std::bit_ceil(nodes_.size()), -1);
        for (int variable : listed_)
            nodes_[variable].next = std::exchange(bucket_of(variable), variable);
        effort_->spend(nodes_.size() / 2 + listed_.size());
    }

    // Simulates the counterexamples on the gates in a literal's fan-in cone that have not seen them
    // yet.
    void bring_up_to_date(int literal) {
        auto push_if_stale = [&](int x) {
            x = equal_.find(x);
            if (x >= 0 && nodes_[x >> 1].known < patterns_ && !circuit_.is_input(x >> 1))
                stack_.push_back(x >> 1);
        };
        for (push_if_stale(literal); !stack_.empty(); effort_->spend(3)) {
            const int variable = stack_.back();
            stack_.pop_back();
            if (variable < 0) {
                nodes_[~variable].word = evaluate(~variable), nodes_[~variable].known = patterns_;
            } else if (nodes_[variable].known < patterns_) {
                stack_.push_back(~variable);
                for (int index : circuit_.cover(variable)) {
                    for (int input : clauses_[index]) {
                        if (input >> 1 != variable) push_if_stale(input);
                    }
                }
            }
        }
    }

    // Whether no counterexample tells the two apart.
    bool agree(int a, int b) {
        auto known = [&](int x) {
            return x < 0 || circuit_.is_input(x >> 1) ? patterns_ : nodes_[x >> 1].known;
        };
        auto alike = [&] {
            return std::countr_zero(word_of(a) ^ word_of(b)) >= std::min(known(a), known(b));
        };
        return alike() && (bring_up_to_date(a), alike()) && (bring_up_to_date(b), alike());
    }

    int& bucket_of(int variable) {
        return buckets_[nodes_[variable].signature & (buckets_.size() - 1)];
    }

    void visit(int variable) {
        if (equal_.find(2 * variable) != 2 * variable) return;
        const int literal = 2 * variable + nodes_[variable].negated;
        for (int other; (other = candidate_for(literal)) != kNoCandidate;) {
            const Answer answer = compare(literal, other);
            if (answer == Answer::unsatisfiable) return equal_.attach(literal, other);
            undecided_ += answer == Answer::open;
            // Clauses that overlap can give the search a model that simulation does not follow.
            const bool stuck = answer == Answer::open || agree(literal, other);
            if (patterns_ == 64) simulate();
            if (stuck) break;
        }
        listed_.push_back(variable);
        nodes_[variable].next = std::exchange(bucket_of(variable), variable);
    }

    // A constant or an earlier literal that has always agreed with this one.
    int candidate_for(int literal) {
        const Word signature = nodes_[literal >> 1].signature;
        if (signature == 0 && agree(literal, kFalse)) return kFalse;
        for (int other = bucket_of(literal >> 1); other >= 0; other = nodes_[other].next) {
            effort_->spend(2);
            const int candidate = 2 * other + nodes_[other].negated;
            if (nodes_[other].signature == signature && agree(literal, candidate)) return candidate;
        }
        return kNoCandidate;
    }

    // Looks for an input on which the two differ, first with only the nearest gates.
    Answer compare(int a, int b) {
        if (store_.reconstruction().find(a) == store_.reconstruction().find(b))
            return Answer::unsatisfiable;
        if (!search_ || waste_ > 10 * search_->variables() + 1000) start_search();
        Answer answer = Answer::open;
        int sign = 0;
        for (int gates = 24;; gates = std::min(16 * gates, kMostGates[round_])) {
            const bool whole = find_cone(a, b, gates);
            if (load_cone() || answer == Answer::open) {
                while (sign < 2 &&
                       (answer = refute(a ^ sign, b ^ sign ^ 1)) == Answer::unsatisfiable)
                    ++sign;
                if (answer == Answer::satisfiable) waste_ += search_->variables();
            }
            if (answer != Answer::satisfiable) return proved_ += sign == 2, answer;
            if (!whole && gates < kMostGates[round_]) continue;
            waste_ -= cone_.size();
            if (!whole) return Answer::open;
            return take_counterexample(), answer;
        }
    }

    // Lists the fan-in cone of the two literals, nearest first. False if it stopped at the limit.
    bool find_cone(int a, int b, int most_gates) {
        cone_.clear();
        auto reach = [&](int literal) {
            literal = equal_.find(literal);
            if (literal >= 0 && !std::exchange(in_cone_[literal >> 1], true))
                cone_.push_back(literal >> 1);
        };
        reach(a), reach(b);
        std::size_t done = 0;
        for (; done < cone_.size() && most_gates > 0; ++done) {
            if (circuit_.is_input(cone_[done])) continue;
            for (int index : circuit_.cover(cone_[done]))
                std::ranges::for_each(clauses_[index], reach);
            --most_gates;
        }
        for (int variable : cone_) in_cone_[variable] = false;
        effort_->spend(3 * cone_.size());
        const bool whole = done == cone_.size();
        cone_.resize(done);
        return whole;
    }

    // Gives the search the cone's gates. False if it had them all.
    bool load_cone() {
        const std::int64_t before = search_->work();
        for (int i = cone_.size(); i-- > 0;) {
            if (circuit_.is_input(cone_[i]) || std::exchange(loaded_[cone_[i]], true)) continue;
            for (int index : circuit_.clauses(cone_[i])) search_->add_original(clauses_[index]);
        }
        effort_->spend(2 * (search_->work() - before));
        return search_->work() > before;
    }

    // Answer::unsatisfiable if the two literals cannot both hold.
    Answer refute(int a, int b) {
        const std::int64_t before = search_->work();
        search_->set_assumptions(Ints{a, b});
        search_->focus_on(IntSpan(cone_).first(std::min<std::size_t>(cone_.size(), 400)));
        const Answer answer = solve(kMostConflicts[round_]);
        effort_->spend(50 + search_->work() - before);
        if (Ints clause{a ^ 1, b ^ 1}; answer == Answer::unsatisfiable && tidy(clause)) {
            store_.tracer().derive(clause);
            search_->add_original(clause);
        }
        return answer;
    }

    // The runner charges the time of the whole pass, so only the counts are added here.
    Answer solve(int conflicts) {
        const Statistics before = search_->statistics();
        search_->begin(conflicts, kEndless);
        const Answer answer = search_->run(kEndless);
        Statistics counts = search_->statistics();
        counts.add(before, -1);
        effort_->ticker.control.profile().add("sweeping", counts);
        return answer;
    }

    void take_counterexample() {
        const Word bit = Word{1} << patterns_++;
        for (int variable : cone_) {
            const int literal = circuit_.is_input(variable) ? equal_.internal(2 * variable) : -1;
            if (literal < 0) continue;
            Word& word = nodes_[variable].word;
            word = search_->assigned()[literal] > 0 ? word | bit : word & ~bit;
        }
    }

    // Gates that earlier SAT calls needed slow the later ones down, so the search starts afresh.
    void start_search() {
        drop_search();
        search_ = std::make_unique<Cdcl>(equal_, store_.tracer(), effort_->ticker);
    }

    void drop_search() {
        if (!search_) return;
        search_->leave_proof();
        for (int variable = 0; variable < search_->variables(); ++variable) {
            const int external = search_->external(2 * variable) >> 1;
            equal_.set_internal(external, -1), loaded_[external] = false;
        }
        search_.reset(), waste_ = 0;
    }

    const Ragged clauses_;
    const Circuit circuit_;
    Store& store_;
    Random random_;
    Effort* effort_;
    int round_ = 0, cursor_ = 0, undecided_ = 0, proved_ = 0;

    std::vector<Node> nodes_;
    int patterns_ = 0;  // the counterexamples in the words
    Ints buckets_, listed_, stack_;

    Reconstruction equal_;  // each class is represented by its earliest member
    std::unique_ptr<Cdcl> search_;
    std::vector<char> loaded_, in_cone_;
    Ints cone_;
    std::int64_t waste_ = 0;  // variables that the search has assigned outside the cones
};

}  // namespace

void sweep(PassInput in) {
    if (!in.sweeper)
        in.sweeper = std::bind_front(
            &Sweeper::run,
            std::make_shared<Sweeper>(in.original, in.store, in.random.next(), in.effort));
    in.state.proved = in.sweeper(in.effort);
}

}  // namespace kernel
