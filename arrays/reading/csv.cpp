#include <phistep/arrays/reading/bare_table.hpp>
#include <phistep/arrays/reading/csv.hpp>
#include <phistep/arrays/reading/csv_header.hpp>
#include <phistep/arrays/reading/point_rows.hpp>
#include <phistep/support/arithmetic.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/text_reader.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace phistep::detail::file {
namespace {

constexpr std::size_t max_line_characters = 1 << 22;

class CsvReader {
 public:
  explicit CsvReader(const DataTarget& target) : target_(target) {
    rows_.coordinates.resize(target.axes.size());
  }

  Samples read(std::istream& input) {
    TextReader reader(input);
    for (std::u32string line; reader.read_line(line, max_line_characters);) {
      ++line_number_;
      if (line.size() > max_line_characters) {
        fail(1, fmt::format("the line is longer than {} characters", max_line_characters));
      }
      if (const auto zero = line.find(U'\0'); zero != std::u32string::npos) {
        fail(zero + 1, "this is binary data, not a table of numbers");
      }
      if (started_ || starts_data(line)) read_row(line);
    }
    if (!started_ && suspect_) refuse_title(*suspect_, "");
    if (!started_) fail(1, "found 0 values");
    if (!header_) {
      check_title(bare_.rows());
      return read_bare_table(std::move(bare_), target_);
    }
    end_snapshot();
    check_title(rows_.values.size());
    remark_on_snapshots(remarks_, target_, snapshots_, time_);
    return gather_rows(rows_, target_, std::move(remarks_));
  }

 private:
  /// A line that was passed over as a title.
  struct Title {
    Location where;
    std::string first_cell;
    std::size_t cells = 0;
    std::size_t numbers = 0;
  };

  [[noreturn]] void fail(std::size_t column, const std::string& cause) const {
    throw InputError(prefix(target_.file, {std::max<std::size_t>(line_number_, 1), column}) +
                     cause);
  }

  [[noreturn]] void refuse_title(const Title& title, std::string_view more) const {
    throw InputError(fmt::format("{}expected a finite number, but found {}{}",
                                 prefix(target_.file, title.where), quote(title.first_cell), more));
  }

  static bool is_failed_cell(std::u32string_view text) {
    constexpr std::u32string_view errors[] = {U"#N/A", U"#NUM", U"#NAME",
                                              U"#DIV", U"#REF", U"#VAL"};
    return std::ranges::any_of(errors, [&](auto error) { return text.starts_with(error); });
  }

  static bool is_comment(std::u32string_view line) {
    return (line.starts_with('#') && !is_failed_cell(line)) || line.starts_with('%');
  }

  /// Looks through titles, comments and the header for the first row of numbers.
  bool starts_data(std::u32string_view line) {
    const bool comment = is_comment(line);
    if (comment) line.remove_prefix(1);
    const char32_t separator = find_separator(line);
    split_cells(line, separator, cells_);
    if (cells_.empty()) return false;
    const auto is_numeric = [](const Cell& cell) { return read_number(cell.text).has_value(); };
    const std::size_t numbers = std::ranges::count_if(cells_, is_numeric);
    // A first row with a typing mistake must not pass for a title.
    if (comment || !(header_ ? numbers > 0 : is_numeric(cells_[0]))) {
      // The header is the last line before the numbers that names a column we know.
      std::optional<CsvHeader> header = as_header(cells_, separator, line_number_, target_);
      if (header && !header->may_be_sentence) {
        take_header(std::move(*header));
        return false;
      }
      if (header && header->column_of(Role::x)) doubtful_header_ = std::move(header);
      if (!comment) note_title(numbers);
      return false;
    }
    if (!header_ && doubtful_header_ && doubtful_header_->roles.size() == cells_.size()) {
      take_header(std::move(*doubtful_header_));
    }
    separator_ =
        header_ && line.find(header_->separator) != line.npos ? header_->separator : separator;
    if (header_) {
      header_->complete(target_, remarks_);
    } else if (target_.request.by_name) {
      fail(1, "a file for several fields needs a header that names them");
    } else {
      bare_.columns = cells_.size();
      bare_.has_headings = title_ && title_->cells == cells_.size();
    }
    return started_ = true;
  }

  void take_header(CsvHeader header) {
    header_ = std::move(header);
    title_.reset();
    suspect_.reset();
  }

  void note_title(std::size_t numbers) {
    const std::u32string_view first = cells_[0].text;
    title_ = {{line_number_, cells_[0].column}, to_utf8(first), cells_.size(), numbers};
    const std::size_t digit = first.find_first_not_of(U"+-.({");
    const bool starts_as_number = digit != first.npos && first[digit] >= '0' && first[digit] <= '9';
    if (!suspect_ && (starts_as_number || is_failed_cell(first))) suspect_ = title_;
  }

