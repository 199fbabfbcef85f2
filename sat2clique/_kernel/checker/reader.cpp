#include "checker/reader.hpp"

#include <charconv>

namespace kernel::checker {

static bool is_literal(std::int64_t number) {
    return number != 0 && std::abs(number) <= std::numeric_limits<int>::max();
}

// A witness begins where the first literal comes again.
static void split_off_witness(Step& step) {
    Ints& literals = step.literals;
    if (step.deletion || literals.empty()) return;
    const auto again = std::find(literals.begin() + 1, literals.end(), literals[0]);
    step.witness.assign(again, literals.end());
    literals.erase(again, literals.end());
}

static void clear(Step& step) {
    step.deletion = false;
    step.literals.clear();
    step.witness.clear();
    step.hints.clear();
}

void Reader::read(std::string_view block, Checker& checker, Ticker& ticker) {
    const bool ends = block.empty();
    if (ends && !binary_) block = " ";  // which ends the last word
    for (char byte : block) {
        if (binary_ ? take_byte(byte) : take_character(byte)) {
            if (system_ == ProofSystem::dsr) split_off_witness(step_);
            ++steps;
            witnesses += !step_.witness.empty();
            checker.take(step_, ticker);
            clear(step_);
            field_ = Field::none;
        }
        place += binary_ || byte == '\n';
    }
    if (ends && field_ != Field::none) {
        place = step_place_;
        throw std::invalid_argument("this step does not end with 0: the file is cut short");
    }
}

bool Reader::take_character(char character) {
    const bool between_steps = field_ == Field::none && word_.empty();
    if (between_steps && (character == 'c' || character == 'o' || character == 's'))
        in_comment_ = true;
    if (character == '\n') in_comment_ = false;
    if (in_comment_) return false;
    if (character == ' ' || character == '\n' || character == '\t') {
        const bool completed = !word_.empty() && take_word();
        word_.clear();
        return completed;
    }
    require(' ' < character && character <= '~', "a byte here is no part of a text proof");
    require(word_.size() < 40, "a word here is too long for a number");
    word_ += character;
    return false;
}

bool Reader::take_word() {
    const bool lrat = system_ == ProofSystem::lrat, first = field_ == Field::none;
    if (first) {
        field_ = lrat ? Field::id : Field::literals;
        step_place_ = place;
    }
    if (word_ == "d") {
        const bool follows_id = field_ == Field::literals && step_.literals.empty();
        require(lrat ? follows_id : first, "a d stands within a step: is a 0 missing before it?");
        step_.deletion = true;
        if (lrat) field_ = Field::hints;
        return false;
    }
    std::int64_t number = 0;
    const char* end = word_.data() + word_.size();
    const auto parsed = std::from_chars(word_.data(), end, number);
    if (parsed.ptr != end) throw std::invalid_argument("'" + word_ + "' is not a number");
    require(parsed.ec == std::errc() && number != std::numeric_limits<std::int64_t>::min(),
            "a number is too large");
    return take_number(number);
}

bool Reader::take_byte(unsigned char byte) {
    if (field_ == Field::none) {
        step_.deletion = byte == 'd' || byte == 2;
        require(step_.deletion || byte == 'a' || byte == 1, "a step must begin with a or d");
        field_ = system_ != ProofSystem::lrat ? Field::literals
                 : step_.deletion             ? Field::hints
                                              : Field::id;
        step_place_ = place;
        return false;
    }
    require(shift_ < 63, "a number is too large");
    bits_ |= std::uint64_t(byte & 127) << shift_;
    shift_ += 7;
    if (byte > 127) return false;
    require(bits_ != 1, "-0 is not a number");
    const std::int64_t size = bits_ >> 1, number = bits_ & 1 ? -size : size;
    bits_ = shift_ = 0;
    return take_number(number);
}

bool Reader::take_number(std::int64_t number) {
    if (field_ == Field::id) {
        require(number >= 0, "the id of a clause cannot be negative");
        step_.id = number;
        field_ = Field::literals;
    } else if (number == 0) {
        if (field_ == Field::hints || system_ != ProofSystem::lrat) return true;
        field_ = Field::hints;
    } else if (field_ == Field::hints) {
        step_.hints.push_back(number);
    } else {
        require(is_literal(number), "a literal is past the limit of 2,147,483,647");
        step_.literals.push_back(number);
    }
    return false;
}

void read_batch(IntSpan batch, Checker& checker, Ticker& ticker) {
    Step step;
    while (!batch.empty()) {
        require(batch.size() >= 2 && std::size_t(batch[1]) <= batch.size() - 2, "a record is cut");
        const Tag tag = Tag(batch[0]);
        const IntSpan items = batch.subspan(2, batch[1]);
        batch = batch.subspan(2 + items.size());
        require(Tag::lemma <= tag && tag <= Tag::witnessed, "a record has an unknown tag");
        if (tag == Tag::hints) {
            step.hints.assign(items.begin(), items.end());
            continue;
        }
        require(std::ranges::all_of(items, is_literal), "a record has an invalid literal");
        step.deletion = tag == Tag::deletion;
        step.literals.assign(items.begin(), items.end());
        if (tag == Tag::witnessed) split_off_witness(step);
        checker.take(step, ticker);
        clear(step);
    }
}

}  // namespace kernel::checker
