// DRAT and DSR, in segments, so that memory is bounded by the live clauses and not by the proof.
//
// A segment ends when it has grown by `segment_words` and has doubled. It is then checked, and the
// next one starts from its live clauses. Most proofs are a single segment.
#pragma once

#include "checker/segment.hpp"

namespace kernel::checker {

class DratChecker : public Checker {
  public:
    // With a sink, the proof is also written as LRAT, unless a step needs its witness.
    DratChecker(const Ragged& formula, std::size_t segment_words, LratWriter::Sink sink,
                bool binary, Ticker& ticker);
    void take(const Step& step, Ticker& ticker) override;
    void catch_up(Ticker& ticker) override;
    bool finish(Ticker& ticker) override;

    Statistics statistics;

  private:
    std::unique_ptr<Segment> new_segment();

    Variables variables_;
    std::unique_ptr<LratWriter> writer_;
    std::unique_ptr<Segment> segment_;
    const std::size_t segment_words_;
    std::size_t given_words_;
};

}  // namespace kernel::checker
