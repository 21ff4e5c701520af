#include <phistep/studies/files/csv.hpp>

#include <array>
#include <charconv>
#include <cmath>
#include <string_view>

namespace phistep::studies {
namespace {

void append_cell(std::string& text, double value) {
  append_number(text, value);
}

void append_cell(std::string& text, std::size_t count) {
  text += std::to_string(count);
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

void append_number(std::string& text, double value) {
  if (!std::isfinite(value)) {
    text += "nan";
    return;
  }
  std::array<char, 32> digits{};
  text.append(digits.data(),
              std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr);
}

std::string to_csv(const Table& table) {
  std::string text;
  append_row(text, {table.columns.begin(), table.columns.end()});
  for (const auto& row : table.rows) append_row(text, row);
  return text;
}

}  // namespace phistep::studies
