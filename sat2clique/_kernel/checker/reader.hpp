// Steps from a file, which comes in blocks that may end anywhere, or from a running search.
//
//           text                          binary
//   DRAT    LITERALS 0                    a LITERALS 0
//           d LITERALS 0                  d LITERALS 0
//   DSR     LITERALS WITNESS 0            a LITERALS WITNESS 0     (dsr-trim has 1 and 2 for a and
//   d) LRAT    ID LITERALS 0 HINTS 0         a ID LITERALS 0 HINTS 0
//           ID d IDS 0                    d IDS 0
//
// In binary, n is 2n and -n is 2n + 1, in groups of seven bits, the lowest first. Each byte but a
// number's last has its top bit set. In text, a line of c, o or s is a comment.
#pragma once

#include <string_view>

#include "checker/checker.hpp"

namespace kernel::checker {

enum class ProofSystem { drat, dsr, lrat };

// Damage is thrown as std::invalid_argument, and `place` then says where it is.
class Reader {
  public:
    Reader(ProofSystem system, bool binary) : place(!binary), system_(system), binary_(binary) {}

    // The empty block ends the file.
    void read(std::string_view block, Checker& checker, Ticker& ticker);

    std::int64_t place;  // a line from 1, or the offset of a byte from 0
    std::int64_t steps = 0, witnesses = 0;

  private:
    // Each of these returns whether it has completed a step.
    bool take_character(char character);
    bool take_word();
    bool take_byte(unsigned char byte);
    bool take_number(std::int64_t number);

    const ProofSystem system_;
    const bool binary_;
    Step step_;
    enum class Field { none, id, literals, hints } field_ = Field::none;  // what comes next
    std::int64_t step_place_ = 0;

    std::string word_;
    bool in_comment_ = false;
    std::uint64_t bits_ = 0;
    int shift_ = 0;
};

// A batch from a search is a list of records: a tag, a count, and so many items. They are literals,
// or for `hints` the keys that belong to the next record. `witnessed` is a lemma as DSR has it.
enum class Tag { lemma, deletion, hints, witnessed };
void read_batch(IntSpan batch, Checker& checker, Ticker& ticker);

}  // namespace kernel::checker
