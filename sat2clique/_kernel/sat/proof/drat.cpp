// DRAT (Wetzler, Heule and Hunt 2014), as text or in the binary form that drat-trim reads.
#include <charconv>

#include "sat/proof/systems.hpp"

namespace kernel {
namespace {

char* put_text(char* at, int literal) {
    at = std::to_chars(at, at + sizeof("-2147483647"), literal).ptr;
    *at++ = literal ? ' ' : '\n';
    return at;
}

// Literal x is 2|x|, plus 1 if it is negative, in groups of seven bits.
char* put_binary(char* at, int literal) {
    unsigned code = 2u * std::abs(literal) + (literal < 0);
    for (; code > 127; code >>= 7) *at++ = code | 128;
    *at++ = code;
    return at;
}

}  // namespace

Encoder drat(bool binary) {
    return [binary](const ProofStep& step, std::string& bytes) {
        if (step.kind == ProofStep::deleted) {
            bytes += binary ? "d" : "d ";
        } else if (binary) {
            bytes += 'a';
        }
        auto put = [&](char* at, int x) { return binary ? put_binary(at, x) : put_text(at, x); };
        const std::size_t start = bytes.size();
        bytes.resize(start + (step.clause.size() + 1) * sizeof("-2147483647"));
        char* at = &bytes[start];
        for (int literal : step.clause) at = put(at, literal);
        bytes.resize(put(at, 0) - bytes.data());
    };
}

void read_drat(std::string_view bytes, const std::function<void(const ProofStep&)>& take) {
    Ints clause;
    for (std::size_t end; (end = bytes.find('\0', 1)) != bytes.npos; bytes.remove_prefix(end + 1)) {
        clause.clear();
        unsigned code = 0, shift = 0;
        for (unsigned char byte : bytes.substr(1, end - 1)) {
            code |= (byte & 127u) << shift % 32, shift += 7;
            if (byte < 128) clause.push_back(code & 1 ? -(code / 2) : code / 2), code = shift = 0;
        }
        take({bytes[0] == 'd' ? ProofStep::deleted : ProofStep::witnessed, clause});
    }
}

}  // namespace kernel
