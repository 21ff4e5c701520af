#include <phistep/arrays/reading/table_reader.hpp>
#include <phistep/support/arithmetic.hpp>

#include <fmt/ranges.h>

#include <algorithm>

namespace phistep::detail::file {
namespace {

/// Whether `text` starts with a spreadsheet's error, such as #DIV/0!.
bool is_failed_cell(std::u32string_view text) {
  constexpr std::u32string_view errors[] = {U"#N/A",  U"#NUM!",   U"#NAME?",   U"#DIV/0",
                                            U"#REF!", U"#VALUE!", U"#VALEUR!", U"#VALOR!"};
  return std::ranges::any_of(errors, [&](auto error) { return text.starts_with(error); });
}

/// Markdown's fences count, as they are often copied along with a table.
bool is_comment_line(std::u32string_view line) {
  return (line.starts_with('#') && !is_failed_cell(line)) || line.starts_with('%') ||
         line.starts_with(U"```");
}

bool is_numeric_cell(const Cell& cell) {
  return read_number(cell.text).has_value();
}

/// Whether the mark at `at` could separate thousands, as in 1,200 or -12.500.
bool could_separate_thousands(std::u32string_view number, std::size_t at) {
  constexpr std::u32string_view digits = U"0123456789";
  const std::size_t first = number.find_first_of(digits);
  return first < at && at - first <= 3 && number[first] != '0' && number.size() == at + 4 &&
         number.find_first_not_of(digits, at + 1) == number.npos;
}

/// Reads any line as if it were a header. The result's `kind` says whether it is one.
CsvHeader as_header(std::span<const Cell> cells, char32_t separator, const RolesOf& roles_of) {
  CsvHeader header{.separator = separator, .cells = cells.size()};
  bool is_sentence = false;
  for (const Cell& cell : cells) {
    const std::string text = to_utf8(cell.text);
    const bool is_unit = separator == ' ' && (text.starts_with('[') || text.starts_with('('));
    if (!is_unit || header.headings.empty()) header.headings.push_back(text);
    for (const char* word : {"vs", "vs.", "versus", "against", "of"}) is_sentence |= text == word;
  }
  header.roles = roles_of(header.headings);
  const std::size_t unknown = std::ranges::count(header.roles, Role::ignored);
  if (unknown == header.roles.size()) {
    header.kind = CsvHeader::Kind::title;
  } else if (separator == ' ' && (unknown > 0 || header.roles.size() < cells.size())) {
    const bool may_be_header = header.column_of(Role::x) && !is_sentence;
    header.kind = may_be_header ? CsvHeader::Kind::doubtful : CsvHeader::Kind::title;
  }
  return header;
}

}  // namespace

void CsvHeader::complete(const std::string& file, const DataRequest& request, Remarks& remarks) {
  const std::string& field = request.field;
  const auto fail = [&](const std::string& cause) {
    throw InputError(prefix(file, {where.line, 1}) + cause);
  };
  const auto count = [&](Role role) { return std::ranges::count(roles, role); };
  // As in "x,height".
  const bool has_index = headings[0].empty() && roles.size() > 1;  // as pandas writes one
  if (count(Role::value) + count(Role::real) == 0 && !request.by_name &&
      count(Role::other_field) == 0 && count(Role::ignored) == (has_index ? 2 : 1) &&
      roles.back() == Role::ignored) {
    roles.back() = Role::value;
    remarks.note("gives {} as its column {}", field, quote(headings.back()));
  }
  if (!settle_parts(headings, roles, remarks)) {
    fail(fmt::format("the header must name one column {0}, or the two columns {0}_re and {0}_im",
                     field));
  }
  std::vector<std::string> unused;
  for (std::size_t column = 0; column < roles.size(); ++column) {
    const Role role = roles[column];
    if (role == Role::ignored && !headings[column].empty()) {
      unused.push_back(quote(headings[column]));
    }
    if (role != Role::ignored && role != Role::other_field && count(role) > 1) {
      fail("the header names " + quote(headings[column]) + " twice");
    }
  }
  remarks.passed_over = unused;
  if (has_index) remarks.passed_over.emplace_back("its first column");
  if (!unused.empty()) {
    remarks.note("has columns that are not read: {}", fmt::join(unused, ", "));
  }
}

TableReader::TableReader(const std::string& file, const RolesOf& roles_of, Comments comments)
    : file_(file), input_(open_input(file)), text_(input_) {
  do {
    if (!next_line()) suspect ? refuse(*suspect) : fail(1, "found 0 values");
  } while (!is_first_row(roles_of, comments));
  if (!header && doubtful_header_ && doubtful_header_->roles.size() == cells_.size()) {
    take_header(std::move(*doubtful_header_));
  }
  // A header shows the separator more surely than a row with text or decimal commas does.
  const bool is_plain_row = header && header->roles.size() == cells_.size() &&
                            std::ranges::all_of(cells_, is_numeric_cell) &&
                            !cells_[0].text.ends_with(',');
  if (header && !is_plain_row && line_.find(header->separator) != std::u32string::npos) {
    separator_ = header->separator;
    split_cells(line_, separator_, cells_);
    if (cells_.empty() && !next_row()) fail(1, "found 0 values");
  }
  has_several_columns_ = cells_.size() > 1;
}

bool TableReader::next_line() {
  constexpr std::size_t longest = 1 << 22;
  if (!text_.read_line(line_, longest)) return false;
  ++line_number_;
  if (line_.size() > longest) {
    fail(1, fmt::format("the line is longer than {} characters", longest));
  }
  if (const auto zero = line_.find(U'\0'); zero != std::u32string::npos) {
    fail(zero + 1, "this is binary data, not a table of numbers");
  }
  return true;
}

bool TableReader::is_first_row(const RolesOf& roles_of, Comments comments) {
  const bool is_comment = is_comment_line(line_);
  const auto line = std::u32string_view(line_).substr(is_comment ? 1 : 0);
  separator_ = find_separator(line);
  split_cells(line, separator_, cells_);
  if (cells_.empty()) return false;
  const std::size_t numbers = std::ranges::count_if(cells_, is_numeric_cell);
  // Below a header, one number makes a row, so that a typing mistake does not pass for a title.
  if (!is_comment && (header ? numbers > 0 : is_numeric_cell(cells_[0]))) return true;

  // The header is the last line above the rows that names a known column.
  CsvHeader words = as_header(cells_, separator_, roles_of);
  words.where = {line_number_, cells_[0].column};
  words.is_comment = is_comment;
  words.numbers = numbers;
  if (is_comment && comments == Comments::set_aside) {
    constexpr auto prose = CsvHeader::Kind::title;
    if (!comment || comment->kind == prose || words.kind != prose) comment = std::move(words);
    return false;
  }
  if (words.kind == CsvHeader::Kind::sure) {
    take_header(std::move(words));
    return false;
  }
  if (words.kind == CsvHeader::Kind::doubtful) doubtful_header_ = words;
  if (is_comment) return false;
  title = std::move(words);
  const std::u32string_view first = cells_[0].text;
  const std::size_t digit = first.find_first_not_of(U"+-.({");
  const bool starts_as_number = digit != first.npos && first[digit] >= '0' && first[digit] <= '9';
  if (!suspect && (starts_as_number || is_failed_cell(first))) suspect = title;
  return false;
}

void TableReader::take_header(CsvHeader found) {
  header = std::move(found);
  title.reset();
  suspect.reset();
}

bool TableReader::next_row() {
  while (next_line()) {
    if (is_comment_line(line_)) continue;
    split_cells(line_, separator_, cells_);
    // A row that was added by hand may have another separator. A comma alone may be decimal.
    if (cells_.size() == 1 && has_several_columns_) {
      const char32_t own = find_separator(line_);
      if (own != ',' || line_.find('.') != std::u32string::npos) split_cells(line_, own, cells_);
    }
    if (!cells_.empty()) return true;
  }
  return false;
}

void TableReader::require_columns(std::size_t count) const {
  std::size_t found = cells_.size();
  while (header && found < count && header->roles[found] == Role::ignored) ++found;
  if (found != count) fail(1, fmt::format("expected {} columns, but found {}", count, found));
}

Complex TableReader::number_in(std::size_t column) {
  const Cell cell = column < cells_.size() ? cells_[column] : Cell{{}, line_.size() + 1};
  const std::optional<Complex> number = read_number(cell.text);
  if (!number || !is_finite(*number)) {
    fail(cell.column, "expected a finite number, but found " + quote(to_utf8(cell.text)));
  }
  const std::size_t at = cell.text.find_first_of(U".,");
  if (at == cell.text.npos || cell.text.starts_with('(')) return *number;
  Mark& mark = cell.text[at] == ',' ? comma_ : point_;
  if (mark.is_decimal || !could_separate_thousands(cell.text, at)) {
    mark.is_decimal = true;
  } else if (mark.example.empty()) {
    mark = {.example = quote(to_utf8(cell.text)), .where = {line_number_, cell.column}};
  }
  return *number;
}

void TableReader::check_decimal_marks(Remarks& remarks) const {
  const Mark& doubtful = comma_.is_decimal ? point_ : comma_;
  if (doubtful.is_decimal || doubtful.example.empty()) return;
  if (point_.is_decimal || comma_.is_decimal) {
    throw InputError(fmt::format(
        "{}{} seems to separate thousands, as other numbers have a decimal {}; save the table "
        "without thousands separators",
        prefix(file_, doubtful.where), doubtful.example, point_.is_decimal ? "point" : "comma"));
  }
  remarks.warn(
      "has numbers such as {}, whose comma is taken for a decimal comma; if it separates "
      "thousands, remove it",
      doubtful.example);
}

double TableReader::real_in(std::size_t column) {
  const Complex number = number_in(column);
  if (number.imag() == 0) return number.real();
  const Cell& cell = cells_[column];
  fail(cell.column, "expected a real number, but found " + quote(to_utf8(cell.text)));
}

Complex TableReader::value() {
  const std::size_t real = *header->column_of(Role::value);
  const auto imaginary = header->column_of(Role::imaginary);
  return imaginary ? Complex{real_in(real), real_in(*imaginary)} : number_in(real);
}

void TableReader::fail(std::size_t place, const std::string& cause) const {
  throw InputError(prefix(file_, {std::max<std::size_t>(line_number_, 1), place}) + cause);
}

void TableReader::refuse(const CsvHeader& line, std::string_view advice) const {
  throw InputError(fmt::format("{}expected a finite number, but found {}{}",
                               prefix(file_, line.where), quote(line.headings[0]), advice));
}

}  // namespace phistep::detail::file
