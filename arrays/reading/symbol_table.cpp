#include <phistep/arrays/reading/symbol_table.hpp>
#include <phistep/arrays/reading/table_reader.hpp>
#include <phistep/support/hash.hpp>
#include <phistep/support/text.hpp>

#include <algorithm>
#include <bit>
#include <set>

namespace phistep::detail::file {
namespace {

bool is_headed(const std::string& heading, std::initializer_list<std::string_view> names) {
  return std::ranges::count(names, lower_case(without_unit(heading))) > 0;
}

/// Whether one of the heading's words is among `words`, as Im is in Im(omega).
bool has_word(const std::string& heading, std::initializer_list<std::string_view> words) {
  std::string text = lower_case(heading);
  std::ranges::replace_if(
      text, [](char c) { return c < 'a' || c > 'z'; }, ' ');
  const auto own = split(text, ' ');
  return std::ranges::find_first_of(own, words) != own.end();
}

std::vector<Role> symbol_roles(const std::vector<std::string>& headings, const std::string& name) {
  std::vector<Role> roles(headings.size());
  std::ranges::transform(headings, roles.begin(), [&](const std::string& heading) {
    const Role role = role_for_field(heading, name);
    return role == Role::ignored ? role_for_field(heading, "") : role;
  });
  for (const char* k : {"k", "|k|", "kx", "k_x", "wavenumber", "wave number", "wave_number"}) {
    for (std::size_t column = 0; column < roles.size(); ++column) {
      if (roles[column] != Role::ignored || !is_headed(headings[column], {k})) continue;
      roles[column] = Role::x;
      return roles;
    }
  }
  return roles;
}

class SymbolReader {
 public:
  SymbolReader(const std::string& file, const std::string& name)
      : file_(file), name_(name), table_(open()) {}

  SymbolTable read() {
    choose_columns();
    const CsvHeader& header = *table_.header;
    const std::size_t k = *header.column_of(Role::x);
    const std::size_t real = *header.column_of(Role::value);
    const auto imaginary = header.column_of(Role::imaginary);
    std::size_t real_rows = 0;
    do {
      if (table_.cells().size() > header.roles.size()) table_.require_columns(header.roles.size());
      const bool is_cut = imaginary && table_.cells().size() <= *imaginary;
      real_rows += is_cut ? 1 : 0;
      rows_.push_back(
          {table_.real_in(k), is_cut ? table_.number_in(real) : table_.value(), table_.line()});
    } while (table_.next_row());
    if (real_rows > 0 && (real_rows < rows_.size() || !is_by_position_)) {
      remarks_.warn("has no imaginary part in {} of its rows, where 0 is taken", real_rows);
    }
    table_.check_decimal_marks(remarks_);
    return sorted_table();
  }

 private:
  struct Row {
    double k;
    Complex value;
    std::size_t line;
  };

  TableReader open() const {
    return {file_, [this](const auto& headings) { return symbol_roles(headings, name_); },
            TableReader::Comments::set_aside};
  }

  bool names_value(const std::string& heading) const {
    return is_headed(heading, {lower_case(name_), "value", "symbol", "omega", "ω"});
  }

  bool is_known(const CsvHeader& line, std::size_t column) const {
    return line.roles[column] != Role::ignored || names_value(line.headings[column]) ||
           has_word(line.headings[column], {"re", "real", "im", "imag", "imaginary"});
  }

  /// The columns with a number in any row. The others hold text or nothing.
  std::vector<std::size_t> numeric_columns() {
    constexpr std::size_t most_rows = 1 << 20;
    TableReader table = open();
    std::set<std::size_t> columns;
    std::size_t rows = 0;
    do {
      if (++rows > most_rows) table.fail(1, fmt::format("a table has at most {} rows", most_rows));
      for (std::size_t column = 0; column < table.cells().size(); ++column) {
        const std::optional<Complex> number = read_number(table.cells()[column].text);
        if (number) columns.insert(column);
        if (number && column == 0 && number->real() <= 0) first_could_be_k_ = true;
      }
    } while (table.next_row());
    return {columns.begin(), columns.end()};
  }

