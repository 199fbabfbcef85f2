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

    // Takes the lines from `offset` on, which has `line` lines before it. Returns the same two
    // numbers for the first line that it leaves, or else for the end of the text.
    std::pair<std::size_t, std::int64_t> scan(std::string_view text, std::size_t offset,
                                              std::int64_t line);

    // The pairs read so far, loops and repeats included.
    std::int64_t pair_count() const { return ends_.size() / 2; }

    // The graph of those pairs. This empties the scanner of them.
    Graph take_graph(int vertex_count, Ticker& ticker) {
        return Graph(vertex_count, std::exchange(ends_, {}), ticker);
    }

    // The weights read so far, of the vertices from 0 on.
    const std::vector<std::int64_t>& weights() const { return weights_; }

  protected:
    // A line that is refused must leave no trace.
    virtual bool take_line(std::string_view line) = 0;

    Ints ends_;
    std::vector<std::int64_t> weights_;
    std::int64_t line_ = 0;  // the number of the line that is being taken
};

// Lines of two vertices from 1, as in DIMACS ("e 1 2") and Matrix Market ("1 2" or "1 2 0.5").
class PairScanner : public LineScanner {
  public:
    // Until this is called, it takes no line. `tag` starts each line, and `values` numbers end it,
    // of which the first is not zero. Where there is a tag, DIMACS comments are passed over, and
    // `n` lines taken in order.
    void expect(int vertex_count, std::string tag, int values) {
        vertex_count_ = vertex_count, tag_ = tag, values_ = values;
    }

    void add(int u, int v) { ends_.insert(ends_.end(), {u, v}); }  // from 0

  private:
    bool take_line(std::string_view line) override;
    bool take_weight(std::string_view line);

    int vertex_count_ = 0, values_ = 0;
    std::string tag_;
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

    void add(std::string_view u, std::string_view v, std::int64_t line);

    // The graph, and the numbers among its names, ascending. Those are its first vertices, and the
    // others follow as in `names`.
    std::pair<Graph, IntArray> take_numbered_graph(Ticker& ticker);

    // The names that are not numbers in their shortest form below a billion, as they were met.
    const std::vector<std::string_view>& names() const { return names_; }
    std::int64_t first_line(const std::string& name) const { return lines_[~codes_.at(name)]; }

  private:
    bool take_line(std::string_view line) override;
    // A number is its own code. That of any other name is the complement of its index in `names`.
    int code(std::string_view name, std::int64_t line);

    char separator_;
    int width_, columns_[2];
    std::unordered_map<std::string, int> codes_;
    std::vector<std::string_view> names_;
    std::vector<std::int64_t> lines_;
};

// The graph of a binary DIMACS file's bit rows. Rows that are missing have no edges.
Graph triangle_graph(int vertex_count, std::string_view bits, Ticker& ticker);

}  // namespace kernel
