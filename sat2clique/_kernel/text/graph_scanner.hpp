// The hot loops of the graph readers. A scanner takes whole lines of the usual shape, and hands
// any other line back to Python, which decides what it means.
#pragma once

#include <string>
#include <string_view>
#include <unordered_map>

#include "core/graph.hpp"

namespace kernel {

class LineScanner {
  public:
    virtual ~LineScanner() = default;

    // Takes lines from `offset`. Returns the offset of the first one that it leaves, or else the
    // text's size, and the number of lines taken.
    std::pair<std::size_t, std::int64_t> scan(std::string_view text, std::size_t offset);

    // The pairs read so far, loops and repeats included.
    std::int64_t pair_count() const { return ends_.size() / 2; }

    // The ends of those pairs. This empties the scanner.
    Ints take() { return std::exchange(ends_, {}); }

    // The weights read so far, of the vertices from 0 on.
    const std::vector<std::int64_t>& weights() const { return weights_; }

  protected:
    // A line that is refused must leave no trace.
    virtual bool take_line(std::string_view line) = 0;

    Ints ends_;
    std::vector<std::int64_t> weights_;
};

// Lines of two vertices from 1, as in DIMACS ("e 1 2") and Matrix Market ("1 2" or "1 2 0.5").
class PairScanner : public LineScanner {
  public:
    // `tag` starts each line, and `values` numbers end it, of which the first is not zero.
    // Where there is a tag, DIMACS comments are passed over, and `n` lines taken in order.
    PairScanner(int vertex_count, std::string tag, int values)
        : vertex_count_(vertex_count), tag_(std::move(tag)), values_(values) {}

    void add(int u, int v) { ends_.insert(ends_.end(), {u, v}); }  // from 0

  private:
    bool take_line(std::string_view line) override;
    bool take_weight(std::string_view line);

    int vertex_count_;
    std::string tag_;
    int values_;
};

// A line of neighbours for each vertex, as in METIS. Loops are left out of the pairs.
class RowScanner : public LineScanner {
  public:
    // A line starts with `leading` weights, and if `weighted`, one follows each neighbour.
    // With `keeps_last`, the last leading one is the vertex's weight, in plain digits.
    RowScanner(int vertex_count, int leading, bool weighted, bool keeps_last)
        : vertex_count_(vertex_count),
          leading_(leading),
          weighted_(weighted),
          keeps_last_(keeps_last) {}

    int row_count() const { return row_; }

  private:
    bool take_line(std::string_view line) override;

    int vertex_count_, leading_;
    bool weighted_, keeps_last_;
    int row_ = 0;
};

// Lines of `width` cells, two of which name vertices: edge lists and CSV.
class NameScanner : public LineScanner {
  public:
    // A blank as `separator` stands for any run of blanks. Further cells must then be numbers,
    // or the braces in which NetworkX writes an edge's data.
    NameScanner(char separator, int width, int first_column, int second_column)
        : separator_(separator), width_(width), columns_{first_column, second_column} {}

    // A number in its shortest form, below a billion, is its own code. The code of any other name
    // is the complement of its index in `names`.
    void add(std::string_view u, std::string_view v);
    const std::vector<const std::string*>& names() const { return names_; }

  private:
    bool take_line(std::string_view line) override;
    int code(std::string_view name);

    char separator_;
    int width_, columns_[2];
    std::unordered_map<std::string, int> codes_;
    std::vector<const std::string*> names_;
};

// Replaces a NameScanner's codes by vertices, and returns the code of each vertex. Numbers come
// first, ascending, and then names in the order of their appearance.
Ints number_vertices(Ints& ends, Ticker& ticker);

// The graph of a binary DIMACS file's bit rows. Rows that are missing have no edges.
Graph triangle_graph(int vertex_count, std::string_view bits, Ticker& ticker);

}  // namespace kernel