  /// Headings count even if none is known, but only if they suit the first row.
  std::optional<CsvHeader> fitting_header() {
    const std::size_t cells = table_.cells().size();
    std::optional<CsvHeader> header = table_.header ? table_.header : table_.title;
    // R gives its column of row numbers no heading.
    if (header && header->roles.size() + 1 == cells && cells > 2 && !first_could_be_k_) {
      header->headings.emplace(header->headings.begin());
      header->roles.insert(header->roles.begin(), Role::ignored);
      return header;
    }
    if (table_.header && table_.header->roles.size() >= cells) return table_.header;
    if (const auto& title = table_.title; title && title->cells == cells) {
      if (title->numbers > 0) {
        table_.refuse(*title, "; if this line is a header, name the columns, as in k," + name_);
      }
      if (title->separator != ' ') return title;
      if (title->roles.size() == cells) return header_among_prose(*title);
    }
    const auto& comment = table_.comment;
    return comment && comment->roles.size() == cells ? header_among_prose(*comment) : std::nullopt;
  }

  /// A line that may be prose must be written like the rows, and name k and nothing unknown.
  std::optional<CsvHeader> header_among_prose(const CsvHeader& line) {
    const auto k = line.column_of(Role::x);
    bool is_header = k && line.separator == table_.separator();
    for (std::size_t i = 0; i < line.roles.size(); ++i) is_header = is_header && is_known(line, i);
    if (k ? *k > 0 : is_known(line, 0)) {
      remarks_.warn(
          "has {} first in line {}, which is {}taken for a header, so k is read from column {}; "
          "to be sure, give it a header such as k,{} that is no comment",
          quote(line.headings[0]), line.where.line, is_header ? "" : "not ", is_header ? *k + 1 : 1,
          name_);
    }
    return is_header ? std::optional(line) : std::nullopt;
  }

  void choose_columns() {
    std::vector<std::size_t> numeric = numeric_columns();
    std::optional<CsvHeader> header = fitting_header();
    if (!header) return take_by_position(numeric.size());
    std::erase_if(numeric, [&](std::size_t column) { return column >= header->roles.size(); });
    const bool names_k = header->column_of(Role::x).has_value();
    // pandas and R number the rows in a first column, unless they keep k there.
    if (numeric.size() > 2 && is_headed(header->headings[0], {"", "index", "unnamed: 0"}) &&
        numeric[0] == 0 &&
        (names_k || !first_could_be_k_ || header->roles[numeric[1]] == Role::ignored)) {
      numeric.erase(numeric.begin());
    }
    if (!names_k && !numeric.empty()) {
      // Only an operator called K may share its heading with k.
      const auto k = std::ranges::find_if(numeric, [&](std::size_t column) {
        return header->roles[column] == Role::ignored || is_headed(header->headings[column], {"k"});
      });
      if (k == numeric.end()) table_.fail(1, "found no column for k");
      header->roles[*k] = Role::x;
      remarks_.warn("has no column k, so its column {} is taken for k",
                    quote(header->headings[*k]));
    }
    std::erase_if(numeric, [&](auto column) { return header->roles[column] != Role::ignored; });
    if (!header->column_of(Role::x)) return take_by_position(0);
    if (!choose_value(*header, numeric)) {
      // Such headings as Var1, Var2 and Var3 say nothing.
      if (!names_k && header->roles.size() == 3) return take_by_position(3);
      if (numeric.empty()) table_.fail(1, "found k, but no column of numbers for " + name_);
      throw InputError(fmt::format(
          "{0}the header does not tell which column holds {1}; name it {1}, or name its real and "
          "imaginary parts {1}_re and {1}_im",
          prefix(file_, {header->where.line, 1}), name_));
    }
    if (header->roles.size() == 3 && header->roles[2] == Role::ignored &&
        std::ranges::count(numeric, 2U) > 0) {
      remarks_.warn(
          "has a third column, {}, which is not read; if it is the imaginary part, name it {}_im",
          quote(header->headings[2]), name_);
    }
    header->complete(file_, {.field = name_, .by_name = true}, remarks_);
    table_.header = std::move(header);
  }

