// Runs a plan, step by step, until a technique has an answer.
#include "partite/search.hpp"

#include "partite/team.hpp"

namespace kernel {
namespace {

// Each thread holds its own copy of the clauses, so a huge problem gets fewer threads.
int threads_for(const Problem& problem, int wanted) {
    return std::clamp(50'000'000 / (problem.clauses.values().size() + 1), 1, wanted);
}

class Runner {
  public:
    Runner(const Choices& choices, const PartiteOptions& options, Proof& proof, Pulse& pulse)
        : choices_(choices),
          options_(options),
          pulse_(pulse),
          rewriting_(choices.pose(proof, pulse), proof),
          team_(rewriting_, threads_for(rewriting_.problem, options.threads), options.seed, pulse),
          random_(options.seed) {}

    Outcome run() {
        if (rewriting_.refuted()) return {Answer::no_clique, Technique::learning};
        const Plan plan = options_.planner();
        state_ = {measure(rewriting_.problem, pulse_), static_cast<bool>(rewriting_.proof)};
        for (std::int64_t left = options_.work_limit; left > 0; left -= state_.spent + 1) {
            const Step step = plan(state_);
            check(step);
            const Technique technique = step.techniques[0].first;
            const int merges = rewriting_.merges(), version = rewriting_.version();
            Effort effort{pulse_, std::min(step.work, left)};
            Outcome outcome = is_search(technique) ? team_.run(step, effort.spent = effort.allowed)
                                                   : pass(technique, step.slack, effort);
            if (rewriting_.refuted()) outcome = {Answer::no_clique, technique};
            if (outcome.answer != Answer::open) return outcome;
            if (version != rewriting_.version()) state_.shape = measure(rewriting_.problem, pulse_);
            state_.spent = effort.spent, state_.finished = effort.left();
            state_.merged = rewriting_.merges() - merges;
            state_.fewest_unmet = team_.fewest_unmet();
        }
        return {};
    }

    PartiteResult result;

  private:
    static bool is_search(Technique technique) {
        return static_cast<int>(technique) >= kFirstSearch;
    }

    void check(const Step& step) const {
        require(!step.techniques.empty() && step.work > 0, "a step needs a technique and work");
        for (auto [technique, share] : step.techniques) {
            require(share > 0 && (is_search(technique) || step.techniques.size() == 1),
                    "only searches share a step");
            const bool unproved = technique == Technique::counting ||
                                  technique == Technique::implied_counting ||
                                  technique == Technique::parity;
            require(!(unproved && state_.proving), "counting and parity write no proof");
        }
    }

    Outcome pass(Technique technique, int slack, Effort& effort) {
        if (technique == Technique::luck) {
            std::optional<Values> values =
                try_luck(rewriting_.problem, std::exchange(hints_, {}), effort);
            if (!values) return {};
            rewriting_.extend(*values, rewriting_.recorded(), pulse_);
            return {Answer::clique, technique, std::move(*values)};
        }
        if (technique == Technique::counting || technique == Technique::implied_counting) {
            // It works on the problem as posed, so that its finding can be checked against that.
            const Problem posed = rewriting_.version() == 1
                                      ? rewriting_.problem
                                      : choices_.pose(rewriting_.proof, pulse_);
            auto crowd =
                find_crowd(posed, technique != Technique::counting, random_, hints_, effort);
            if (crowd) result.crowd = std::move(*crowd), rewriting_.refute();
            return {};
        }
        const Ints pairs = technique == Technique::probing ? team_.pairs() : Ints{};
        rewriting_.substitute(effort);
        if (rewriting_.refuted()) return {};
        if (technique == Technique::parity)
            result.equations = solve_parities(rewriting_, hints_, effort);
        if (technique == Technique::probing) probe(rewriting_, pairs, random_, effort);
        if (technique == Technique::congruence)
            state_.outputs = merge_congruent(rewriting_, effort);
        if (technique == Technique::sweeping) sweep(rewriting_, random_, effort);
        if (technique == Technique::elimination) eliminate(rewriting_, slack, effort);
        rewriting_.substitute(effort);
        return {};
    }

    const Choices& choices_;
    const PartiteOptions& options_;
    Pulse& pulse_;
    Rewriting rewriting_;
    Team team_;
    Random random_;
    State state_;
    Ints hints_;  // from counting and parity, for the next try of luck
};

}  // namespace

PartiteResult search_partite(const Partite& form, const PartiteOptions& options, Pulse& pulse) {
    require(options.threads >= 1, "threads must be at least 1");
    const Choices choices(form);
    require(!options.proof || choices.all_paired(), "a proof needs classes that conflict in pairs");
    Proof proof(options.proof, choices.classes());
    Runner runner(choices, options, proof, pulse);
    const Outcome outcome = runner.run();
    PartiteResult result = std::move(runner.result);
    if (outcome.answer != Answer::open) result.decided_by = outcome.technique;
    if (outcome.answer == Answer::clique)
        result.clique.emplace(choices.clique(outcome.values, pulse));
    if (outcome.answer == Answer::no_clique) proof.conclude();
    if (!choices.all_paired()) result.crowd = {};
    for (auto* rows : {&result.crowd.parts, &result.crowd.groups}) {
        for (Ints& row : *rows) {
            for (int& literal : row) literal = choices.classes()[literal];
        }
    }
    return result;
}

}  // namespace kernel
