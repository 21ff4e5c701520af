#include <phistep/arrays/reading/symbol_table.hpp>
#include <phistep/support/arithmetic.hpp>
#include <phistep/support/cells.hpp>
#include <phistep/support/hash.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/text_reader.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <functional>

namespace phistep::detail::file {
namespace {

constexpr std::size_t max_table_rows = 1 << 20;
constexpr std::size_t max_row_characters = 4096;

void add_row(SymbolTable& table, const std::vector<Cell>& cells, const std::string& name,
             std::size_t line) {
  const auto refusal = [&](std::size_t column, const std::string& cause) {
    return InputError(prefix(name, {line, column}) + cause);
  };
  if (cells.size() != 2 && cells.size() != 3) {
    throw refusal(1, "a row holds k and a value, or k and a real and an imaginary part");
  }
  if (table.k.size() == max_table_rows) {
    throw refusal(1, fmt::format("a table has at most {} rows", max_table_rows));
  }
  Vector numbers(3);
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const std::optional<Complex> value = read_number(cells[i].text);
    const bool may_be_complex = i == 1 && cells.size() == 2;
    if (!value || !is_finite(*value) || (value->imag() != 0 && !may_be_complex)) {
      throw refusal(cells[i].column,
                    "expected a finite number, but found " + quote(to_utf8(cells[i].text)));
    }
    numbers[i] = *value;
  }
  const double k = numbers[0].real();
  if (!table.k.empty() &&
      (k == table.k.back() ||
       (table.k.size() > 1 && (k > table.k.back()) != (table.k[1] > table.k[0])))) {
    throw refusal(1, "the rows must be sorted by k, with no k twice");
  }
  table.k.push_back(k);
  table.values.push_back(numbers[1] + Complex(0, numbers[2].real()));
}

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

SymbolTable read_symbol_table(const std::filesystem::path& path) {
  std::ifstream input = open_input(path);
  TextReader reader(input);
  SymbolTable table;
  std::vector<Cell> cells;
  std::size_t number = 0;
  for (std::u32string line; reader.read_line(line, max_row_characters);) {
    ++number;
    if (line.size() > max_row_characters || line.find(U'\0') != line.npos) {
      throw InputError(prefix(path.string(), {number, 1}) +
                       "this is no table of k and a value in text");
    }
    split_cells(line, find_separator(line), cells);
    const bool has_number = std::ranges::any_of(
        cells, [](const Cell& cell) { return read_number(cell.text).has_value(); });
    const bool is_comment =
        (line.starts_with('#') && !line.starts_with(U"#N/A")) || line.starts_with('%');
    if (cells.empty() || is_comment || (table.k.empty() && !has_number)) continue;
    add_row(table, cells, path.string(), number);
  }
  if (table.k.size() < 2) {
    throw InputError(quote(path.string()) + " needs at least two rows of k and a value");
  }
  if (table.k[1] < table.k[0]) {
    std::ranges::reverse(table.k);
    std::ranges::reverse(table.values);
  }
  if (table.k.front() > 0 || table.k.back() <= 0) {
    throw InputError(quote(path.string()) +
                     " must go from k = 0, or from a negative k, to a positive one");
  }
  return table;
}

}  // namespace phistep::detail::file