  /// Unless the header names the operator, one of the `spare` columns must stand out.
  bool choose_value(CsvHeader& header, std::vector<std::size_t> spare) {
    const std::vector<std::string>& headings = header.headings;
    const auto imaginary_beside = [&](std::size_t real) -> std::optional<std::size_t> {
      for (const std::size_t column : {real + 1, real - 1}) {
        if (std::max(real, column) < headings.size() && header.roles[column] == Role::ignored &&
            header.roles[real] != Role::x &&
            names_imaginary_part(headings[column], headings[real])) {
          return column;
        }
      }
      return std::nullopt;
    };
    auto value = header.column_of(Role::value);
    if (!value) value = header.column_of(Role::real);
    if (!value) {
      std::erase_if(spare, [&](std::size_t column) {
        return imaginary_beside(column - 1) == column || imaginary_beside(column + 1) == column;
      });
      const auto part = header.column_of(Role::imaginary);
      if (part && spare.empty()) spare = {*part};
      const bool is_guess = spare.size() > 1;
      std::erase_if(spare,
                    [&](std::size_t column) { return is_guess && !names_value(headings[column]); });
      if (spare.size() != 1) return false;
      header.roles[value.emplace(spare[0])] = Role::value;
      if (is_guess) {
        remarks_.warn("has no column {0}, so its column {1} is taken for {0}", name_,
                      quote(headings[*value]));
      } else if (value == part || names_imaginary_part(headings[*value], name_) ||
                 has_word(headings[*value], {"im", "imag", "imaginary"})) {
        remarks_.warn(
            "has {0}, but no real part, so that column is taken for {1} itself; if {1} is i times "
            "it, add a column {1}_re of zeros and name it {1}_im",
            quote(headings[*value]), name_);
      }
    }
    if (const auto imaginary = imaginary_beside(*value)) header.roles[*imaginary] = Role::imaginary;
    return true;
  }

  void take_by_position(std::size_t columns) {
    if (columns > 3 || table_.cells().size() > 3) {
      table_.fail(1, "a table of over three columns needs a header, such as k," + name_);
    }
    if (columns == 3) {
      remarks_.warn(
          "does not name its columns, so the last two are taken for a real and an imaginary part");
    }
    table_.header = {{}, {Role::x, Role::value, Role::imaginary}};
    is_by_position_ = true;
  }

  SymbolTable sorted_table() {
    // Only k is likely to be in order, so disorder hints at swapped columns.
    if (is_by_position_ && !std::ranges::is_sorted(rows_, {}, &Row::k) &&
        !std::ranges::is_sorted(rows_, std::greater(), &Row::k)) {
      remarks_.warn(
          "has no column named k, so its first is taken for k, though it is out of order");
    }
    std::ranges::stable_sort(rows_, {}, &Row::k);
    SymbolTable table{.remarks = std::move(remarks_)};
    for (const Row& row : rows_) {
      if (table.k.empty() || row.k != table.k.back()) {
        table.k.push_back(row.k);
        table.values.push_back(row.value);
      } else if (row.value != table.values.back()) {
        throw InputError(fmt::format("{}an earlier row gives k = {} another value",
                                     prefix(file_, {row.line, 1}), row.k));
      }
    }
    if (table.k.front() > 0 || table.k.back() <= 0) {
      throw InputError(quote(file_) +
                       " must go from k = 0, or from a negative k, to a positive one");
    }
    return table;
  }

  const std::string& file_;
  const std::string& name_;
  TableReader table_;
  Remarks remarks_;
  bool is_by_position_ = false;
  /// Whether the first column reaches down to 0, as k must.
  bool first_could_be_k_ = false;
  std::vector<Row> rows_;
};

}  // namespace

std::uint64_t SymbolTable::digest() const {
  std::uint64_t hash = 0;
  for (std::size_t row = 0; row < k.size(); ++row) {
    for (const double number : {k[row], values[row].real(), values[row].imag()}) {
      hash = scramble(hash + 1 + std::bit_cast<std::uint64_t>(number + 0.0));
    }
  }
  return hash;
}

SymbolTable read_symbol_table(const std::string& file, const std::string& name) {
  refuse_pipe(file);
  return SymbolReader(file, name).read();
}

}  // namespace phistep::detail::file
