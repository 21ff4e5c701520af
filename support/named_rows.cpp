#include <phistep/support/cells.hpp>
#include <phistep/support/error.hpp>
#include <phistep/support/named_rows.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/text_reader.hpp>

#include <sstream>

namespace phistep::detail {

double NamedRow::number(const std::string& column) const {
  std::string_view rest = text(column);
  const std::optional<double> value = take_decimal(rest);
  if (value && rest.empty()) return *value;
  throw InputError(quote(text(column)) + " in the column " + quote(column) + " is not a number");
}

std::vector<NamedRow> read_named_rows(std::string_view csv) {
  std::istringstream input{std::string(csv)};
  TextReader reader(input);
  std::vector<std::string> columns;
  std::vector<NamedRow> rows;
  std::vector<Cell> cells;
  for (std::u32string line; reader.read_line(line, csv.size());) {
    split_cells(line, ',', cells);
    if (columns.empty()) {
      for (const Cell& cell : cells) columns.push_back(to_utf8(cell.text));
    } else if (!cells.empty()) {
      cells.resize(columns.size());
      NamedRow& row = rows.emplace_back();
      for (std::size_t i = 0; i < cells.size(); ++i) row.cells[columns[i]] = to_utf8(cells[i].text);
    }
  }
  return rows;
}

}  // namespace phistep::detail
