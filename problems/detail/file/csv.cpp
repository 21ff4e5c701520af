#include <phistep/equations/expressions/sample.hpp>
#include <phistep/problems/detail/file/grid_data.hpp>
#include <phistep/support/cells.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/text_reader.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace phistep::detail::file {
namespace {

constexpr std::size_t max_line_characters = 1 << 22;

/// What a column holds. A row with several `value`s fills as many grid points.
enum class Role { ignored, other_field, t, x, y, z, value, real, imaginary };
constexpr std::array coordinate_roles{Role::x, Role::y, Role::z};

Role role_of(std::u32string_view heading, const GridData& data) {
  const DataRequest& request = data.request();
  const std::string text = to_utf8(heading);
  if (text == request.field) return Role::value;
  if (text == request.field + "_re") return Role::real;
  if (text == request.field + "_im") return Role::imaginary;
  const bool is_part = text.ends_with("_re") || text.ends_with("_im");
  if (request.is_other_field(text) ||
      (is_part && request.is_other_field(text.substr(0, text.size() - 3)))) {
    return Role::other_field;
  }
  std::u32string name;
  for (const char32_t letter : heading) {
    name += letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
  }
  if (name == U"t") return Role::t;
  if (name == U"x") return Role::x;
  if (name == U"y") return Role::y;
  if (name == U"z" && data.axes().size() == 3) return Role::z;
  if (request.by_name) return Role::ignored;
  if (name == U"u" || name == U"u0") return Role::value;
  if (name == U"u_re" || name == U"re" || name == U"real") return Role::real;
  if (name == U"u_im" || name == U"im" || name == U"imag") return Role::imaginary;
  return Role::ignored;
}

class CsvReader {
 public:
  CsvReader(const std::string& name, GridData& data) : name_(name), data_(data) {}

  void read(std::istream& input) {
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
    if (count_ != data_.points()) fail_count();
  }

 private:
  [[noreturn]] void fail(std::size_t column, const std::string& cause) const {
    throw InputError(prefix(name_, {std::max<std::size_t>(line_number_, 1), column}) + cause);
  }

  [[noreturn]] void fail_count() const {
    const bool one_more = count_ == data_.points() + 1;
    fail(1, fmt::format("found {} values, but the grid has {} points{}", count_, data_.shape_text(),
                        one_more ? "; leave out the domain's upper end" : ""));
  }

  static bool is_comment(std::u32string_view line) {
    for (const std::u32string_view error :
         {U"#N/A", U"#NUM", U"#NAME", U"#DIV", U"#REF", U"#VAL"}) {
      if (line.starts_with(error)) return false;  // A spreadsheet's failed cell.
    }
    return line.starts_with('#') || line.starts_with('%');
  }

  bool has(Role role) const {
    return std::find(roles_.begin(), roles_.end(), role) != roles_.end();
  }

  /// Looks through titles, comments and the header for the first row of numbers.
  bool starts_data(std::u32string_view line) {
    const bool comment = is_comment(line);
    if (comment) line.remove_prefix(1);
    const char32_t separator = find_separator(line);
    split_cells(line, separator, cells_);
    if (cells_.empty()) return false;
    const auto is_numeric = [](const Cell& cell) { return read_number(cell.text).has_value(); };
    // A first row with a typing mistake must not pass for a title.
    const bool numeric = roles_.empty() ? is_numeric(cells_[0])
                                        : std::any_of(cells_.begin(), cells_.end(), is_numeric);
    if (comment || !numeric) {
      consider_header(separator);
      return false;
    }
    if (roles_.empty() || line.find(separator_) == line.npos) separator_ = separator;
    split_cells(line, separator_, cells_);
    roles_.empty() ? guess_roles() : complete_roles();
    return started_ = true;
  }

  /// The header is the last line before the numbers that names a column we know.
  void consider_header(char32_t separator) {
    std::vector<Role> roles;
    for (const Cell& cell : cells_) roles.push_back(role_of(cell.text, data_));
    const std::size_t unknown = std::count(roles.begin(), roles.end(), Role::ignored);
    // Words between spaces may be a sentence that happens to mention u.
    if (unknown == roles.size() || (separator == ' ' && unknown > 0)) return;
    roles_ = std::move(roles);
    separator_ = separator;
    header_line_ = line_number_;
  }

