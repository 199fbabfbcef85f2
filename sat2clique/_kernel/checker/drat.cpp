#include "checker/drat.hpp"

namespace kernel::checker {

DratChecker::DratChecker(const Ragged& formula, std::size_t segment_words, LratWriter::Sink sink,
                         bool binary, Ticker& ticker)
    : segment_words_(segment_words) {
    if (sink) writer_ = std::make_unique<LratWriter>(sink, binary, formula.size());
    segment_ = new_segment();
    // In LRAT, a clause that repeats a literal gets a new id. It comes last, to keep ids in order.
    LiteralSet set;
    Ints repeating;
    for (int index = 0; index < formula.size(); ++index) {
        if (writer_) set.assign(formula[index], variables_);
        if (writer_ && set.literals().size() < formula[index].size()) {
            repeating.push_back(index);
        } else {
            segment_->give(formula[index], index + 1, 0, ticker);
        }
    }
    for (int index : repeating) segment_->give(formula[index], index + 1, 0, ticker);
    given_words_ = segment_->words();
}

void DratChecker::take(const Step& step, Ticker& ticker) {
    if (fault || !segment_ || segment_->refuted()) return;
    if (segment_->words() > given_words_ + std::max(segment_words_, given_words_)) catch_up(ticker);
    if (!fault) segment_->take(step, ticker);
}

void DratChecker::catch_up(Ticker& ticker) {
    if (fault || !segment_) return;
    if (segment_->refuted()) return void(finish(ticker));
    auto next = new_segment();
    fault = segment_->check(next.get(), ticker);
    segment_ = std::move(next);
    given_words_ = segment_->words();
}

bool DratChecker::finish(Ticker& ticker) {
    const std::unique_ptr<Segment> last = std::move(segment_);
    if (fault || !last || !last->refuted()) return false;
    fault = last->check(nullptr, ticker);
    return !fault;
}

std::unique_ptr<Segment> DratChecker::new_segment() {
    return std::make_unique<Segment>(variables_, writer_.get(), statistics);
}

}  // namespace kernel::checker
