// DRAT and DSR, in segments, so that memory is bounded by the live clauses and not by the proof.
//
// A segment ends when it has grown by `segment_words` and has doubled. It is then checked, and the
// next one starts from its live clauses. Most proofs are a single segment.
#include "checker/segment.hpp"

namespace kernel::checker {
namespace {

class DratChecker : public Checker {
  public:
    DratChecker(const Ragged& formula, std::size_t segment_words, Sink sink, bool binary,
                Ticker& ticker)
        : segment_words_(segment_words) {
        if (sink) writer_ = std::make_unique<LratWriter>(sink, binary, formula.size());
        segment_ = new_segment();
        // In LRAT, a clause that repeats a literal gets a new id. It comes last, to keep ids in
        // order.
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

    void take(const Step& step, Ticker& ticker) override {
        if (fault || !segment_ || segment_->refuted()) return;
        if (segment_->words() > given_words_ + std::max(segment_words_, given_words_))
            catch_up(ticker);
        if (!fault) segment_->take(step, ticker);
    }

    void catch_up(Ticker& ticker) override {
        if (fault || !segment_) return;
        if (segment_->refuted()) return void(finish(ticker));
        auto next = new_segment();
        fault = segment_->check(next.get(), ticker);
        segment_ = std::move(next);
        given_words_ = segment_->words();
    }

    bool finish(Ticker& ticker) override {
        const std::unique_ptr<Segment> last = std::move(segment_);
        if (fault || !last || !last->refuted()) return false;
        fault = last->check(nullptr, ticker);
        return !fault;
    }

  private:
    std::unique_ptr<Segment> new_segment() {
        return std::make_unique<Segment>(variables_, writer_.get(), statistics);
    }

    Variables variables_;
    std::unique_ptr<LratWriter> writer_;
    std::unique_ptr<Segment> segment_;
    const std::size_t segment_words_;
    std::size_t given_words_;
};

}  // namespace

std::unique_ptr<Checker> drat_checker(const Ragged& formula, std::size_t segment_words, Sink sink,
                                      bool binary, Ticker& ticker) {
    return std::make_unique<DratChecker>(formula, segment_words, sink, binary, ticker);
}

}  // namespace kernel::checker