  void complete_roles() {
    const auto count = [&](Role role) { return std::count(roles_.begin(), roles_.end(), role); };
    const bool paired = count(Role::real) == count(Role::imaginary);
    std::replace(roles_.begin(), roles_.end(), Role::real, Role::value);
    // As in "x,height".
    if (!has(Role::value) && !data_.request().by_name && !has(Role::other_field) &&
        count(Role::ignored) == 1 && roles_.back() == Role::ignored) {
      roles_.back() = Role::value;
    }
    if (paired && count(Role::value) == 1) return;
    line_number_ = header_line_;
    fail(1, fmt::format("the header must name one column {0}, or the two columns {0}_re and {0}_im",
                        data_.request().field));
  }

  /// Without a header: coordinates and a value, one value, or a whole row of the grid.
  void guess_roles() {
    const std::size_t dimensions = data_.axes().size();
    if (data_.request().by_name) {
      fail(1, "a file for several fields needs a header that names them");
    }
    if (cells_.size() == 1 || cells_.size() == data_.axes().back().points) {
      roles_.assign(cells_.size(), Role::value);
    } else if (cells_.size() == dimensions + 1) {
      roles_.assign(coordinate_roles.begin(), coordinate_roles.begin() + dimensions);
      roles_.push_back(Role::value);
    } else {
      fail(1, fmt::format("cannot tell what {} columns mean on a grid of {} points; add a header "
                          "such as x,u or x,u_re,u_im",
                          cells_.size(), data_.shape_text()));
    }
  }

  Complex number_in(const Cell& cell) const {
    const std::optional<Complex> value = read_number(cell.text);
    if (!value || !equations::is_finite(*value)) {
      fail(cell.column, "expected a finite number, but found " + quote(to_utf8(cell.text)));
    }
    return *value;
  }

  void read_row(std::u32string_view line) {
    if (is_comment(line)) return;
    split_cells(line, separator_, cells_);
    if (cells_.empty()) return;
    while (cells_.size() < roles_.size() && roles_[cells_.size()] == Role::ignored) {
      cells_.push_back({});
    }
    if (cells_.size() != roles_.size()) {
      fail(1, fmt::format("expected {} columns, but found {}", roles_.size(), cells_.size()));
    }
    const auto cell_of = [&](Role role) -> const Cell& {
      return cells_[std::find(roles_.begin(), roles_.end(), role) - roles_.begin()];
    };
    if (has(Role::t)) note_time(number_in(cell_of(Role::t)).real());
    for (std::size_t axis = 0; axis < coordinate_roles.size(); ++axis) {
      if (has(coordinate_roles[axis])) check_coordinate(cell_of(coordinate_roles[axis]), axis);
    }
    const Complex imaginary = has(Role::imaginary) ? number_in(cell_of(Role::imaginary)) : 0;
    for (std::size_t column = 0; column < roles_.size(); ++column) {
      if (roles_[column] != Role::value) continue;
      const Complex value = number_in(cells_[column]) + Complex(0, imaginary.real());
      if (count_ < data_.points()) data_.put(count_, value);
      ++count_;
    }
  }

  void note_time(double time) {
    if (count_ > 0 && time != time_) {
      if (count_ != data_.points()) fail_count();
      data_.restart();
      count_ = 0;
    }
    time_ = time;
  }

  void check_coordinate(const Cell& cell, std::size_t index) const {
    if (index >= data_.axes().size()) {
      fail(cell.column, "a column y needs a two-dimensional domain");
    }
    if (count_ >= data_.points()) return;
    const Axis& axis = data_.axes()[index];
    std::size_t along = count_;
    for (const Axis& later : std::span(data_.axes()).subspan(index + 1)) along /= later.points;
    along %= axis.points;
    const double spacing = (axis.upper - axis.lower) / static_cast<double>(axis.points);
    const double expected = axis.lower + static_cast<double>(along) * spacing;
    // Loose enough for rounded coordinates; another grid soon drifts further.
    if (std::abs(number_in(cell) - expected) > spacing / 4) {
      fail(cell.column,
           fmt::format("{} is {} here, but the grid of {} points has {:.6g}; check domain, points "
                       "and the order of the rows",
                       spectral::axis_names[index], quote(to_utf8(cell.text)), data_.shape_text(),
                       expected));
    }
  }

  const std::string& name_;
  GridData& data_;
  std::size_t line_number_ = 0;
  std::size_t header_line_ = 0;
  bool started_ = false;
  char32_t separator_ = ',';
  std::vector<Role> roles_;
  std::vector<Cell> cells_;
  /// The values so far of the snapshot at `time_`.
  std::size_t count_ = 0;
  double time_ = 0;
};

}  // namespace

void read_csv(std::istream& input, const std::string& name, GridData& data) {
  CsvReader(name, data).read(input);
}

}  // namespace phistep::detail::file
