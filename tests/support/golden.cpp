#include <phistep/tests/support/golden.hpp>
#include <phistep/tests/support/scratch.hpp>

#include <cstdlib>
#include <sstream>

namespace phistep::test {
namespace {

std::vector<std::string> split_cells(const std::string& line) {
  std::vector<std::string> cells;
  std::istringstream stream(line + ',');
  for (std::string cell; std::getline(stream, cell, ',');) cells.push_back(cell);
  return cells;
}

}  // namespace

double Row::number(const std::string& column) const {
  return std::strtod(text(column).c_str(), nullptr);
}

std::vector<Row> parse_rows(const std::string& csv) {
  std::istringstream stream(csv);
  std::string line;
  std::getline(stream, line);
  const auto columns = split_cells(line);
  std::vector<Row> rows;
  while (std::getline(stream, line)) {
    const auto cells = split_cells(line);
    Row& row = rows.emplace_back();
    for (std::size_t i = 0; i < columns.size(); ++i) row.cells[columns[i]] = cells.at(i);
  }
  return rows;
}

std::vector<Row> golden_rows(const std::string& name) {
  return parse_rows(read_text(PHISTEP_SOURCE_DIR "/reproduce/golden/" + name));
}

}  // namespace phistep::test