  /// Where the rows do not make the grid, a title may have been meant as one of them.
  void check_title(std::size_t rows) const {
    if (!title_) return;
    const std::size_t columns = header_ ? header_->roles.size() : bare_.columns;
    const auto make_grid = [&](std::size_t count) {
      return std::ranges::any_of(target_.shapes(), [&](const Shape& shape) {
        return count == count_of(shape) ||
               (columns == shape.back() && count * columns == count_of(shape));
      });
    };
    if (make_grid(rows)) return;
    if (suspect_ && suspect_->cells == columns) refuse_title(*suspect_, "");
    if (title_->cells != columns) return;
    if (make_grid(rows + 1)) refuse_title(*title_, "; if this line is a title, a row is missing");
    if (title_->numbers > 0 && columns > target_.axes.size() + 2) {
      refuse_title(*title_, "; a matrix must have no labels on its rows and columns");
    }
  }

  Complex number_in(const Cell& cell) const {
    const std::optional<Complex> value = read_number(cell.text);
    if (!value || !is_finite(*value)) {
      fail(cell.column, "expected a finite number, but found " + quote(to_utf8(cell.text)));
    }
    if (separator_ == ';' && cell.text.starts_with('(') &&
        cell.text.find_first_of(U".ijI") == cell.text.npos) {
      fail(cell.column,
           quote(to_utf8(cell.text)) +
               " may be complex, or negative with a decimal comma; write it as 1+2i or -1,2");
    }
    return *value;
  }

  double real_in(std::size_t column) const {
    const Cell& cell = cells_[column];
    const Complex value = number_in(cell);
    if (value.imag() != 0) {
      fail(cell.column, "expected a real number, but found " + quote(to_utf8(cell.text)));
    }
    return value.real();
  }

  void read_row(std::u32string_view line) {
    if (is_comment(line)) return;
    split_cells(line, separator_, cells_);
    if (cells_.empty()) return;
    const std::size_t columns = header_ ? header_->roles.size() : bare_.columns;
    while (header_ && cells_.size() < columns && header_->roles[cells_.size()] == Role::ignored) {
      cells_.push_back({});
    }
    if (cells_.size() != columns) {
      fail(1, fmt::format("expected {} columns, but found {}", columns, cells_.size()));
    }
    if (!header_) {
      for (const Cell& cell : cells_) bare_.numbers.push_back(number_in(cell));
      return;
    }
    if (const auto column = header_->column_of(Role::t)) note_time(real_in(*column));
    for (std::size_t axis = 0; axis < rows_.coordinates.size(); ++axis) {
      if (const auto column = header_->column_of(coordinate_roles[axis])) {
        rows_.coordinates[axis].push_back(real_in(*column));
      }
    }
    const std::size_t value = *header_->column_of(Role::value);
    const auto imaginary = header_->column_of(Role::imaginary);
    rows_.values.push_back(imaginary ? Complex(real_in(value), real_in(*imaginary))
                                     : number_in(cells_[value]));
  }

  void note_time(double time) {
    if (time_ && time != *time_) {
      if (rows_.values.size() == 1 && !target_.expects(Shape(target_.axes.size(), 1))) {
        fail(1, "t changes after one row; the rows of a snapshot must follow each other");
      }
      const bool rising = time > *time_;
      if (snapshots_ > 0 && rising != rising_) note_turn();
      rising_ = rising;
      end_snapshot();
      rows_.values.clear();
      for (std::vector<double>& column : rows_.coordinates) column.clear();
    }
    time_ = time;
  }

  void note_turn() {
    // The output of an ensemble starts with the column of its parameter.
    if (header_->roles[0] == Role::ignored && !header_->headings[0].empty()) {
      fail(1, fmt::format(
                  "t starts again, so this is an ensemble over {}; keep the rows of one member",
                  quote(header_->headings[0])));
    }
    if (!std::exchange(turned_, true)) {
      remarks_.warnings.emplace_back("has its times out of order; the last in the file counts");
    }
  }

  void end_snapshot() {
    const std::size_t count = rows_.values.size();
    if (snapshots_++ > 0 && count != earlier_count_) {
      fail(1, fmt::format("found {} values at t = {}, but {} at the time before", count,
                          brief(time_.value_or(0), 6), earlier_count_));
    }
    earlier_count_ = count;
  }

  const DataTarget& target_;
  Remarks remarks_;
  std::size_t line_number_ = 0;
  bool started_ = false;
  char32_t separator_ = ',';
  std::vector<Cell> cells_;
  std::optional<CsvHeader> header_;
  /// It counts if it has a word for each column.
  std::optional<CsvHeader> doubtful_header_;
  /// The last title, and the first that starts like a number.
  std::optional<Title> title_;
  std::optional<Title> suspect_;
  BareTable bare_;
  /// The rows so far of the snapshot at `time_`.
  PointRows rows_;
  std::optional<double> time_;
  /// Those that have ended.
  std::size_t snapshots_ = 0;
  std::size_t earlier_count_ = 0;
  bool rising_ = true;
  bool turned_ = false;
};

}  // namespace

Samples read_csv(std::istream& input, const DataTarget& target) {
  return CsvReader(target).read(input);
}

}  // namespace phistep::detail::file
