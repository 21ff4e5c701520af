#include <phistep/arrays/writing/csv.hpp>

#include <array>
#include <charconv>
#include <cmath>
#include <string_view>

namespace phistep::studies {
namespace {

template <class Number>
void append_cell(std::string& text, Number value) {
  if (!std::isfinite(value)) {
    text += "nan";
    return;
  }
  std::array<char, 32> digits{};
  text.append(digits.data(),
              std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr);
}

void append_cell(std::string& text, const std::string& cell) {
  const bool quoted = cell.find_first_of(",\"\r\n") != std::string::npos;
  if (quoted) text += '"';
  // A spreadsheet would run such a cell as a formula.
  if (cell.find_first_of("=+-@\t\r") == 0) text += '\'';
  for (const char letter : cell) text.append(letter == '"' ? 2 : 1, letter);
  if (quoted) text += '"';
}

void append_row(std::string& text, const std::vector<Cell>& row) {
  for (const Cell& cell : row) {
    if (&cell != row.data()) text += ',';
    std::visit([&](const auto& value) { append_cell(text, value); }, cell);
  }
  text += '\n';
}

}  // namespace

std::string to_csv(const Table& table) {
  std::string text;
  append_row(text, {table.columns.begin(), table.columns.end()});
  for (const auto& row : table.rows) append_row(text, row);
  return text;
}

CsvWriter::CsvWriter(const std::filesystem::path& path, const std::vector<std::string>& columns,
                     detail::Streaming streaming)
    : output_(path, streaming), pending_(to_csv({columns, {}})) {}

void CsvWriter::add_row(std::span<const double> row) {
  for (const double value : row) {
    append_cell(pending_, value);
    pending_ += ',';
  }
  pending_.back() = '\n';
  if (pending_.size() > std::size_t{1} << 16) flush();
}

void CsvWriter::flush() {
  output_.file().write(pending_);
  pending_.clear();
}

void CsvWriter::commit() {
  flush();
  output_.commit();
}

}  // namespace phistep::studies
