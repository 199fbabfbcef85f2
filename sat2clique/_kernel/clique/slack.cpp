#include "clique/slack.hpp"

namespace kernel::cliques {
namespace {

constexpr std::int64_t kMostCounterCells = 1 << 23;

// Every part gets one more vertex, which stands for missing it. Further parts count those vertices
// in a binary tree, and cannot be met if there are more than `slack` of them.
class SlackForm {
  public:
    SlackForm(const Partite& form, int slack, Pulse& pulse)
        : slack_(slack), pulse_(pulse), class_count_(form.class_count()) {
        for (int a = 0; a < form.class_count(); ++a) {
            pulse.beat(1 + form.non_adjacent(a).size());
            for (int b : form.non_adjacent(a)) {
                if (a < b) rivals_.insert(rivals_.end(), {a, b});
            }
        }
        for (int part = 0; part < form.parts().size(); ++part) {
            classes_.insert(classes_.end(), form.parts()[part].begin(), form.parts()[part].end());
            classes_.push_back(new_pair());
            end_part();
        }
        count(form.class_count(), form.parts().size());
    }

    Partite build() && {
        const Ragged parts(IntArray(std::move(classes_)), IntArray(std::move(starts_)));
        return Partite(parts, class_count_, rivals_, pulse_);
    }

  private:
    // Two new classes that are rivals: the one returned says yes, and the next says no.
    int new_pair() {
        rivals_.insert(rivals_.end(), {class_count_, class_count_ + 1});
        return std::exchange(class_count_, class_count_ + 2);
    }

    void end_part() {
        pulse_.beat(8);
        starts_.push_back(classes_.size());
    }

    // For `pairs` pairs from the class `first`: item i is forced if more than i of them say yes.
    Ints count(int first, int pairs) {
        if (pairs == 1) return {first};
        const int half = pairs / 2;
        const Ints left = count(first, half), right = count(first + 2 * half, pairs - half);
        Ints sum(std::min(pairs, slack_));
        for (int& item : sum) item = new_pair();
        for (int i = 0; i <= left.size(); ++i) {
            for (int j = !i; j <= right.size() && i + j <= slack_ + 1; ++j) {
                if (i) classes_.push_back(left[i - 1] + 1);
                if (j) classes_.push_back(right[j - 1] + 1);
                if (i + j <= slack_) classes_.push_back(sum[i + j - 1]);
                end_part();
            }
        }
        return sum;
    }

    const int slack_;
    Pulse& pulse_;
    int class_count_;
    Ints classes_, starts_{0}, rivals_;
};

}  // namespace

bool slack_fits(const Partite& form, int size) {
    const std::int64_t parts = form.parts().size();
    return parts * (parts - size) <= kMostCounterCells;
}

PartiteResult search_with_slack(const Partite& form, int size, const PartiteOptions& options,
                                Pulse& pulse) {
    const int parts = form.parts().size();
    if (size == parts) return search_partite(form, options, pulse);
    const Partite loose = SlackForm(form, parts - size, pulse).build();
    PartiteResult result = search_partite(loose, options, pulse);
    if (result.clique) {
        Ints clique;
        for (int part = 0; part < parts; ++part) {
            // Each earlier part has grown by one vertex.
            const int v = (*result.clique)[part] - part;
            if (v < form.parts().starts()[part + 1]) clique.push_back(v);
        }
        result.clique.emplace(std::move(clique));
    }
    return result;
}

}  // namespace kernel::cliques
